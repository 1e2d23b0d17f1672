/* Placing by the margins of stored games, in leagues that the model fits only roughly. */
#include "place/placement_table.h"

#include "core/base/portable_math.h"
#include "core/base/random.h"

#include <stdlib.h>

#define ROWS 200
#define RUNS 200
#define MOST_OPPONENTS 40
/* Each pairing has a quirk of up to this many logits, which more games do not average out. */
#define QUIRK 0.2

typedef struct League
{
	double spread; /* of the strengths, which are normal, in logits */
	int opponents;
	int games;
} League;

static double
strength_at(const League *league, double position)
{
	return -league->spread * rs_normal_quantile((position + 0.5) / (ROWS + 1));
}

static RsRowJudgment
play(const League *league, Trial *trial, int64_t row, RsRandom *random)
{
	RsRowJudgment record = trial_judgment(trial, row);
	double lag = strength_at(league, (double) row + 0.5) -
	             strength_at(league, (double) trial->gap) +
	             QUIRK * (2 * rs_random_fraction(random) - 1);

	record.wins = 0;
	for (int game = 0; game < league->games; game++)
		record.wins += rs_random_fraction(random) < 1 / (1 + rs_exp(lag));
	record.losses = league->games - record.wins;
	return record;
}

static void
expect(League league, double most_error)
{
	Table table = {.rows = ROWS, .rank_of = dense_rank};
	int32_t stride = ROWS / league.opponents;
	double error = 0;
	double coverage = 0;

	for (int run = 0; run < RUNS; run++)
	{
		RsRandom random = rs_random_from(RUNS + run);
		RsRowJudgment records[MOST_OPPONENTS];
		TestHost test;
		Trial trial;
		RsPlacementJob job;
		RsPlacement found;

		test_host_init(&test);
		trial = new_trial(&test.host, &table, run);
		job = trial_job(&trial);
		for (int at = 0; at < league.opponents; at++)
			records[at] =
			    play(&league, &trial, at * stride + rs_random_below(&random, stride), &random);
		job.comparator = (RsComparator){0};
		trial.item.stored = records;
		trial.item.stored_count = trial.item.located_count = league.opponents;
		found = place_one(&job);
		error += (double) llabs(rows_before(&table, found.place) - trial.gap) / RUNS;
		if (rows_before(&table, found.low) <= trial.gap &&
		    trial.gap <= rows_before(&table, found.high))
			coverage += 1.0 / RUNS;
		test_host_free(&test);
	}
	check(error <= most_error && coverage >= 0.88,
	      "spread %g, %d opponents, %d games each: mean error %.1f (at most %g), %.0f%% covered",
	      league.spread, league.opponents, league.games, error, most_error, 100 * coverage);
}

int
main(void)
{
	expect((League){0.5, 2, 500}, 18);
	expect((League){1.5, 2, 500}, 14);
	expect((League){1.5, 8, 10}, 14);
	expect((League){1.5, 8, 500}, 5);
	expect((League){1, MOST_OPPONENTS, 50}, 6);
	return finish_checks();
}
