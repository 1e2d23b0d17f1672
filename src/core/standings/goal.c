/*
 * Our judge never changes its mind, so no pair is asked twice, and doubt among neighbours that have
 * all met cannot be removed. A goal is therefore set on the risk: the expected distance that more
 * questions could still undo.
 */
#include "core/standings/goal.h"

#include "core/base/portable_math.h"

/* Halving it again costs about two calls per item and gains under a hundredth of a position. */
#define FINAL_RISK 0.2
/* The chance that any item at all ends far off. The risk alone leaves that to happen often. */
#define FINAL_STRAYS 0.002
/* Ends a search that gets nowhere, as with a judge that is no better than chance. */
#define MAX_QUESTIONS_PER_BIT 14
/* An item that ties with this many has found its peers. */
#define ENOUGH_TIES 3
/* An item that the judge passes over this much more often than not is given up on. */
#define ENOUGH_SILENCE 8

RsGoal
rs_final_goal(const RsStandings *standings)
{
	return (RsGoal){FINAL_RISK, FINAL_STRAYS / RS_MAX(standings->length, 1),
	                MAX_QUESTIONS_PER_BIT * rs_ceil_log2((uint64_t) standings->job->items + 1)};
}

RsGoal
rs_goal_for(const RsStandings *standings, int32_t item, RsGoal goal)
{
	return standings->paid_for[item] ? (RsGoal){4 * goal.risk, 100 * goal.stray, goal.max_questions}
	                                 : goal;
}

double
rs_shortfall(const RsStandings *standings, RsOutlook outlook, RsGoal goal, double *lean)
{
	const RsPosterior *posterior = &standings->posterior;
	int32_t answered = posterior->pieces - 1 - posterior->unanswered;
	double by_risk = (outlook.risk_before + outlook.risk_after) / goal.risk;
	double by_stray = (outlook.stray_before + outlook.stray_after) / goal.stray;

	*lean = by_risk > by_stray ? outlook.risk_after - outlook.risk_before
	                           : outlook.stray_after - outlook.stray_before;
	if (outlook.met_everyone || posterior->unanswered >= ENOUGH_SILENCE * (answered + 1) ||
	    (posterior->ties >= ENOUGH_TIES && standings->model.tie_weight > 0.75 &&
	     !standings->ties_are_loose))
		return 0;
	return by_risk > 1 ? by_risk : RS_MIN(by_stray, 2);
}
