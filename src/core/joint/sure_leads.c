/*
 * Narrows the rank intervals by the pairs whose order is beyond doubt.
 *
 * After 100 wins and no loss, the lead may be far longer than fitted but cannot be negative. A
 * normal approximation spreads that doubt both ways (the Hauck-Donner effect), and would let the
 * loser rank first. So each pair also gets a likelihood-ratio test. If one item is surely ahead of
 * another, each end of its rank interval is ahead of the other's too.
 */
#include "core/joint/sure_leads.h"

#include "core/joint/logistic.h"

/* A lead is sure if denying it loses this much log-likelihood, which is three standard errors. */
#define SURE_LOSS 4.5

/*
 * The least that the posterior's logarithm loses if the row's two items are made level. The other
 * rows are concave, so they gain no more than their slope, which at the mode cancels this row's.
 */
static double
loss_if_level(const RsJointProblem *problem, const RsJointFit *fit, size_t row)
{
	RsPair pair = problem->votes.pairs[row];
	double advantage = 0;
	double lead;
	double chance;

	for (int32_t i = 0; i < problem->effects; i++)
		advantage += problem->covariates[row * problem->effects + i] * fit->mean[fit->items + i];
	lead = fit->mean[pair.a] - fit->mean[pair.b] + advantage;
	chance = rs_win_chance(lead, rs_upset_odds(lead));
	return (pair.a_wins + pair.b_wins) *
	       (rs_log_likelihood(lead, rs_upset_odds(lead), chance, 1 - chance) -
	        rs_log_likelihood(advantage, rs_upset_odds(advantage), chance, 1 - chance));
}

void
rs_heed_sure_leads(const RsJointProblem *problem, const RsKeyed *order, RsJointFit *fit)
{
	RsHost *host = problem->host;
	const RsPair *rows = problem->votes.pairs;
	RsRankRange *ranks = fit->ranks;
	/* Each item's sure wins, as a list of rows numbered from 1. */
	uint32_t *first = RS_NEW_ZEROED(host, uint32_t, fit->items);
	size_t count = RS_MIN(problem->votes.count, UINT32_MAX - 1);
	uint32_t *next = RS_NEW(host, uint32_t, count + 1);

	for (size_t i = 0; i < count; i++)
	{
		/* Fewer votes cannot be sure, even when unanimous. */
		if (rows[i].a_wins + rows[i].b_wins > SURE_LOSS &&
		    (problem->reliabilities == NULL || problem->reliabilities[i] == 1) &&
		    loss_if_level(problem, fit, i) > SURE_LOSS)
		{
			int32_t winner = fit->mean[rows[i].a] > fit->mean[rows[i].b] ? rows[i].a : rows[i].b;

			next[i + 1] = first[winner];
			first[winner] = (uint32_t) i + 1;
		}
		rs_tick(host, 2);
	}
	for (int32_t turn = 0; turn < fit->items; turn++)
	{
		int32_t early = order[turn].item;
		int32_t late = order[fit->items - 1 - turn].item;

		for (uint32_t row = first[early]; row != 0; row = next[row])
		{
			RsRankRange *loser = &ranks[rows[row - 1].a ^ rows[row - 1].b ^ early];

			loser->low = RS_MAX(loser->low, ranks[early].low + 1);
			rs_tick(host, 2);
		}
		for (uint32_t row = first[late]; row != 0; row = next[row])
		{
			RsRankRange loser = ranks[rows[row - 1].a ^ rows[row - 1].b ^ late];

			ranks[late].high = RS_MIN(ranks[late].high, loser.high - 1);
			rs_tick(host, 2);
		}
		rs_tick(host, 2);
	}
	rs_release(host, first);
	rs_release(host, next);
}
