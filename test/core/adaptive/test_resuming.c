/* Work that carries on from stored judgments: second runs, new items, and rounds of next pairs. */
#include "trial.h"

static void
test_new_items(double error_rate, int32_t batch_size)
{
	size_t idle_calls = 0;
	size_t new_calls = 0;
	size_t repeats = 0;
	Outcome outcome = {0};

	for (int seed = 1; seed <= 10; seed++)
	{
		Trial trial;
		size_t settled;

		trial_begin(&trial, 1010, error_rate, 0, seed);
		trial_take_batches(&trial, batch_size);
		trial.job.items = 1000;
		rs_rank(&trial.job);
		trial_store(&trial);
		settled = trial.log.count;
		rs_rank(&trial.job);
		trial_store(&trial);
		idle_calls += trial.log.count - settled;
		settled = trial.log.count;
		trial.job.items = 1010;
		outcome_add(&outcome, &trial, rs_rank(&trial.job));
		new_calls += trial.log.count - settled;
		repeats += trial_store(&trial);
		trial_end(&trial);
	}
	check(idle_calls <= (error_rate > 0 ? 20 : 0), "p = %g: ten second runs make %zu calls in all",
	      error_rate, idle_calls);
	check(new_calls <= 6000 && outcome.mean <= 7.5 * error_rate && repeats == 0,
	      "p = %g: a new item costs %.1f calls (at most 60), and leaves a mean dislocation of %.2f",
	      error_rate, (double) new_calls / 100, outcome.mean);
}

static void
test_interruptions(void)
{
	Outcome outcome = {0};
	size_t repeats = 0;

	for (int seed = 1; seed <= 10; seed++)
	{
		Trial trial;
		RsRanking ranking;

		trial_begin(&trial, 1000, 0.1, 0, seed);
		trial.calls_per_run = 3000;
		do
		{
			repeats += trial_store(&trial);
			ranking = rs_rank(&trial.job);
		} while (ranking.counts.calls == 3000);
		outcome_add(&outcome, &trial, ranking);
		trial_end(&trial);
	}
	check(outcome.calls <= 22 && outcome.mean <= 0.75 && repeats == 0,
	      "stopped every 3,000 calls, a sort takes %.1f per item in all and ends at %.2f",
	      outcome.calls, outcome.mean);
}

/* Returns how many rounds had pairs. *busiest is the most that one item had in a round. */
static int
play_rounds(Trial *trial, int max_rounds, int *busiest)
{
	int32_t items = trial->judge.items;
	int *turns = RS_NEW(&trial->memory.host, int, items);

	for (int round = 0; round < max_rounds; round++)
	{
		RsBatch pairs;

		trial_store(trial);
		pairs = rs_next_pairs(&trial->job, items);
		if (pairs.count == 0)
			return round;
		for (int32_t item = 0; item < items; item++)
			turns[item] = 0;
		for (int32_t i = 0; i < pairs.count; i++)
		{
			int first = ++turns[pairs.questions[i].items[0]];
			int second = ++turns[pairs.questions[i].items[1]];

			*busiest = RS_MAX(*busiest, RS_MAX(first, second));
			trial_ask(trial, pairs.questions[i].items[0], pairs.questions[i].items[1]);
		}
	}
	return max_rounds;
}

static void
test_rounds(double error_rate, double blur, int rounds, double limit, bool must_end)
{
	Outcome outcome = {0};
	size_t repeats = 0;
	int busiest = 0;
	int longest = 0;

	for (int seed = 1; seed <= 5; seed++)
	{
		Trial trial;
		int played;

		trial_begin(&trial, 1000, error_rate, blur, seed);
		played = play_rounds(&trial, rounds, &busiest);
		outcome_add(&outcome, &trial, trial_rank_stored(&trial));
		played += must_end ? play_rounds(&trial, 100, &busiest) : 0;
		longest = RS_MAX(longest, played);
		repeats += trial_store(&trial);
		trial_end(&trial);
	}
	check(outcome.mean <= limit,
	      "p = %g, blur %g: %d rounds, %.1f pairs per item, leave %.2f (at most %g)", error_rate,
	      blur, rounds, outcome.calls, outcome.mean, limit);
	check(repeats == 0 && busiest <= 4,
	      "no pair comes twice, and an item has at most %d in a round", busiest);
	if (must_end)
		check(longest <= 60, "the rounds end by themselves, after at most %d", longest);
}

static void
test_rounds_for_top_k(void)
{
	Outcome outcome = {0};
	int busiest = 0;

	for (int seed = 1; seed <= 10; seed++)
	{
		Trial trial;

		trial_begin(&trial, 2000, 0.1, 0, seed);
		trial.job.top_k = 10;
		play_rounds(&trial, 100, &busiest);
		outcome_add(&outcome, &trial, trial_rank_stored(&trial));
		trial_end(&trial);
	}
	check(outcome.calls <= 8 && outcome.top_found >= 9,
	      "rounds find %.1f of the top 10 of 2,000 with %.1f pairs per item", outcome.top_found,
	      outcome.calls);
}

int
main(void)
{
	test_new_items(0, 0);
	test_new_items(0.1, 0);
	test_new_items(0, 64);
	test_new_items(0.1, 1000);
	test_interruptions();
	test_rounds(0.1, 0, 30, 0.85, true);
	test_rounds(0, 0, 30, 0, true);
	test_rounds(0.02, 50, 20, 18, false);
	test_rounds_for_top_k();
	return finish_checks();
}
