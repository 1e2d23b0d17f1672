/* The posterior search, which stands in for the paper's NoisySearch and, in sweeps, BasketSort. */
#ifndef RS_SEARCH_H
#define RS_SEARCH_H

#include "core/adaptive/standings.h"

/* When to stop asking about an item. */
typedef struct RsGoal
{
	double risk;  /* the expected distance that more questions could still undo */
	double stray; /* the chance of being far off */
	int32_t max_questions;
} RsGoal;

/* What a finished order meets. */
extern RsGoal rs_final_goal(const RsStandings *standings);
/*
 * What the item must miss before it is asked about: `goal`, or a looser one if it is paid for. A
 * fresh fit moves items a little, and that is no reason to pay again.
 */
extern RsGoal rs_goal_for(const RsStandings *standings, int32_t item, RsGoal goal);

/* How far the loaded item is from the goal: up to 1, it is there. Also sets *lean. */
extern double rs_shortfall(const RsStandings *standings, RsOutlook outlook, RsGoal goal,
                           double *lean);

/* Asks until the item meets the goal. Returns its gap among the other ordered items. */
extern double rs_search(RsStandings *standings, int32_t item, RsGoal goal);

#endif
