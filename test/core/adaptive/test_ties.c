/* Judges that tie what they cannot tell apart, and one whose probabilities lean to a side. */
#include "trial.h"

#include <math.h>
#include <stdlib.h>

#define LEADERS 3
#define TOO_CLOSE 3

static double
tell_only_leaders(const Trial *trial, int32_t first, int32_t second)
{
	const int32_t *rank = trial->judge.true_rank;

	return 0.5 + ((rank[first] < LEADERS) - (rank[second] < LEADERS)) / 2.0;
}

static void
test_tied_leaders(int32_t items, int32_t top_k, int32_t batch_size)
{
	int wrong = 0;
	int wide = 0;

	for (int seed = 1; seed <= 10; seed++)
	{
		Trial trial;
		RsRanking ranking;

		trial_begin(&trial, items, 0, 0, seed);
		trial.answer = tell_only_leaders;
		trial.job.top_k = top_k;
		trial_take_batches(&trial, batch_size);
		ranking = rs_rank(&trial.job);
		for (int32_t at = 0; at < top_k; at++)
		{
			RsRankedItem row = ranking.rows[at];

			wrong += trial.judge.true_rank[row.item] >= LEADERS || !isfinite(row.score) ||
			         row.low > 0 || row.high < LEADERS - 1;
			wide += row.high >= LEADERS;
		}
		trial_end(&trial);
	}
	/* Where the ties leave the rest of the order unproved, an interval may be wider. */
	check(wrong == 0 && wide <= top_k,
	      "three tied leaders of %d, top_k %d, batches of %d: %d rows are wrong, %d too wide",
	      items, top_k, batch_size, wrong, wide);
}

static double
tie_close_items(const Trial *trial, int32_t first, int32_t second)
{
	int32_t lead = trial->judge.true_rank[second] - trial->judge.true_rank[first];

	return abs(lead) <= TOO_CLOSE ? 0.5 : lead > 0;
}

/* Such ties form chains, whose ends are far from equal. */
static void
test_ties_that_do_not_chain(int32_t batch_size)
{
	int overtaken = 0;

	for (int seed = 0; seed < 200; seed++)
	{
		int32_t items = seed % 100 == 0 ? 200 : 5 + seed % 20;
		int32_t worst_so_far = 0;
		Trial trial;
		RsRanking ranking;

		trial_begin(&trial, items, 0, 0, seed);
		trial.answer = tie_close_items;
		trial_take_batches(&trial, batch_size);
		ranking = rs_rank(&trial.job);
		for (int32_t at = 0; at < items; at++)
		{
			int32_t truth = trial.judge.true_rank[ranking.rows[at].item];

			overtaken += worst_so_far - truth > TOO_CLOSE;
			worst_so_far = RS_MAX(worst_so_far, truth);
		}
		trial_end(&trial);
	}
	check(overtaken == 0, "close items tie, batches of %d: %d come after one that they would beat",
	      batch_size, overtaken);
}

static double
lean_to_the_first(const Trial *trial, int32_t first, int32_t second)
{
	const int32_t *rank = trial->judge.true_rank;

	return 0.7 + 0.2 * (rank[second] - rank[first]) / trial->judge.items;
}

static void
test_both_orders_average(int32_t batch_size)
{
	int wrong = 0;

	for (int32_t items = 2; items <= 60; items++)
	{
		Trial trial;
		RsRanking ranking;

		trial_begin(&trial, items, 0, 0, items);
		trial.answer = lean_to_the_first;
		trial.job.both_orders = true;
		trial_take_batches(&trial, batch_size);
		ranking = rs_rank(&trial.job);
		wrong += ranking.no_better_than_chance;
		for (int32_t at = 0; at < items; at++)
			wrong += trial.judge.true_rank[ranking.rows[at].item] != at;
		trial_end(&trial);
	}
	check(wrong == 0, "both orders cancel a lean, batches of %d: %d rows are misplaced", batch_size,
	      wrong);
}

/* In both orders, a strong bias ties most close pairs. The fit must not take that for noise. */
static void
test_mostly_ties(void)
{
	Outcome outcome = {0};

	for (int seed = 1; seed <= 20; seed++)
	{
		Trial trial;

		trial_begin_biased(&trial, 100, 2, seed);
		trial.job.both_orders = true;
		trial.job.max_comparisons = 1000;
		outcome_add(&outcome, &trial, rs_rank(&trial.job));
		trial_end(&trial);
	}
	check(outcome.mean <= 6.1 && outcome.coverage >= 0.9,
	      "100 items, side bias 2, both orders: 10 calls each leave %.2f (at most 6.1)",
	      outcome.mean);
}

int
main(void)
{
	for (int32_t batch_size = 0; batch_size <= 64; batch_size += 64)
	{
		test_tied_leaders(50, 1, batch_size);
		test_tied_leaders(100, 3, batch_size);
		test_tied_leaders(300, 2, batch_size);
		test_ties_that_do_not_chain(batch_size);
		test_both_orders_average(batch_size);
	}
	test_mostly_ties();
	return finish_checks();
}
