/* Tables with few items and many votes on each pair. */
#include "harness.h"
#include "model/leagues.h"

#include <math.h>
#include <stdlib.h>

#define TABLES 400

/*
 * What a reference written in NumPy reaches on these same tables: Bradley-Terry with the full
 * covariance, its prior's scale integrated out on a grid, and rank intervals from 1,000 draws. The
 * dislocation of "bridge" is that of a prior which lets its two leagues differ, as ours does.
 */
static const struct
{
	double dislocation;
	double width;
} REFERENCE[LEAGUE_SHAPES] = {{0.73, 3.65}, {1.21, 4.44}, {0.28, 1.36}, {0.95, 3.66},
                              {0.47, 2.25}, {0.86, 3.93}, {1.60, 4.26}, {2.47, 11.21}};

static void
test_shape(LeagueShape shape)
{
	double dislocation = 0;
	double held = 0;
	double width = 0;
	int not_finite = 0;

	for (int seed = 1; seed <= TABLES; seed++)
	{
		TestHost memory;
		League league;
		RsJob job;
		RsRanking ranking;

		test_host_init(&memory);
		league = league_table(&memory.host, shape, seed);
		job = stored_job(&memory.host, league.items, league.votes);
		ranking = rs_rank(&job);
		for (int32_t at = 0; at < ranking.ranked; at++)
		{
			RsRankedItem row = ranking.rows[at];
			int32_t truth = league.true_rank[row.item];
			double share = 1.0 / TABLES / ranking.ranked;

			dislocation += share * abs(truth - at);
			held += share * (row.low <= truth && truth <= row.high);
			width += share * (row.high - row.low);
			not_finite += !isfinite(row.score);
		}
		test_host_free(&memory);
	}
	check(dislocation <= 1.1 * REFERENCE[shape].dislocation + 0.05 && held >= 0.93 &&
	          width <= 1.2 * REFERENCE[shape].width && not_finite == 0,
	      "%s: mean dislocation %.2f, intervals %.2f wide hold %.1f%%, %d scores are not finite",
	      league_name(shape), dislocation, width, 100 * held, not_finite);
}

/* Item i wins a share of its votes that falls with i. Returns how many rows are out of place. */
static int32_t
misplaced_in_sparse_table(int32_t items, bool ladder)
{
	TestHost memory;
	RsRandom random = rs_random_from(items);
	RsPairs votes;
	int32_t *numbering;
	RsJob job;
	RsRanking ranking;
	int32_t misplaced = 0;

	test_host_init(&memory);
	votes = (RsPairs){RS_NEW(&memory.host, RsPair, items - 1), items - 1};
	for (int32_t item = 0; item < items - 1; item++)
		votes.pairs[item] =
		    ladder ? (RsPair){item, item + 1, 70, 30, 0}
		           : (RsPair){item, items - 1, (float) (2 * items - item), (float) (1 + item), 0};
	numbering = random_numbering(&memory.host, &random, items);
	job = stored_job(&memory.host, items, renumbered_votes(&memory.host, votes, numbering, items));
	ranking = rs_rank(&job);
	for (int32_t at = 0; at < items; at++)
		misplaced += ranking.rows[at].item != numbering[at];
	check((double) memory.peak_bytes <= rs_rank_memory(&job),
	      "%d items take %.1f MB of the %.1f MB foretold", items, (double) memory.peak_bytes / 1e6,
	      rs_rank_memory(&job) / 1e6);
	test_host_free(&memory);
	return misplaced;
}

/* Each item wins 7 of 10 votes against the next: exactly, or else on average. */
static double
dislocation_on_weak_ladder(int32_t items, bool exact)
{
	TestHost memory;
	RsRandom random = rs_random_from(items);
	RsPairs votes;
	int32_t *numbering;
	RsJob job;
	RsRanking ranking;
	double sum = 0;

	test_host_init(&memory);
	votes = (RsPairs){RS_NEW(&memory.host, RsPair, items - 1), items - 1};
	for (int32_t item = 0; item < items - 1; item++)
	{
		int wins = 0;

		for (int vote = 0; vote < 10; vote++)
			wins += exact ? vote < 7 : rs_random_fraction(&random) < 0.7;
		votes.pairs[item] = (RsPair){item, item + 1, (float) wins, (float) (10 - wins), 0};
	}
	numbering = random_numbering(&memory.host, &random, items);
	job = stored_job(&memory.host, items, renumbered_votes(&memory.host, votes, numbering, items));
	ranking = rs_rank(&job);
	for (int32_t at = 0; at < items; at++)
		for (int32_t place = 0; place < items; place++)
			sum += (ranking.rows[at].item == numbering[place]) * abs(place - at);
	test_host_free(&memory);
	return sum / items;
}

int
main(void)
{
	for (int shape = 0; shape < LEAGUE_SHAPES; shape++)
		test_shape((LeagueShape) shape);
	check(misplaced_in_sparse_table(20000, false) == 0,
	      "20,000 items that met only one baseline come out in order of their records");
	check(misplaced_in_sparse_table(2000, true) == 0, "a ladder of 2,000 comes out in order");
	for (int32_t items = 30; items <= 300; items *= 10)
	{
		double sampled = dislocation_on_weak_ladder(items, false);

		check(dislocation_on_weak_ladder(items, true) == 0 && sampled < 1,
		      "a 7-3 ladder of %d comes out in order, and %.2f places off by chance", items,
		      sampled);
	}
	return finish_checks();
}
