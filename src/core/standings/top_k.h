/* For top_k: only a shortlist is kept in order, and an item must earn its place on it. */
#ifndef RS_TOP_K_H
#define RS_TOP_K_H

#include "core/standings/standings.h"

/* An item stays in the race while the judgments leave it this much of its first chance. */
#define RS_MIN_SUPPORT 0.004

/* How many of `seen` items, drawn at random, to keep. All of them without top_k. */
extern int32_t rs_shortlist_size(const RsJob *job, int32_t seen, double blur);

/* Whether a shortlist of this length has a tail behind its share of the top k. */
extern bool rs_shortlist_can_play(const RsStandings *standings, int32_t length, int32_t seen);

/* A newcomer plays the shortlist's tail until it is clearly behind or ahead. */
typedef struct RsTrial
{
	int32_t margin; /* so many more losses than wins turn it away; 0 once the trial is over */
	int32_t first;  /* the place in the tail of its first opponent */
	bool is_lost;
} RsTrial;

/* `allowance` is the number of questions that an item may cost on average. */
extern RsTrial rs_trial_begin(RsStandings *standings, double allowance);
/* The position of the item's next opponent, or RS_LEFT_OUT if the trial is over. */
extern int32_t rs_trial_next_position(RsStandings *standings, int32_t item, RsTrial *trial,
                                      const RsBatch *batch);

/* After a fit: lets go of the items that have no real chance of the top k. */
extern void rs_keep_contenders(RsStandings *standings);

#endif
