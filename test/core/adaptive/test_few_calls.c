/* Tight caps, short lists, biased judges and input orders, one pair at a time and in batches. */
#include "trial.h"

#include <math.h>

#define BATCH_SIZE 64
#define NONE NAN
/*
 * With normal errors, exact 95% intervals would be 4.9 times as wide as the mean dislocation. The
 * best items' errors have longer tails, and are so often 0 that a few ranks are allowed in any
 * case.
 */
#define WIDTH_PER_DISLOCATION 8
#define FREE_WIDTH 4
#define WIDEST_SHARE 0.9

typedef struct Job
{
	int32_t items;
	int32_t top_k;
	int64_t calls;
	int seeds;
	double error_rate; /* of the paper's judge, or NONE for a Bradley-Terry judge */
	double side_bias;
	double hint; /* the input order's correlation with the truth, or NONE */
} Job;

typedef struct Findings
{
	Outcome outcome;
	double width; /* of the average interval, in ranks */
} Findings;

static Findings
run(Job job, int32_t batch_size)
{
	int32_t rows = job.top_k > 0 ? job.top_k : job.items;
	Findings found = {0};

	for (int seed = 1; seed <= job.seeds; seed++)
	{
		Trial trial;
		RsRanking ranking;

		if (isnan(job.error_rate))
			trial_begin_biased(&trial, job.items, job.side_bias, seed);
		else
			trial_begin(&trial, job.items, job.error_rate, 0, seed);
		if (!isnan(job.hint))
			trial_give_hint(&trial, job.hint);
		trial_take_batches(&trial, batch_size);
		trial.job.top_k = job.top_k;
		trial.job.max_comparisons = job.calls;
		ranking = rs_rank(&trial.job);
		outcome_add(&found.outcome, &trial, ranking);
		for (int32_t at = 0; at < rows; at++)
			found.width +=
			    (ranking.rows[at].high - ranking.rows[at].low) / (double) rows / job.seeds;
		trial_end(&trial);
	}
	return found;
}

/* Intervals over all ranks would hold the truth too, so they must also be in step with the errors.
 */
static void
check_intervals(Job job, Findings found)
{
	double widest =
	    RS_MIN(FREE_WIDTH + WIDTH_PER_DISLOCATION * found.outcome.mean, WIDEST_SHARE * job.items);

	check(
	    found.outcome.coverage >= 0.9 && found.width <= widest,
	    "%d items, %lld calls: intervals hold %.1f%% of true ranks, and are %.1f wide (at most %.1f)",
	    job.items, (long long) job.calls, 100 * found.outcome.coverage, found.width, widest);
}

static void
test_order(Job job, int32_t batch_size, double mean, double max)
{
	Findings found = run(job, batch_size);

	check(
	    found.outcome.mean <= mean && found.outcome.max <= max,
	    "%d items, %lld calls, batches of %d: mean dislocation %.2f (at most %g), max %.0f (at most %g)",
	    job.items, (long long) job.calls, batch_size, found.outcome.mean, mean, found.outcome.max,
	    max);
	check_intervals(job, found);
}

static void
test_best(Job job, int32_t batch_size, double least)
{
	Findings found = run(job, batch_size);

	check(found.outcome.top_found >= least,
	      "best %d of %d, %lld calls, hint %g, batches of %d: %.2f found (at least %g)", job.top_k,
	      job.items, (long long) job.calls, job.hint, batch_size, found.outcome.top_found, least);
	check_intervals(job, found);
}

static void
test_coverage_with_many_flips(int32_t items, int64_t per_item, int seeds)
{
	Job job = {items, 0, per_item * items, seeds, 0.3, 0, NONE};

	check_intervals(job, run(job, 0));
}

static void
test_hint_is_the_result_of_no_calls(void)
{
	int misplaced = 0;
	int narrowed = 0;

	for (int32_t items = 1; items <= 3000; items += 1 + items / 2)
	{
		Trial trial;
		RsRanking ranking;

		trial_begin_biased(&trial, items, 0, items);
		trial_give_hint(&trial, 0);
		trial.job.top_k = items % 2 == 0 ? 3 : 0;
		trial.job.max_comparisons = 0;
		ranking = rs_rank(&trial.job);
		for (int32_t at = 0; at < items; at++)
		{
			misplaced += trial.job.hint[ranking.rows[at].item] != at;
			narrowed += ranking.rows[at].low > 0 || ranking.rows[at].high < items - 1;
		}
		trial_end(&trial);
	}
	check(misplaced == 0 && narrowed == 0,
	      "with no calls, %d rows leave the input order and %d claim to know their rank", misplaced,
	      narrowed);
}

/* Averaged over the seeds, at the worst of several budgets. */
static void
test_calls_spoil_no_hint(int32_t items, double correlation, double error_rate, double blur)
{
	static const double CALLS_PER_ITEM[] = {0, 0.1, 0.25, 0.5, 1, 4};
	Outcome outcomes[6] = {0};
	double worst = 0;

	for (int budget = 0; budget < 6; budget++)
	{
		for (int seed = 1; seed <= 10000 / items; seed++)
		{
			Trial trial;

			trial_begin(&trial, items, error_rate, blur, seed);
			trial_give_hint(&trial, correlation);
			trial.job.max_comparisons = (int64_t) (CALLS_PER_ITEM[budget] * items);
			outcome_add(&outcomes[budget], &trial, rs_rank(&trial.job));
			trial_end(&trial);
		}
		worst = RS_MAX(worst, outcomes[budget].mean / outcomes[0].mean);
	}
	check(worst <= 1.2, "%d items %.1f ranks off, p = %g, blur %g: calls make that %.2f times",
	      items, outcomes[0].mean, error_rate, blur, worst);
}

/* The calls go to pairs that the hint leaves open, and not to those that it has settled. */
static void
test_calls_mend_a_good_hint(double error_rate, double share_left)
{
	Outcome before = run((Job){1000, 0, 0, 5, error_rate, 0, 0.999}, 0).outcome;
	Job job = {1000, 0, 4000, 5, error_rate, 0, 0.999};
	Findings after = run(job, 0);

	check(after.outcome.mean <= share_left * before.mean,
	      "p = %g: four calls for each item bring a hint from %.1f to %.1f ranks off", error_rate,
	      before.mean, after.outcome.mean);
	check_intervals(job, after);
}

int
main(void)
{
	for (int32_t batch = 0; batch <= BATCH_SIZE; batch += BATCH_SIZE)
	{
		test_order((Job){1000, 0, 5000, 30, 0.1, 0, NONE}, batch, 48, INFINITY);
		test_order((Job){1000, 0, 10000, 6, 0.1, 0, NONE}, batch, 8.5, 220);
		test_order((Job){1000, 0, 14000, 4, 0.1, 0, NONE}, batch, 1.7, INFINITY);
		test_order((Job){100, 0, 500, 20, NONE, 2, NONE}, batch, 8.5, INFINITY);
		test_order((Job){100, 0, 1000, 20, NONE, 2, NONE}, batch, 6.1, INFINITY);
		test_best((Job){31, 1, 62, 150, 0.1, 0, NONE}, batch, 0.52);
		test_best((Job){101, 1, 202, 150, 0.1, 0, NONE}, batch, 0.52);
		test_best((Job){50, 5, 100, 240, NONE, 1, NONE}, batch, 3.4);
		test_best((Job){50, 5, 200, 100, NONE, 1, NONE}, batch, 3.9);
		test_best((Job){50, 5, 50, 240, NONE, 1, 0.8}, batch, 3.2);
		test_best((Job){50, 5, 100, 240, NONE, 1, 0.8}, batch, 3.7);
		test_best((Job){50, 5, 200, 100, NONE, 1, 0.8}, batch, 4.0);
		test_best((Job){50, 5, 50, 200, NONE, 1, 0}, batch, 2.4);
		test_best((Job){50, 5, 100, 240, NONE, 1, 0}, batch, 3.4);
		test_best((Job){50, 5, 200, 100, NONE, 1, 0}, batch, 3.9);
		test_best((Job){50, 5, 200, 100, NONE, 1, -1}, batch, 3.9);
	}
	test_coverage_with_many_flips(100, 3, 30);
	test_coverage_with_many_flips(100, 12, 10);
	test_coverage_with_many_flips(1000, 20, 2);
	test_coverage_with_many_flips(1000, 30, 2);
	test_hint_is_the_result_of_no_calls();
	test_calls_mend_a_good_hint(0, 0.25);
	test_calls_mend_a_good_hint(0.1, 0.5);
	test_calls_spoil_no_hint(1000, 0.999, 0, 0);
	test_calls_spoil_no_hint(1000, 0.999, 0.1, 0);
	test_calls_spoil_no_hint(1000, 0.999, 0.02, 20);
	test_calls_spoil_no_hint(50, 0.99, 0.1, 5);
	return finish_checks();
}
