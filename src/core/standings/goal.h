/* When enough is known of an item's place, going by its posterior among the other items. */
#ifndef RS_GOAL_H
#define RS_GOAL_H

#include "core/standings/standings.h"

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

/*
 * How far the loaded item is from the goal: up to 1, it is there. *lean is set above 0 if most of
 * what is missing lies behind the median, and below 0 if it lies before.
 */
extern double rs_shortfall(const RsStandings *standings, RsOutlook outlook, RsGoal goal,
                           double *lean);

#endif
