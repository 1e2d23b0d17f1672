/* The one planner of rounds: for batch judges, caps, blurry judges and rifflesort_next_pairs. */
#ifndef RS_PAIRING_H
#define RS_PAIRING_H

#include "core/standings/standings.h"

/*
 * Up to `limit` pairs of ordered items that have not met, most useful first, going by the last fit.
 * The round is empty once no question is worth asking.
 */
extern RsBatch rs_plan_round(RsStandings *standings, size_t limit);
extern double rs_plan_round_memory(double items, double limit);

#endif
