/* Judges that take many pairs at once: waits, calls, and pairs that come back without a row. */
#include "trial.h"

#include "core/base/random.h"

#include <math.h>

typedef struct Limits
{
	double waits;
	double calls;
	double mean;
	double max;
} Limits;

static void
test_sort(int32_t items, int32_t batch_size, int seeds, Limits limits)
{
	Outcome outcome = {0};
	int32_t largest = 0;
	size_t repeats = 0;
	int64_t idle_calls = 0;

	for (int seed = 1; seed <= seeds; seed++)
	{
		Trial trial;

		trial_begin(&trial, items, 0.1, 0, seed);
		trial_take_batches(&trial, batch_size);
		outcome_add(&outcome, &trial, rs_rank(&trial.job));
		largest = RS_MAX(largest, trial.largest_batch);
		repeats += trial_store(&trial);
		idle_calls += rs_rank(&trial.job).counts.calls;
		trial_end(&trial);
	}
	check(outcome.waits <= limits.waits && outcome.calls <= limits.calls && largest <= batch_size,
	      "%d items in batches of %d: %.0f waits (at most %g), %.1f calls per item (at most %g)",
	      items, batch_size, outcome.waits, limits.waits, outcome.calls, limits.calls);
	check(outcome.mean <= limits.mean && outcome.max <= limits.max,
	      "they leave a mean dislocation of %.2f (at most %g) and a max of %.1f (at most %g)",
	      outcome.mean, limits.mean, outcome.max, limits.max);
	check_coverage(outcome, "in batches");
	check(repeats == 0 && idle_calls <= items * seeds / 100,
	      "no pair comes twice, and second runs make %lld calls in all", (long long) idle_calls);
}

static void
test_exact(int32_t batch_size, int32_t top_k, int32_t most_items)
{
	int wrong = 0;
	double dearest = 0;

	for (int32_t items = 0; items <= most_items; items += 1 + items / 4)
	{
		Trial trial;
		RsRanking ranking;

		trial_begin(&trial, items, 0, 0, items);
		trial_take_batches(&trial, batch_size);
		trial.job.top_k = top_k;
		trial.job.both_orders = items % 3 == 0;
		ranking = rs_rank(&trial.job);
		for (int32_t at = 0; at < RS_MIN(items, top_k > 0 ? top_k : items); at++)
			wrong += trial.judge.true_rank[ranking.rows[at].item] != at;
		dearest = RS_MAX(dearest, (double) (ranking.counts.calls >> trial.job.both_orders) /
		                              ((items + 1) * log2(items + 2)));
		trial_end(&trial);
	}
	check(
	    wrong == 0 && dearest <= 1.3,
	    "no errors, batches of %d, top_k %d: %d rows are misplaced, after at most %.2f n log n pairs",
	    batch_size, top_k, wrong, dearest);
}

/* More items than rounds are used for. */
static void
test_searches_side_by_side(double error_rate, double cap, double mean)
{
	Trial trial;
	Outcome outcome = {0};

	trial_begin(&trial, 12000, error_rate, 0, 1);
	trial_take_batches(&trial, 16);
	trial.job.max_comparisons = (int64_t) (cap * 12000);
	outcome_add(&outcome, &trial, rs_rank(&trial.job));
	check(outcome.mean <= mean && outcome.calls <= cap && trial_store(&trial) == 0 &&
	          outcome.waits <= 1.1 * outcome.calls * 12000 / 16,
	      "12,000 items, p = %g: %.1f calls per item in %.0f batches of 16 leave %.2f (at most %g)",
	      error_rate, outcome.calls, outcome.waits, outcome.mean, mean);
	trial_end(&trial);
}

static double
skip_the_same_fifth(const Trial *trial, int32_t first, int32_t second)
{
	return rs_hash_pair(0, first, second) % 5 == 0
	           ? RS_PASSED_OVER
	           : simulated_precedes(&trial->judge, first, second);
}

static double
skip_any_fifth(const Trial *trial, int32_t first, int32_t second)
{
	return rs_hash_pair(trial->waits, first, second) % 5 == 0
	           ? RS_PASSED_OVER
	           : simulated_precedes(&trial->judge, first, second);
}

static void
test_pairs_passed_over(bool always_the_same, double mean)
{
	Outcome outcome = {0};
	size_t repeats = 0;

	for (int seed = 1; seed <= 60; seed++)
	{
		Trial trial;

		trial_begin(&trial, 10 + 2 * seed, 0, 0, seed);
		trial.answer = always_the_same ? skip_the_same_fifth : skip_any_fifth;
		trial_take_batches(&trial, 64);
		outcome_add(&outcome, &trial, rs_rank(&trial.job));
		repeats += trial_store(&trial);
		trial_end(&trial);
	}
	check(repeats == 0 && outcome.mean <= mean,
	      "a fifth of the pairs get no row: %.1f answers per item leave %.2f (at most %g)",
	      outcome.calls, outcome.mean, mean);
}

static double
keep_silent(const Trial *trial, int32_t first, int32_t second)
{
	(void) trial;
	return first == second ? 0.5 : RS_NO_ANSWER;
}

static void
test_silence(int32_t items, int32_t batch_size)
{
	Trial trial;
	RsRanking first;
	RsRanking second;

	trial_begin(&trial, items, 0, 0, 1);
	trial.answer = keep_silent;
	trial_take_batches(&trial, batch_size);
	first = rs_rank(&trial.job);
	trial_store(&trial);
	second = rs_rank(&trial.job);
	check(first.stop == RS_STOPPED_BY_SILENCE && second.stop == RS_STOPPED_BY_SILENCE &&
	          first.counts.calls <= 80 && second.counts.calls <= 8,
	      "%d items, batches of %d: a judge that never answers is paid %lld times, and then %lld",
	      items, batch_size, (long long) first.counts.calls, (long long) second.counts.calls);
	trial_end(&trial);
}

int
main(void)
{
	test_sort(1000, 64, 30, (Limits){330, 19, 0.75, 12});
	test_sort(1000, 1000, 10, (Limits){36, 21.5, 0.75, 12});
	test_exact(2, 0, 200);
	test_exact(64, 0, 1000);
	test_exact(100000, 0, 1000);
	test_exact(64, 1, 1000);
	test_exact(64, 7, 1000);
	test_searches_side_by_side(0, 20, 0);
	test_searches_side_by_side(0.1, 40, 0.75);
	test_searches_side_by_side(0.1, 20, 5);
	test_pairs_passed_over(false, 0.02);
	test_pairs_passed_over(true, 0.3);
	test_silence(42, 0);
	test_silence(42, 64);
	test_silence(20000, 0);
	test_silence(20000, 64);
	test_silence(20000, 1000);
	return finish_checks();
}
