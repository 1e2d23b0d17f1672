/* Many searches side by side, for a judge that takes batches. */
#ifndef RS_SEARCH_POOL_H
#define RS_SEARCH_POOL_H

#include "core/adaptive/search.h"

typedef struct RsPoolSteps
{
	/* The goal of the next search to begin. */
	RsGoal (*begin)(void *context);
	/* NULL, or told of each search that ends, and of how many questions it took. */
	void (*end)(void *context, RsGoal goal, int32_t asked);
	void *context;
} RsPoolSteps;

/*
 * Asks until each of the items meets its goal among the ordered ones. Moves no item: rs_search()
 * then finds its gap without a question.
 */
extern void rs_search_side_by_side(RsStandings *standings, const int32_t *items, int32_t count,
                                   RsPoolSteps steps);

#endif
