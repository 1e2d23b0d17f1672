/* The forecasts of calls, dislocation and memory, against what the default method really does. */
#include "trial.h"

#include "core/estimate.h"

#include <math.h>

static void
test_forecast(int32_t items, double error_rate, int seeds)
{
	Outcome real = sort_trials(items, error_rate, 0, RS_DEFAULT_CAP, seeds);
	RsEstimate estimate = rs_estimate(items, error_rate);
	double calls = estimate.comparisons / items;

	check(fabs(calls / real.calls - 1) <= 0.15 &&
	          fabs(estimate.mean_dislocation / real.mean - 1) <= 0.15,
	      "%d items, p = %g: forecast %.1f calls and %.2f, real %.1f and %.2f", items, error_rate,
	      calls, estimate.mean_dislocation, real.calls, real.mean);
}

/* A judge this poor uses up the default cap, and the forecast is then a curve of its own. */
static void
test_forecast_at_the_cap(int32_t items, double error_rate, int seeds)
{
	Outcome real = sort_trials(items, error_rate, 0, RS_DEFAULT_CAP, seeds);
	RsEstimate estimate = rs_estimate(items, error_rate);
	double ratio = estimate.mean_dislocation / real.mean;

	check(fabs(estimate.comparisons / items / real.calls - 1) <= 0.15 && ratio >= 0.5 && ratio <= 2,
	      "%d items, p = %g: forecast %.1f calls and %.1f, real %.1f and %.1f", items, error_rate,
	      estimate.comparisons / items, estimate.mean_dislocation, real.calls, real.mean);
}

/*
 * Nothing in the curves enforces these, so they catch one that bends the wrong way far out. A
 * flawless judge's proof costs a few items a trifle more than a good judge's checks.
 */
static void
test_forecasts_are_plausible(void)
{
	int impossible = 0;
	int backwards = 0;

	for (int64_t items = 0; items < INT64_MAX / 3; items += items < 20 ? 1 : items)
		for (int percent = 0; percent < 49; percent++)
		{
			RsEstimate estimate = rs_estimate(items, percent / 100.0);
			RsEstimate worse_judge = rs_estimate(items, (percent + 1) / 100.0);
			RsEstimate more_items = rs_estimate(2 * items, percent / 100.0);

			impossible += !(estimate.comparisons <= estimate.all_pairs &&
			                estimate.mean_dislocation >= estimate.min_mean_dislocation &&
			                estimate.mean_dislocation <= (double) items / 3);
			backwards += !(worse_judge.comparisons >= 0.99 * estimate.comparisons &&
			               worse_judge.mean_dislocation >= estimate.mean_dislocation &&
			               more_items.comparisons >= estimate.comparisons);
		}
	check(impossible == 0, "%d forecasts beat the lower bound, or lose to asking all or nothing",
	      impossible);
	check(backwards == 0, "%d forecasts improve with a worse judge or with more items", backwards);
}

static double
probability(const Trial *trial, int32_t shown_first, int32_t shown_second)
{
	return simulated_precedes(&trial->judge, shown_first, shown_second) ? 0.9 : 0.1;
}

/* Counts the bytes that the core asks for, which no clock or allocator sways. */
static void
test_memory_forecast(const char *name, Trial *trial)
{
	double forecast = rs_rank_memory(&trial->job);
	RsRanking ranking = rs_rank(&trial->job);
	double ratio = forecast / (double) trial->memory.peak_bytes;

	check(fabs(ratio - 1) <= 0.25 && ranking.counts.calls == rs_cap_of(&trial->job),
	      "%s: the memory forecast is %.2f of the peak of %zu bytes", name, ratio,
	      trial->memory.peak_bytes);
	trial_end(trial);
}

int
main(void)
{
	static const double ERROR_RATES[] = {0.02, 0.05, 0.1, 0.2};
	Trial trial;

	for (size_t i = 0; i < sizeof(ERROR_RATES) / sizeof(ERROR_RATES[0]); i++)
	{
		test_forecast(100, ERROR_RATES[i], 200);
		test_forecast(1000, ERROR_RATES[i], 20);
		test_forecast(10000, ERROR_RATES[i], 2);
	}
	test_forecast(100000, 0.02, 1);
	test_forecast(100000, 0.2, 1);
	test_forecast_at_the_cap(1000, 0.35, 2);
	test_forecasts_are_plausible();

	trial_begin(&trial, 5000, 0.02, 250, 1);
	test_memory_forecast("a blurry judge", &trial);
	trial_begin(&trial, 5000, 0.02, 250, 1);
	trial.answer = probability;
	trial.job.graded_answers = true;
	test_memory_forecast("probabilities", &trial);
	for (int64_t per_item = 1; per_item <= 16; per_item *= 4)
	{
		trial_begin(&trial, 10000, 0.1, 0, 1);
		trial.job.max_comparisons = per_item * 10000;
		test_memory_forecast("a small cap", &trial);
		trial_begin(&trial, 10000, 0.1, 0, 1);
		trial_ask_random_pairs(&trial, per_item * 10000);
		trial_store(&trial);
		trial.job.comparator.compare = NULL;
		test_memory_forecast("stored judgments", &trial);
	}
	return finish_checks();
}
