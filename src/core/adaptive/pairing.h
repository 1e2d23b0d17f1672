/* The one planner of rounds: for batch judges, caps, blurry judges and rifflesort_next_pairs. */
#ifndef RS_PAIRING_H
#define RS_PAIRING_H

#include "core/adaptive/standings.h"

/*
 * Up to `limit` pairs of ordered items that have not met, most useful first, going by the last fit.
 * Returns 0 once no question is worth asking.
 */
extern size_t rs_plan_round(RsStandings *standings, size_t limit, RsQuestion **questions);
extern double rs_plan_round_memory(double items, double limit);

#endif
