/* Tight caps, short lists, biased judges and input orders, one pair at a time and in batches. */
#include "trial.h"

#include <math.h>

#define BATCH_SIZE 64
#define NONE NAN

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

static Outcome
run(Job job, int32_t batch_size)
{
	Outcome outcome = {0};

	for (int seed = 1; seed <= job.seeds; seed++)
	{
		Trial trial;

		if (isnan(job.error_rate))
			trial_begin_biased(&trial, job.items, job.side_bias, seed);
		else
			trial_begin(&trial, job.items, job.error_rate, 0, seed);
		if (!isnan(job.hint))
			trial_give_hint(&trial, job.hint);
		trial_take_batches(&trial, batch_size);
		trial.job.top_k = job.top_k;
		trial.job.max_comparisons = job.calls;
		outcome_add(&outcome, &trial, rs_rank(&trial.job));
		trial_end(&trial);
	}
	return outcome;
}

static void
test_order(Job job, int32_t batch_size, double mean, double max)
{
	Outcome outcome = run(job, batch_size);

	check(
	    outcome.mean <= mean && outcome.max <= max && outcome.coverage >= 0.9,
	    "%d items, %lld calls, batches of %d: mean dislocation %.2f (at most %g), max %.0f (at most %g), intervals hold %.1f%%",
	    job.items, (long long) job.calls, batch_size, outcome.mean, mean, outcome.max, max,
	    100 * outcome.coverage);
}

static void
test_best(Job job, int32_t batch_size, double found)
{
	Outcome outcome = run(job, batch_size);

	check(
	    outcome.top_found >= found && outcome.coverage >= 0.9,
	    "best %d of %d, %lld calls, hint %g, batches of %d: %.2f found (at least %g), intervals hold %.1f%%",
	    job.top_k, job.items, (long long) job.calls, job.hint, batch_size, outcome.top_found, found,
	    100 * outcome.coverage);
}

static void
test_coverage_with_many_flips(int32_t items, int64_t per_item, int seeds)
{
	Outcome outcome = run((Job){items, 0, per_item * items, seeds, 0.3, 0, NONE}, 0);

	check(outcome.coverage >= 0.9, "%d items, p = 0.3, %lld calls each: intervals hold %.1f%%",
	      items, (long long) per_item, 100 * outcome.coverage);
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
		test_best((Job){50, 5, 100, 60, NONE, 1, NONE}, batch, 3.4);
		test_best((Job){50, 5, 200, 100, NONE, 1, NONE}, batch, 3.9);
		test_best((Job){50, 5, 50, 60, NONE, 1, 0.8}, batch, 3.2);
		test_best((Job){50, 5, 100, 60, NONE, 1, 0.8}, batch, 3.7);
		test_best((Job){50, 5, 200, 100, NONE, 1, 0.8}, batch, 4.0);
		test_best((Job){50, 5, 50, 200, NONE, 1, 0}, batch, 2.4);
		test_best((Job){50, 5, 100, 60, NONE, 1, 0}, batch, 3.4);
		test_best((Job){50, 5, 200, 100, NONE, 1, 0}, batch, 3.9);
		test_best((Job){50, 5, 200, 100, NONE, 1, -1}, batch, 3.9);
	}
	test_coverage_with_many_flips(100, 3, 30);
	test_coverage_with_many_flips(100, 12, 10);
	test_coverage_with_many_flips(1000, 20, 2);
	test_coverage_with_many_flips(1000, 30, 2);
	test_hint_is_the_result_of_no_calls();
	return finish_checks();
}
