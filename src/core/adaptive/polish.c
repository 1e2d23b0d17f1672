/*
 * Finishes the order once RiffleSort has inserted every item. How depends on the judge:
 *
 * - One that has not contradicted itself gets all neighbours to compare, which proves the order.
 * - A sharp one, which tells neighbours apart, gets sweeps until no item is likely to be far off.
 * - A blurry one, which confuses items several places apart, gets rounds. Only the fit can add up
 *   many weak answers.
 */
#include "core/adaptive/polish.h"

#include "core/adaptive/asking.h"
#include "core/adaptive/proof.h"
#include "core/adaptive/refit.h"
#include "core/adaptive/rounds.h"
#include "core/adaptive/sweep.h"

/* Each sweep at the final goal asks a tenth or so of what the one before did. */
#define MAX_FINAL_SWEEPS 6
#define QUIET_CALLS_PER_ITEM 0.1
/* Each sweep before those divides the risk by this. */
#define TIGHTENING 1.5

/* Has all neighbours meet, which proves the order. False if a contradiction turns up. */
static bool
prove_order(RsStandings *standings)
{
	RsQuestion *questions = RS_NEW(standings->host, RsQuestion, standings->length);
	size_t count;

	do
	{
		count = rs_pairs_for_proof(standings, 0, questions);
		rs_ask_pairs(standings, questions, count);
	} while (count > 0 && !standings->wanted_more && !rs_judge_is_useless(&standings->judge));
	rs_release(standings->host, questions);
	return !standings->known_cycle;
}

/* Tightens the goal step by step, so that a cap that ends the sweeps leaves no item far behind. */
static void
sweep_to_the_end(RsStandings *standings, double risk)
{
	RsGoal final = rs_final_goal(standings);

	while (risk > 2 * final.risk && !standings->wanted_more)
	{
		risk /= TIGHTENING;
		rs_sweep(standings, (RsGoal){risk, 1, final.max_questions});
		/* While neighbours are in doubt too, the fit orders them better than single searches. */
		if (risk > 1)
			rs_refit(standings, RS_FROM_ORDER);
	}
	for (int sweep = 0; sweep < MAX_FINAL_SWEEPS && !standings->wanted_more; sweep++)
		if ((double) rs_sweep(standings, final) <= QUIET_CALLS_PER_ITEM * standings->length)
			break;
}

void
rs_polish(RsStandings *standings, double risk)
{
	if (rs_judge_is_useless(&standings->judge))
		return;
	rs_standings_obey(standings, NULL);
	if (!standings->known_cycle)
	{
		sweep_to_the_end(standings, risk);
		if (prove_order(standings))
			return;
		rs_refit(standings, RS_FROM_ORDER);
		risk = 0;
	}
	if (standings->blur > 0)
		rs_ask_in_rounds(standings, standings->length);
	else
		sweep_to_the_end(standings, risk);
}
