/* The fit, on judgments that were stored beforehand. */
#include "trial.h"

#include "core/base/keyed_sort.h"
#include "core/base/random.h"

#include <math.h>
#include <stdlib.h>

#define ALL_PAIRS 0

static void
begin_with_random_pairs(Trial *trial, double error_rate, double blur, size_t per_item, int seed)
{
	trial_begin(trial, 1000, error_rate, blur, seed);
	if (per_item == ALL_PAIRS)
		trial_ask_all_pairs(trial);
	else
		trial_ask_random_pairs(trial, per_item * 1000);
}

static void
test_random_pairs(const char *name, size_t per_item, double limit)
{
	Outcome outcome = {0};

	for (int seed = 1; seed <= 10; seed++)
	{
		Trial trial;

		begin_with_random_pairs(&trial, 0.1, 0, per_item, seed);
		outcome_add(&outcome, &trial, trial_rank_stored(&trial));
		trial_end(&trial);
	}
	check(outcome.mean <= limit, "%s: mean dislocation %.2f (at most %g)", name, outcome.mean,
	      limit);
	check_coverage(outcome, name);
}

/* Damped Newton steps, one item at a time. On random pairs they converge quickly. */
static double
bradley_terry_dislocation(Trial *trial, double ridge)
{
	RsHost *host = &trial->memory.host;
	int32_t items = trial->judge.items;
	RsKeyed *order = RS_NEW_ZEROED(host, RsKeyed, items);
	double *slope = RS_NEW(host, double, items);
	double *bend = RS_NEW(host, double, items);
	double mean = 0;

	for (int step = 0; step < 60; step++)
	{
		for (int32_t item = 0; item < items; item++)
		{
			slope[item] = -ridge * order[item].key;
			bend[item] = ridge;
		}
		for (size_t i = 0; i < trial->log.count; i++)
		{
			RsPair pair = trial->log.pairs[i];
			double b_first = 1 / (1 + exp(order[pair.b].key - order[pair.a].key));

			slope[pair.a] += pair.b_wins - b_first;
			slope[pair.b] -= pair.b_wins - b_first;
			bend[pair.a] += b_first * (1 - b_first);
			bend[pair.b] += b_first * (1 - b_first);
		}
		for (int32_t item = 0; item < items; item++)
			order[item] = (RsKeyed){order[item].key + 0.8 * slope[item] / bend[item], item};
	}
	rs_sort_keyed(host, order, items);
	for (int32_t at = 0; at < items; at++)
		mean += abs(trial->judge.true_rank[order[at].item] - at) / (double) items;
	return mean;
}

static void
test_level_with_bradley_terry(double blur, size_t per_item)
{
	static const double RIDGES[] = {3, 1, 0.3, 0.1, 0.03};
	double theirs[sizeof(RIDGES) / sizeof(RIDGES[0])] = {0};
	double best = INFINITY;
	Outcome ours = {0};

	for (int seed = 1; seed <= 10; seed++)
	{
		Trial trial;

		begin_with_random_pairs(&trial, 0, blur, per_item, seed);
		outcome_add(&ours, &trial, trial_rank_stored(&trial));
		for (size_t i = 0; i < sizeof(RIDGES) / sizeof(RIDGES[0]); i++)
			theirs[i] += bradley_terry_dislocation(&trial, RIDGES[i]) / 10;
		trial_end(&trial);
	}
	for (size_t i = 0; i < sizeof(RIDGES) / sizeof(RIDGES[0]); i++)
		best = RS_MIN(best, theirs[i]);
	check(fabs(ours.mean / best - 1) <= 0.03,
	      "blur %g, %zu judgments per item: %.1f is within 3%% of Bradley-Terry's %.1f", blur,
	      per_item, ours.mean, best);
	check_coverage(ours, "the same");
}

/* Well-chosen pairs are won half the time by either side, and must not be taken for noise. */
static void
test_pairs_that_a_sort_chose(int32_t items, double error_rate, double blur, int64_t cap)
{
	Outcome sorted = {0};
	Outcome stored = {0};

	for (int seed = 1; seed <= 3; seed++)
	{
		Trial trial;

		trial_begin(&trial, items, error_rate, blur, seed);
		trial.job.max_comparisons = cap;
		outcome_add(&sorted, &trial, rs_rank(&trial.job));
		outcome_add(&stored, &trial, trial_rank_stored(&trial));
		trial_end(&trial);
	}
	check(
	    stored.mean <= 1.1 * sorted.mean,
	    "%d items, p = %g, blur %g, %.0f calls each: %.2f from the sort's log, %.2f from the sort",
	    items, error_rate, blur, sorted.calls, stored.mean, sorted.mean);
}

static double
fresh_vote(const Trial *trial, int32_t shown_first, int32_t shown_second)
{
	SimulatedJudge voter = trial->judge;

	voter.seed = rs_scramble(voter.seed + trial->log.count);
	return simulated_precedes(&voter, shown_first, shown_second);
}

/* Each pair is stored some 15 times, by one stubborn judge or by as many voters. */
static void
test_repeats(bool fresh, double limit)
{
	Outcome outcome = {0};

	for (int seed = 1; seed <= 10; seed++)
	{
		Trial trial;

		trial_begin(&trial, 100, 0.1, 0, seed);
		if (fresh)
			trial.answer = fresh_vote;
		trial_ask_random_pairs(&trial, 75000);
		outcome_add(&outcome, &trial, trial_rank_stored(&trial));
		trial_end(&trial);
	}
	check(outcome.mean <= limit && outcome.coverage >= 0.9,
	      "repeats %s: mean dislocation %.2f (at most %g), intervals hold %.1f%%",
	      fresh ? "that are fresh votes" : "of one answer", outcome.mean, limit,
	      100 * outcome.coverage);
}

/* A blurry judge resembles Bradley-Terry, which would count each repeat as another witness. */
static void
test_repeats_in_a_small_table(void)
{
	Outcome outcome = {0};

	for (int seed = 1; seed <= 400; seed++)
	{
		Trial trial;

		trial_begin(&trial, 20, 0, 10, seed);
		trial_ask_random_pairs(&trial, 200);
		outcome_add(&outcome, &trial, trial_rank_stored(&trial));
		trial_end(&trial);
	}
	check(outcome.coverage >= 0.93, "20 items, some answers stored twice: intervals hold %.1f%%",
	      100 * outcome.coverage);
}

/* Item 0 beats 1, 1 beats 2 and 2 beats 3. Returns the width of the last row's interval. */
static int32_t
last_width_in_chain(float first_weight, float other_weights)
{
	RsPair pairs[] = {
	    {0, 1, first_weight, 0, 0}, {1, 2, other_weights, 0, 0}, {2, 3, other_weights, 0, 0}};
	Trial trial;
	RsRankedItem last;

	trial_begin(&trial, 4, 0, 0, 1);
	trial.job.comparator.compare = NULL;
	trial.job.stored = (RsPairs){pairs, 3};
	last = rs_rank(&trial.job).rows[3];
	trial_end(&trial);
	return last.high - last.low;
}

static void
test_summary(double error_rate, double blur)
{
	Trial trial;
	RsJudgeSummary summary;

	begin_with_random_pairs(&trial, error_rate, blur, 40, 1);
	trial_store(&trial);
	summary = rs_summarize(&trial.job, 0);
	check(fabs(summary.error_rate - error_rate) <= 0.02 &&
	          fabs(summary.blur - blur) <= 10 + blur / 4,
	      "the summary finds p = %.3f and blur %.1f for %g and %g", summary.error_rate,
	      summary.blur, error_rate, blur);
	trial_end(&trial);
}

int
main(void)
{
	test_random_pairs("20 random pairs per item, p = 0.1", 20, 32);
	test_random_pairs("every pair, p = 0.1", ALL_PAIRS, 0.8);
	test_level_with_bradley_terry(150, 20);
	test_level_with_bradley_terry(150, 3);
	test_level_with_bradley_terry(1000, 20);
	test_pairs_that_a_sort_chose(20000, 0.1, 0, RS_DEFAULT_CAP);
	test_pairs_that_a_sort_chose(1000, 0.2, 0, RS_DEFAULT_CAP);
	test_pairs_that_a_sort_chose(1000, 0.1, 0, 10000);
	test_pairs_that_a_sort_chose(1000, 0.02, 50, RS_DEFAULT_CAP);
	check(last_width_in_chain(100, 100) == 0, "a chain of overwhelming majorities leaves no doubt");
	check(last_width_in_chain(1e6F, 1) > 0, "one heavy pair does not vouch for the single votes");
	test_repeats(true, 0.05);
	test_repeats(false, 0.8);
	test_repeats_in_a_small_table();
	for (int percent = 0; percent <= 30; percent += 10)
		test_summary(percent / 100.0, 0);
	test_summary(0.02, 50);
	test_summary(0.1, 50);
	return finish_checks();
}
