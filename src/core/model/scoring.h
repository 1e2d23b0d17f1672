/* The adaptive method's result: the final fit, as rows with scores and intervals. */
#ifndef RS_SCORING_H
#define RS_SCORING_H

#include "core/judgments/ranked_item.h"
#include "core/model/choice.h"

/*
 * The job's items by number, those that can be ranked first: all of them if `can_ask`, or else
 * those with a stored judgment.
 */
extern int32_t *rs_line_up(const RsJob *job, bool can_ask, int32_t *rankable);

/* The pairs, with sequence[0, length) numbered from 0. The caller releases number_of. */
extern RsPairView rs_view_of(const RsJob *job, RsPairs pairs, const int32_t *sequence,
                             int32_t length);

typedef struct RsScoring
{
	const RsJob *job;
	RsPairs pairs;
	const int32_t *sequence; /* every item; the first `length` are ranked */
	int32_t length;
	const RsBelief *start; /* by index in the sequence, or NULL */
	bool cut_short;        /* the cap refused a question */
	bool known_cycle;      /* among the judgments */
	RsJudgeModel model;    /* to start from */

	/* Set by rs_score(). */
	bool consistent;
	bool looks_random;
} RsScoring;

/* One row per item, without `component` and `answers`. `sets` are the connected items. */
extern RsRankedItem *rs_score(RsScoring *scoring, int32_t *sets);
extern double rs_score_memory(RsTableSize size);

#endif
