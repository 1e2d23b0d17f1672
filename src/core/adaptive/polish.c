/*
 * Finishes the order once RiffleSort has inserted every item. How depends on the judge:
 *
 * - One that has not contradicted itself gets all neighbours to compare, which proves the order.
 * - A sharp one, which tells neighbours apart, gets sweeps until no item is likely to be far off.
 * - A blurry one, which confuses items several places apart, gets rounds. Only the fit can add up
 *   many weak answers.
 */
#include "core/adaptive/polish.h"

#include "core/adaptive/proof.h"
#include "core/standings/refit.h"
#include "core/adaptive/rounds.h"
#include "core/adaptive/search.h"

/* Each sweep at the final goal asks a tenth or so of what the one before did. */
#define MAX_FINAL_SWEEPS 6
#define QUIET_CALLS_PER_ITEM 0.1
/* Each sweep before those divides the risk by this. */
#define TIGHTENING 1.5

static RsBatch
plan_proof(RsRounds *rounds, int64_t left)
{
	(void) left;
	return rs_pairs_for_proof(rounds->standings, 0);
}

/* Tightens the goal step by step, so that a cap that ends the sweeps leaves no item far behind. */
static void
sweep_to_the_end(RsStandings *standings, RsJudge *judge, double risk)
{
	RsGoal final = rs_final_goal(standings);

	while (risk > 2 * final.risk && !standings->wanted_more)
	{
		risk /= TIGHTENING;
		rs_sweep(standings, judge, (RsGoal){risk, 1, final.max_questions});
		/* While neighbours are in doubt too, the fit orders them better than single searches. */
		if (risk > 1)
			rs_refit(standings, RS_FROM_ORDER);
	}
	for (int sweep = 0; sweep < MAX_FINAL_SWEEPS && !standings->wanted_more; sweep++)
		if ((double) rs_sweep(standings, judge, final) <= QUIET_CALLS_PER_ITEM * standings->length)
			break;
}

void
rs_polish(RsStandings *standings, RsJudge *judge, double risk)
{
	RsRounds rounds;

	if (rs_judge_is_useless(judge))
		return;
	rs_standings_obey(standings, NULL);
	if (!standings->known_cycle)
	{
		sweep_to_the_end(standings, judge, risk);
		rounds = rs_rounds(standings, plan_proof);
		rs_drive(judge, &rounds.asker);
		if (!standings->known_cycle)
			return;
		rs_refit(standings, RS_FROM_ORDER);
		risk = 0;
	}
	rounds = rs_fitted_rounds(standings, standings->length, rs_judge_batch_size(judge));
	if (standings->blur > 0)
		rs_drive(judge, &rounds.asker);
	else
		sweep_to_the_end(standings, judge, risk);
}
