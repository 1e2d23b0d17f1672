/*
 * Turns the fit into what a better knowledge of each score would be worth.
 *
 * The fit gives each item one bell curve. After a flipped answer that curve can sit far from the
 * truth and still be narrow, so that no round would ask about the item again. Its exact posterior
 * among the others (gap_posterior.h) keeps a tail there. That tail is added to the item's doubt.
 *
 * With top_k, what counts is the side of the bar that a score lies on. The expected regret of that
 * choice grows with the deviation by the normal density at the bar, as in the knowledge gradient of
 * Frazier, Powell and Dayanik (SIAM J. Control Optim. 47, 2008).
 */
#include "core/adaptive/stakes.h"

#include "core/standings/goal.h"
#include "core/standings/top_k.h"
#include "core/base/portable_math.h"

#include <math.h>

/* An item is moved if its posterior is centred this many of its doubts away. */
#define MISPLACED 2
/* The bell curve covers this many doubts. What the posterior holds beyond is the tail. */
#define TAIL_START 3
/* A stray takes several questions to bring home, and misleads the items that it meets. */
#define TAIL_WEIGHT 5
/* An unsettled order was fitted to the judgments, and hides some of their errors. */
#define ERRORS_PER_SEEN_ERROR 1.3
/* The order within the top k counts for this much, beside being in it. */
#define ORDER_WEIGHT 0.3
/* In deviations. No score, and no chance worth adding, lies further out. */
#define FAR 8.0
#define BISECTIONS 24

static double
lead_over(RsBelief belief, double bar)
{
	return RS_MAX((belief.mean - bar) / sqrt(belief.variance), -FAR);
}

/* The score that top_k items are expected to exceed. */
static double
bar_for(const RsStandings *standings)
{
	double low = -FAR;
	double high = FAR;

	for (int step = 0; step < BISECTIONS; step++)
	{
		double middle = (low + high) / 2;
		double above = 0;

		for (int32_t at = 0; at < standings->length && above <= standings->job->top_k; at++)
		{
			double lead = lead_over(standings->beliefs[standings->sequence[at]], middle);

			above += lead > -FAR ? rs_normal_cdf(lead) : 0;
			rs_tick(standings->host, 2);
		}
		if (above > standings->job->top_k)
			low = middle;
		else
			high = middle;
	}
	return low;
}

/* Holds the belief against the weighed posterior of the item at `at`. Returns the item's doubt. */
static double
correct_belief(const RsStandings *standings, int32_t at, RsOutlook outlook, RsBelief *belief)
{
	double by_fit = standings->doubt[standings->sequence[at]];
	double reach = by_fit + standings->blur + 1;
	double by_posterior;
	double centre = rs_posterior_centre(&standings->posterior, outlook.median, &by_posterior);
	double doubt =
	    by_fit + TAIL_WEIGHT * rs_posterior_tail(&standings->posterior, at, TAIL_START * reach);

	if (fabs(centre - at) > MISPLACED * reach)
	{
		int32_t neighbour = standings->sequence[RS_MIN((int32_t) centre, standings->length - 1)];

		belief->mean = standings->beliefs[neighbour].mean;
	}
	if (by_fit > 0)
		belief->variance = RS_MIN(belief->variance * doubt / by_fit, 1);
	return doubt;
}

/* For the item at `at`, whose posterior is weighed. */
static RsStake
stake_in_top_k(const RsStandings *standings, int32_t at, RsBelief belief, double doubt, double bar)
{
	int32_t top_k = standings->job->top_k;
	double lead = lead_over(belief, bar);
	double chance = rs_normal_cdf(lead);

	/* Those just behind the top k are what its last items are measured against. */
	if (at > top_k + standings->blur && chance < RS_MIN_SUPPORT * top_k / standings->length &&
	    rs_posterior_support_for_front(&standings->posterior, top_k) < RS_MIN_SUPPORT)
		return (RsStake){0, 0};
	return (RsStake){(float) doubt, (float) (sqrt(belief.variance) *
	                                         (rs_normal_density(lead) +
	                                          ORDER_WEIGHT * chance * doubt / (doubt + top_k)))};
}

RsStake *
rs_weigh_stakes(RsStandings *standings, bool nearly_settled)
{
	RsPosterior *posterior = &standings->posterior;
	int32_t length = standings->length;
	bool has_bar = standings->job->top_k > 0 && standings->job->top_k < length;
	double bar = has_bar ? bar_for(standings) : 0;
	RsGoal goal = rs_final_goal(standings);
	RsStake *stakes = RS_NEW(standings->host, RsStake, standings->job->items);
	RsBelief *corrected = RS_NEW(standings->host, RsBelief, length);

	if (!nearly_settled && !has_bar)
		rs_posterior_assume(
		    posterior,
		    RS_MIN(ERRORS_PER_SEEN_ERROR * standings->error_rate, 0.25 + standings->error_rate / 2),
		    posterior->stray_distance);
	for (int32_t at = 0; at < length; at++)
	{
		int32_t item = standings->sequence[at];
		RsOutlook outlook;
		double doubt;
		double lean;

		rs_standings_load(standings, item);
		outlook = rs_posterior_weigh(posterior);
		corrected[at] = standings->beliefs[item];
		/* The posterior knows nothing of a hint, and would ask what that has already settled. */
		doubt = standings->job->hint != NULL
		            ? standings->doubt[item]
		            : correct_belief(standings, at, outlook, &corrected[at]);
		if (rs_judge_is_sharp(standings) &&
		    rs_shortfall(standings, outlook, rs_goal_for(standings, item, goal), &lean) <= 1)
			stakes[item] = (RsStake){0, 0};
		else if (has_bar)
			stakes[item] = stake_in_top_k(standings, at, corrected[at], doubt, bar);
		else
			stakes[item] = (RsStake){(float) doubt, (float) doubt};
	}
	for (int32_t at = 0; at < length; at++)
	{
		standings->beliefs[standings->sequence[at]] = corrected[at];
		rs_tick(standings->host, 1);
	}
	rs_posterior_assume(posterior, standings->error_rate, posterior->stray_distance);
	rs_release(standings->host, corrected);
	return stakes;
}
