/*
 * A judge picks the item shown first with the chance
 *
 *     rate + (1 - 2 rate) logistic(its lead in rows / blur + side bias).
 *
 * Blur 0 is the paper's judge. Rows that are out of place look just like blur. None of the three is
 * known, and a search that assumed them would waste calls on a good judge and be misled by a poor
 * one. So each search averages over a grid of them, weighted by the votes of all searches.
 */
#include "core/place/judge_grid.h"

#include "core/base/portable_math.h"
#include "core/joint/logistic.h"
#include "core/judgments/job.h"

#include <stdlib.h>

typedef struct Rate
{
	double rate;
	double prior;
	double worth_calls;
} Rate;

/*
 * A judge that is worth paying is seldom wrong more than one time in five. Answers at the median
 * look like coin tosses under any judge, so guarding fully against a poor one would cost every
 * search half as many calls again.
 */
static const Rate rates[] = {{0.005, 0.29, 1}, {0.04, 0.29, 1},     {0.1, 0.29, 1},
                             {0.18, 0.1, 0.3}, {0.28, 0.027, 1e-3}, {0.4, 0.003, 1e-6}};
#define RATES 6
/* Each bias goes both ways, with the first four rates. The last is for a judge with no noise. */
static const double biases[] = {0.8, 1.8, 4.5};
#define BIASES 3
#define BIASED_RATES 4
#define BIAS_PRIOR 0.12
/* Stands in for a given rate of 0, so that a contradiction has a finite cost. */
#define LEAST_RATE 1e-15
#define IMPOSSIBLE 1e4F

/* Fine near 0, where many games can tell small leads apart. */
static const double borders[RS_LEAD_BINS / 2] = {0.07, 0.2, 0.4, 0.65, 0.95, 1.3,
                                                 1.75, 2.3, 3,   4,    5.5,  8};

/* Blurs run from here up to the number of rows. This one matches the sort's own output. */
#define LEAST_BLUR 0.75
#define BLUR_STEP 2.5
/* Many searches together, or many games, can tell finer steps apart. */
#define FINE_BLUR_STEP 2
/* Of all blurs together, against 1 for none. More gives safer intervals, and costs calls. */
#define BLUR_PRIOR 1.6
/* Whoever says that the judge never errs is believed, until it contradicts itself. */
#define FLAWLESS_BLUR_PRIOR 1e-12
/* However much the other searches say against a judge, one search's own votes can outweigh it. */
#define MOST_POOLED_BITS 24
/* A real judge lies between two layers, or is blurrier for some items. This allows for the next. */
#define NEXT_LAYER_BITS 3

static double
lead_in_bin(int bin)
{
	int steps = abs(bin - RS_LEAD_BINS / 2);
	double lead = steps == 0                  ? 0
	              : steps == RS_LEAD_BINS / 2 ? RS_LONGEST_LOG_ODDS
	                                          : (borders[steps - 1] + borders[steps]) / 2;

	return bin < RS_LEAD_BINS / 2 ? -lead : lead;
}

static void
add_judge(RsJudgeGrid *grid, int judge, Rate rate, double bias)
{
	const double bits_per_nat = 1.4426950408889634;

	grid->prior.of[judge] = (float) -rs_log2(rate.prior);
	grid->worth_calls[judge] = (float) rate.worth_calls;
	for (int bin = 0; bin < RS_LEAD_BINS; bin++)
	{
		double lead = lead_in_bin(bin) + bias;
		double odds = rs_upset_odds(lead);

		for (int won = 0; won < 2; won++)
		{
			double chance =
			    rate.rate + (1 - 2 * rate.rate) * rs_win_chance(won ? lead : -lead, odds);

			grid->answer[won][bin].of[judge] = (float) (-bits_per_nat * rs_positive_log(chance));
		}
	}
}

static void
add_judges(RsJudgeGrid *grid, double error_rate)
{
	bool known = error_rate != RS_UNKNOWN_ERROR_RATE;
	Rate given = {RS_MAX(error_rate, LEAST_RATE), 1, 1};
	int judge = 0;

	for (int at = 0; at < (known ? 1 : RATES); at++)
	{
		Rate rate = known ? given : rates[at];

		add_judge(grid, judge++, rate, 0);
		rate.prior *= BIAS_PRIOR;
		for (int bias = 0; at < BIASED_RATES && bias < 2 * BIASES; bias++)
			add_judge(grid, judge++, rate, bias % 2 ? -biases[bias / 2] : biases[bias / 2]);
	}
	/* The spare ones keep the loops at one length. They answer as the first does. */
	for (; judge < RS_JUDGES; judge++)
	{
		grid->prior.of[judge] = IMPOSSIBLE;
		for (int bin = 0; bin < 2 * RS_LEAD_BINS; bin++)
			grid->answer[bin % 2][bin / 2].of[judge] = grid->answer[bin % 2][bin / 2].of[0];
	}
}

RsJudgeGrid *
rs_judge_grid(RsHost *host, double rows, double error_rate, double roughness, bool has_many_votes)
{
	RsJudgeGrid *grid = RS_NEW_ZEROED(host, RsJudgeGrid, 1);
	double prior = error_rate == 0 && roughness <= 0 ? FLAWLESS_BLUR_PRIOR : BLUR_PRIOR;

	/* Rows that are up to D places off blur the answers by about D / 4. */
	grid->blur[grid->layers++] = RS_MAX(roughness, 0) / 4;
	while (grid->blur[grid->layers - 1] < rows / 2 && grid->layers < RS_MOST_LAYERS)
	{
		grid->blur[grid->layers] =
		    RS_MAX(grid->blur[grid->layers - 1] * (has_many_votes ? FINE_BLUR_STEP : BLUR_STEP),
		           LEAST_BLUR);
		grid->layers++;
	}
	for (int layer = 1; layer < grid->layers; layer++)
		grid->layer_prior[layer] = -rs_log2(prior / (grid->layers - 1));
	for (int at = 0; at < RS_LEAD_BINS / 2; at++)
	{
		grid->borders[RS_LEAD_BINS / 2 + at] = borders[at];
		grid->borders[RS_LEAD_BINS / 2 - 1 - at] = -borders[at];
	}
	grid->borders[RS_LEAD_BINS - 1] = HUGE_VAL;
	add_judges(grid, error_rate);
	return grid;
}

void
rs_pool_evidence(RsJudgeGrid *grid, RsJudgeCosts *own, const RsJudgeCosts *latest)
{
	for (int layer = 0; layer < grid->layers; layer++)
	{
		for (int judge = 0; judge < RS_JUDGES; judge++)
			grid->pooled[layer][judge] += (double) latest[layer].of[judge] - own[layer].of[judge];
		own[layer] = latest[layer];
	}
}

void
rs_judges_before(const RsJudgeGrid *grid, const RsJudgeCosts *own, RsJudgeCosts *costs)
{
	double least = HUGE_VAL;
	double from_sharper[RS_JUDGES];

	for (int layer = 0; layer < grid->layers; layer++)
		for (int judge = 0; judge < RS_JUDGES; judge++)
			least = RS_MIN(least, grid->pooled[layer][judge] - own[layer].of[judge]);
	for (int judge = 0; judge < RS_JUDGES; judge++)
		from_sharper[judge] = MOST_POOLED_BITS;
	for (int layer = 0; layer < grid->layers; layer++)
		for (int judge = 0; judge < RS_JUDGES; judge++)
		{
			double others = grid->pooled[layer][judge] - own[layer].of[judge] - least;

			costs[layer].of[judge] =
			    (float) (RS_MIN(others, from_sharper[judge]) + grid->layer_prior[layer]) +
			    grid->prior.of[judge];
			from_sharper[judge] = RS_MIN(others + NEXT_LAYER_BITS, MOST_POOLED_BITS);
		}
}
