/* Judges that tie, hedge, keep silent, or do not look at the items at all. */
#include "trial.h"

#include "core/base/random.h"

#include <math.h>
#include <stdlib.h>

#define ITEMS 1000
#define CLASS_SIZE 100

typedef double (*Answer)(const Trial *trial, int32_t shown_first, int32_t shown_second);

static int32_t
lead_of(const Trial *trial, int32_t first, int32_t second)
{
	return trial->judge.true_rank[second] - trial->judge.true_rank[first];
}

static double
pair_fraction(const Trial *trial, int32_t x, int32_t y)
{
	return rs_fraction_of(rs_hash_pair(~trial->judge.seed, RS_MIN(x, y), RS_MAX(x, y)));
}

static double
tie_neighbours(const Trial *trial, int32_t first, int32_t second)
{
	return abs(lead_of(trial, first, second)) <= 1 ? 0.5 : lead_of(trial, first, second) > 0;
}

static double
tie_classes(const Trial *trial, int32_t first, int32_t second)
{
	const int32_t *rank = trial->judge.true_rank;

	return rank[first] / CLASS_SIZE == rank[second] / CLASS_SIZE ? 0.5 : rank[first] < rank[second];
}

static double
tie_at_random(const Trial *trial, int32_t first, int32_t second)
{
	return pair_fraction(trial, first, second) < 0.2
	           ? 0.5
	           : simulated_precedes(&trial->judge, first, second);
}

static double
pass_at_random(const Trial *trial, int32_t first, int32_t second)
{
	return tie_at_random(trial, first, second) == 0.5 ? RS_NO_ANSWER
	                                                  : tie_at_random(trial, first, second);
}

static double
hedge(const Trial *trial, int32_t first, int32_t second)
{
	return simulated_precedes(&trial->judge, first, second) ? 0.55 : 0.45;
}

static double
sure_by_distance(const Trial *trial, int32_t first, int32_t second)
{
	double confidence = tanh(abs(lead_of(trial, first, second)) / 200.0) / 2;

	return 0.5 + (simulated_precedes(&trial->judge, first, second) ? confidence : -confidence);
}

static double
always_first(const Trial *trial, int32_t first, int32_t second)
{
	(void) trial;
	return first != second;
}

static double
toss_a_coin(const Trial *trial, int32_t first, int32_t second)
{
	return (pair_fraction(trial, first, second) < 0.5) == (first < second);
}

static double
keep_silent(const Trial *trial, int32_t first, int32_t second)
{
	return -always_first(trial, first, second);
}

static void
test_good_judge(const char *name, Answer answer, double error_rate, double calls, double mean)
{
	Outcome outcome = {0};
	int condemned = 0;

	for (int seed = 1; seed <= 5; seed++)
	{
		Trial trial;
		RsRanking ranking;

		trial_begin(&trial, ITEMS, error_rate, 0, seed);
		trial.answer = answer;
		ranking = rs_rank(&trial.job);
		condemned += ranking.no_better_than_chance;
		outcome_add(&outcome, &trial, ranking);
		trial_end(&trial);
	}
	check(outcome.calls <= calls && outcome.mean <= mean && outcome.coverage >= 0.9 && !condemned,
	      "%s, p = %g: %.1f calls per item (at most %g), mean dislocation %.2f (at most %g)", name,
	      error_rate, outcome.calls, calls, outcome.mean, mean);
}

static void
test_classes_come_out_whole(void)
{
	Trial trial;
	RsRanking ranking;
	int wrong = 0;

	trial_begin(&trial, ITEMS, 0, 0, 1);
	trial.answer = tie_classes;
	ranking = rs_rank(&trial.job);
	for (int32_t at = 0; at < ITEMS; at++)
		wrong += trial.judge.true_rank[ranking.rows[at].item] / CLASS_SIZE != at / CLASS_SIZE;
	check(wrong == 0 && ranking.counts.calls <= (int64_t) 10 * ITEMS,
	      "ten classes of equal items: %d are outside their class after %lld calls", wrong,
	      (long long) ranking.counts.calls);
	trial_end(&trial);
}

static void
test_useless_judge(const char *name, Answer answer, int32_t items, bool both_orders, bool condemned,
                   double calls)
{
	Trial trial;
	RsRanking ranking;
	double width = 0;

	trial_begin(&trial, items, 0, 0, 1);
	trial.answer = answer;
	trial.job.both_orders = both_orders;
	ranking = rs_rank(&trial.job);
	for (int32_t at = 0; at < items; at++)
		width += (ranking.rows[at].high - ranking.rows[at].low + 1.0) / items / items;
	check(ranking.no_better_than_chance == condemned && width >= 0.9 &&
	          (double) ranking.counts.calls <= calls * items,
	      "%s, %d items: %lld calls, intervals span %.0f%% of the ranks", name, items,
	      (long long) ranking.counts.calls, 100 * width);
	trial_end(&trial);
}

int
main(void)
{
	test_good_judge("ties neighbours", tie_neighbours, 0, 12, 0.05);
	test_good_judge("ties a fifth of all pairs", tie_at_random, 0.05, 20, 0.7);
	test_good_judge("passes on a fifth of all pairs", pass_at_random, 0.05, 20, 0.7);
	test_good_judge("never says more than 55%", hedge, 0.1, 21, 0.75);
	test_good_judge("sure only of distant pairs", sure_by_distance, 0.1, 21, 0.75);
	test_good_judge("sure only of distant pairs", sure_by_distance, 0, 10.5, 0);
	test_classes_come_out_whole();
	for (int32_t items = 10; items <= ITEMS; items *= 10)
	{
		test_useless_judge("always the first", always_first, items, false, true, 15);
		test_useless_judge("always the first, both orders", always_first, items, true, true, 15);
		test_useless_judge("never answers", keep_silent, items, false, false, 15);
	}
	test_useless_judge("tosses a coin", toss_a_coin, ITEMS, false, true, 50);
	return finish_checks();
}
