/* The adaptive method's state: the evidence, the order so far, and what is known of the judge. */
#ifndef RS_STANDINGS_H
#define RS_STANDINGS_H

#include "core/base/keyed_sort.h"
#include "core/judgments/asker.h"
#include "core/judgments/evidence.h"
#include "core/model/fit.h"
#include "core/model/gap_posterior.h"

typedef struct RsStandings
{
	RsHost *host;
	const RsJob *job;
	RsEvidence evidence;
	RsPosterior posterior; /* of the item that was loaded last */
	RsRandom random;

	/* Holds every item. The first `length` are in order; the others wait, or were let go. */
	int32_t *sequence;
	int32_t length;
	/* By item. */
	int32_t *position; /* or RS_LEFT_OUT */
	float *doubt;      /* how far off the position is likely to be */
	RsBelief *beliefs; /* from the last fit that the item was in */
	bool *paid_for;    /* stored judgments had settled it */

	double votes_per_pair; /* among the stored judgments, and at least 1 */
	RsJudgeModel model;
	int32_t fitted;        /* items in the fit that the model is from */
	double error_rate;     /* that the searches assume */
	double blur;           /* in positions; 0 if the judge tells neighbours apart */
	bool proven;           /* rs_standings_obey() found the only order that the judgments allow */
	bool known_cycle;      /* it found a cycle of wins */
	bool ties_are_loose;   /* it found no such cycle, but tied items that cannot all be equal */
	bool wanted_more;      /* the cap refused a question */
	double asked;          /* questions so far, those that were passed over too */
	double expected_pairs; /* that the job will ask about, if the cap allows */
	double share_done;     /* as last reported */
	double pairs_at_report;
} RsStandings;

/* With no item in order yet, and room for the answers to so many questions. */
extern RsStandings rs_standings_for(const RsJob *job, int64_t questions);
/* Leaves only evidence.list. */
extern void rs_standings_release(RsStandings *standings);
extern double rs_standings_memory(double items, double pairs);

/* For an asker that has a question. If the cap refuses it, that is noted in `wanted_more`. */
static inline bool
rs_standings_may_ask(RsStandings *standings, const RsBatch *batch)
{
	standings->wanted_more |= batch->left == 0;
	return batch->left > 0;
}

/* Adds an answer to the evidence. Returns the verdict as `item`, which was in it, sees it. */
extern RsVerdict rs_standings_record(RsStandings *standings, const RsQuestion *question,
                                     int32_t item);

/* Declares sequence[0, length) to be the order. */
extern void rs_standings_adopt(RsStandings *standings, int32_t length);
/* Adopts an order of positions. */
extern void rs_standings_rearrange(RsStandings *standings, RsKeyed *order);

/* The judgments among the ordered items, numbered by position. */
extern RsPairView rs_standings_view(const RsStandings *standings);

/* Whether the judge tells neighbours apart. Ties can look like blur, but close no cycle of wins. */
extern bool rs_judge_is_sharp(const RsStandings *standings);

extern double rs_mean_doubt(const RsStandings *standings);
extern double rs_mean_doubt_of_first(const RsStandings *standings, int32_t count);

/*
 * Puts the order in line with the judgments, if they hold no contradiction, and says whether that
 * is so. `tied_with_next`, by position, may be NULL.
 */
extern bool rs_standings_obey(RsStandings *standings, bool *tied_with_next);

/* Sets the posterior to that of `item` among the other ordered items. */
extern void rs_standings_load(RsStandings *standings, int32_t item);
/* Keeps that posterior from choosing a position whose answer is still to come. */
extern void rs_standings_expect_answer(RsStandings *standings, int32_t position);
/* The item at a position of that posterior. */
extern int32_t rs_standings_other_at(const RsStandings *standings, int32_t item, int32_t position);

#endif
