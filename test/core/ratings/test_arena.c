/* An arena's next battles against pairs at random, and how often a lead is claimed falsely. */
#include <math.h>

#include "core/base/portable_math.h"
#include "core/ratings/battles.h"
#include "core/ratings/leads.h"
#include "harness.h"
#include "ratings/ballots.h"

#define ITEMS 30
#define ROUND 50

typedef struct Arena
{
	RsRandom random;
	double strengths[ITEMS];
	double wins[ITEMS][ITEMS];
} Arena;

static double
normal(RsRandom *random)
{
	return rs_normal_quantile(RS_MAX(rs_random_fraction(random), 1e-12));
}

static void
play(Arena *arena, int32_t a, int32_t b)
{
	bool won =
	    rs_random_fraction(&arena->random) < win_chance(arena->strengths[a] - arena->strengths[b]);

	arena->wins[won ? a : b][won ? b : a]++;
}

static Rated
rate_arena(RsHost *host, const Arena *arena)
{
	RsSumTable sums = rs_vote_sums_create(host, 0);

	for (int32_t a = 0; a < ITEMS; a++)
		for (int32_t b = 0; b < ITEMS; b++)
			if (arena->wins[a][b] > 0)
				rs_vote_sums_add(&sums, (RsVoteKey){.a = a, .b = b}, NULL, 1, arena->wins[a][b]);
	return rate_votes(&sums, ITEMS, false);
}

static void
play_battles(Arena *arena, int32_t count)
{
	TestHost memory;
	int32_t rated_as[ITEMS];
	Rated rated;
	RsBatch battles;

	test_host_init(&memory);
	rated = rate_arena(&memory.host, arena);
	for (int32_t item = 0; item < ITEMS; item++)
		rated_as[item] = RS_UNRATED;
	for (int32_t item = 0; item < rated.table.items.count; item++)
		rated_as[rated.table.items.keys[item]] = item;
	battles = rs_next_battles(&(RsArena){.host = &memory.host,
	                                     .ratings = &rated.ratings,
	                                     .votes = rs_record_weight(rated.table.total),
	                                     .contenders = ITEMS,
	                                     .rated_as = rated_as,
	                                     .seed = rs_random_bits(&arena->random)},
	                          count);
	for (int32_t at = 0; at < battles.count; at++)
		play(arena, battles.questions[at].items[0], battles.questions[at].items[1]);
	test_host_free(&memory);
}

typedef struct Season
{
	int32_t newcomers; /* if there are any, the other pairs have met 85 times */
	int32_t votes;
	int runs;
} Season;

/* Returns the mean width of the rank intervals. A `round` of 0 is pairs at random. */
static double
run_season(Season season, int32_t round, Coverage *ranks)
{
	double width = 0;

	for (int run = 0; run < season.runs; run++)
	{
		Arena arena = {.random = rs_random_from(run)};
		Coverage strengths = {0};
		TestHost memory;
		Rated rated;

		for (int32_t item = 0; item < ITEMS; item++)
			arena.strengths[item] = 0.8 * normal(&arena.random);
		for (int32_t a = season.newcomers; a < ITEMS && season.newcomers > 0; a++)
			for (int32_t vote = 0; vote < 85 * (ITEMS - 1 - a); vote++)
				play(&arena, a, a + 1 + vote / 85);
		for (int32_t votes = 0; votes < season.votes; votes += RS_MAX(round, 1))
		{
			int32_t a = rs_random_below(&arena.random, ITEMS);

			if (round > 0)
				play_battles(&arena, round);
			else
				play(&arena, a, (a + 1 + rs_random_below(&arena.random, ITEMS - 1)) % ITEMS);
		}
		test_host_init(&memory);
		rated = rate_arena(&memory.host, &arena);
		cover_items(&rated, arena.strengths, &strengths, ranks);
		for (int32_t at = 0; at < rated.table.items.count; at++)
			width += rated.ratings.rows[at].high - rated.ratings.rows[at].low;
		test_host_free(&memory);
	}
	return width / ITEMS / season.runs;
}

static void
test_season(Season season, int32_t round, double wanted)
{
	Coverage ranks = {0};
	double share = run_season(season, round, &ranks) / run_season(season, 0, &(Coverage){0});

	check(share <= wanted && share_held(ranks) >= 0.93,
	      "%d newcomers, %d votes in rounds of %d: %.3f of the width at random, %.3f held",
	      season.newcomers, season.votes, round, share, share_held(ranks));
}

typedef struct Match
{
	int32_t items;
	int32_t clusters; /* 0: each vote stands alone */
	int32_t votes;
	double draws;
	double taste; /* the deviation of a cluster's liking for an item, in log-odds */
} Match;

/* Whether items 0 and 1, which are level like the rest, are said to differ. */
static bool
claims_a_lead(Match match, uint64_t seed)
{
	RsRandom random = rs_random_from(seed);
	TestHost memory;
	RsSumTable sums;
	RsSumTable by_cluster;
	Rated rated;
	RsLead lead;

	test_host_init(&memory);
	sums = rs_vote_sums_create(&memory.host, 0);
	by_cluster = rs_vote_sums_create(&memory.host, 0);
	for (int32_t vote = 0; vote < match.votes; vote++)
	{
		int32_t cluster = rs_random_below(&random, match.clusters);
		int32_t a = vote % match.items;
		int32_t b = (a + 1 + rs_random_below(&random, match.items - 1)) % match.items;
		RsRandom liking[] = {{rs_hash_pair(seed, cluster, a)}, {rs_hash_pair(seed, cluster, b)}};
		double chance = win_chance(match.taste * (normal(&liking[0]) - normal(&liking[1])));
		double result = rs_random_fraction(&random) < chance;

		if (rs_random_fraction(&random) < match.draws)
			result = 0.5;
		rs_vote_sums_add(&sums, (RsVoteKey){0, 0, a, b}, NULL, result, 1);
		rs_vote_sums_add(&by_cluster, (RsVoteKey){cluster, 0, a, b}, NULL, result, 1);
	}
	rated = rate_votes(&sums, match.items, false);
	rs_sum_table_finish(&by_cluster);
	lead = rs_lead(&rated.table, &rated.ratings,
	               rs_measure_scatter(&rated.table, &rated.ratings, &by_cluster,
	                                  rated.table.items.keys, match.clusters > 0),
	               0, 1);
	test_host_free(&memory);
	return lead.points.low > 0 || lead.points.high < 0;
}

static void
test_level_items(Match match)
{
	const int runs = 2000;
	double claims = 0;

	for (int run = 0; run < runs; run++)
		claims += claims_a_lead(match, run);
	check(claims <= 0.07 * runs,
	      "%d level items, %d votes, %.0f%% draws, %d clusters: %.1f%% claim a lead", match.items,
	      match.votes, 100 * match.draws, match.clusters, 100 * claims / runs);
}

int
main(void)
{
	static const Match matches[] = {{2, 0, 400, 0, 0},    {2, 0, 40, 0.9, 0}, {2, 0, 1000, 0.9, 0},
	                                {5, 0, 600, 0.8, 0},  {2, 1, 300, 0, 1},  {2, 2, 300, 0, 1},
	                                {2, 3, 300, 0, 1},    {5, 5, 600, 0, 1},  {5, 12, 600, 0, 1},
	                                {2, 100, 600, 0.5, 1}};

	for (size_t at = 0; at < sizeof(matches) / sizeof(matches[0]); at++)
		test_level_items(matches[at]);
	test_season((Season){0, 5000, 40}, ROUND, 0.9);
	test_season((Season){3, 500, 60}, ROUND, 0.8);
	test_season((Season){3, 500, 20}, 1, 0.8);
	test_season((Season){3, 2000, 40}, ROUND, 0.8);
	return finish_checks();
}
