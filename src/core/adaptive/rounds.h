/* Chooses many pairs at once: for judges outside the database, blurry judges and small budgets. */
#ifndef RS_ROUNDS_H
#define RS_ROUNDS_H

#include "core/adaptive/standings.h"

/*
 * Up to `limit` pairs of ordered items that have not met, most useful first, going by the last fit.
 * Returns 0 once no question is worth asking.
 */
extern size_t rs_plan_round(RsStandings *standings, size_t limit, RsQuestion **questions);
extern double rs_plan_round_memory(double items, double limit);

#endif
