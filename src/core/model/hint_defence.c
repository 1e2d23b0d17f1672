/*
 * With few answers for each item, a rough hint and a blurry judge look alike. The fit blames both,
 * and so spoils a hint that was nearly right. It must therefore foretell the answers better than
 * the hint alone does, at odds that grow with the harm that it could do: how far it moves the rows.
 */
#include "core/model/hint_defence.h"

#include "core/model/probit.h"

#include <math.h>
#include <string.h>

/*
 * Answers against a hint may be blamed on any judge with one of so many noises, from 1 downwards,
 * and with the flip that was fitted or that of a poor judge.
 */
#define NOISES_TO_BLAME 32
#define POOR_FLIP 0.12
/* The odds that a fit needs over the hint, for each rank that it moves the average row. */
#define ODDS_PER_RANK 3

/* Of the answers, if the hint is right and this is the judge. */
static double
log_likelihood_by_hint(const RsFitInput *input, RsJudgeModel judge)
{
	RsForecasts forecasts = {0};
	RsPair pair;

	for (size_t i = 0; i < input->view.pairs.count; i++)
		if (rs_view_pair(input->host, &input->view, i, &pair))
		{
			double z = (input->hinted[pair.a] - input->hinted[pair.b]) / judge.noise +
			           pair.side * judge.side_bias;

			rs_count_forecast(&forecasts, rs_probit((float) z, (float) judge.flip).chance,
			                  pair.a_wins, pair.b_wins);
		}
	return forecasts.log_likelihood;
}

void
rs_defend_hint(const RsFitInput *input, const RsFit *fit, RsKeyed *order)
{
	RsHost *host = input->host;
	int32_t items = input->view.items;
	RsKeyed *by_hint = RS_NEW(host, RsKeyed, items);
	int32_t *place = RS_NEW(host, int32_t, items);
	RsJudgeModel judge = {.noise = 1, .side_bias = fit->model.side_bias};
	double best = -HUGE_VAL;
	double moved = 0;

	for (int32_t item = 0; item < items; item++)
		by_hint[item] = (RsKeyed){-input->hinted[item], item};
	rs_sort_keyed(host, by_hint, items);
	for (int32_t at = 0; at < items; at++)
		place[by_hint[at].item] = at;
	for (int32_t at = 0; at < items; at++)
		moved += fabs((double) place[order[at].item] - at) / items;
	for (int step = 0; step < NOISES_TO_BLAME; step++, judge.noise *= 0.8)
		for (int is_poor = 0; is_poor < 2; is_poor++)
		{
			judge.flip = is_poor ? POOR_FLIP : fit->model.flip;
			best = fmax(best, log_likelihood_by_hint(input, judge));
		}
	if (moved > 0 && fit->forecasts.log_likelihood - best < rs_log(ODDS_PER_RANK * moved))
		memcpy(order, by_hint, items * sizeof(RsKeyed));
	rs_release(host, by_hint);
	rs_release(host, place);
}
