/* Asks where the posterior is most in doubt, until little is left that a question could mend. */
#include "core/adaptive/search.h"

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
rs_lenient_goal(RsGoal goal)
{
	return (RsGoal){4 * goal.risk, 100 * goal.stray, goal.max_questions};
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
	    (posterior->ties >= ENOUGH_TIES && standings->model.tie_weight > 0.75))
		return 0;
	return by_risk > 1 ? by_risk : RS_MIN(by_stray, 2);
}

static double
search_from(RsStandings *standings, int32_t item, RsGoal first_goal, RsGoal goal)
{
	RsPosterior *posterior = &standings->posterior;
	RsOutlook outlook;
	double centre;
	double doubt;

	rs_standings_load(standings, item);
	for (int32_t asked = 0;; asked++)
	{
		double lean;
		int32_t position;
		RsVerdict verdict;

		outlook = rs_posterior_weigh(posterior);
		if (asked >= goal.max_questions ||
		    rs_shortfall(standings, outlook, asked == 0 ? first_goal : goal, &lean) <= 1)
			break;
		position = rs_posterior_next_position(posterior, lean, &standings->random);
		if (!rs_standings_ask(standings, item, rs_standings_other_at(standings, item, position),
		                      &verdict))
			break;
		rs_posterior_add(posterior, rs_meeting(position, verdict));
	}
	centre = rs_posterior_centre(posterior, outlook.median, &doubt);
	standings->doubt[item] = (float) doubt;
	return centre;
}

double
rs_search(RsStandings *standings, int32_t item, RsGoal goal)
{
	return search_from(standings, item, goal, goal);
}

int64_t
rs_sweep(RsStandings *standings, RsGoal goal, const bool *paid_for)
{
	RsKeyed *order = RS_NEW(standings->host, RsKeyed, standings->length);
	int64_t calls_before = standings->judge.calls;

	/* By item and not by position, so that a cap that ends the sweep falls evenly. */
	for (int32_t item = 0; item < standings->job->items; item++)
	{
		int32_t at = standings->position[item];

		rs_tick(standings->host, 1);
		if (at == RS_LEFT_OUT)
			continue;
		rs_expect_items_after(&standings->evidence, item, standings->job->items);
		order[at].key =
		    search_from(standings, item, paid_for[item] ? rs_lenient_goal(goal) : goal, goal);
		order[at].item = at;
	}
	rs_sort_keyed(standings->host, order, standings->length);
	rs_standings_rearrange(standings, order);
	rs_release(standings->host, order);
	return standings->judge.calls - calls_before;
}
