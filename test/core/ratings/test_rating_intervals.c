/* The 95% intervals of ratings and effects hold the truth about that often. */
#include "harness.h"
#include "joint/random_votes.h"
#include "ratings/ballots.h"

#include <math.h>

#define EFFECTS 2

/* In log-odds: for being shown first, and for each unit of length. */
static const double PLANTED[EFFECTS] = {0.4, 0.005};

typedef struct Conditions
{
	const char *name;
	bool effects;
	double ties; /* their share between equals */
} Conditions;

typedef struct Trial
{
	Conditions conditions;
	RsRandom random;
	Coverage ratings;
	Coverage ranks;
	Coverage effects[EFFECTS];
} Trial;

/* Its mean is `chance`, with or without ties. */
static double
draw_result(Trial *trial, double chance)
{
	double tie = trial->conditions.ties * 4 * chance * (1 - chance);
	double draw = rs_random_fraction(&trial->random);

	return draw < tie ? 0.5 : draw < chance + tie / 2;
}

/* Some items write longer answers, so a fit that left the length out would overrate them. */
static double
usual_length(int32_t item)
{
	return 100.0 * (item % 3);
}

static void
vote(Trial *trial, RsSumTable *sums, const double *strengths, int32_t one, int32_t other)
{
	bool turned = rs_random_below(&trial->random, 2);
	RsVoteKey key = {.a = turned ? other : one, .b = turned ? one : other};
	double lead = strengths[key.a] - strengths[key.b];
	double covariates[EFFECTS] = {1, 0};

	if (trial->conditions.effects)
	{
		covariates[1] = usual_length(key.a) - usual_length(key.b) +
		                50 * round(2 * random_normal(&trial->random));
		lead += PLANTED[0] + PLANTED[1] * covariates[1];
	}
	rs_vote_sums_add(sums, key, covariates, draw_result(trial, win_chance(lead)), 1);
}

static void
rate_league(Trial *trial, RsHost *host, const League *league)
{
	RsSumTable sums = rs_vote_sums_create(host, trial->conditions.effects ? EFFECTS : 0);
	Rated rated;

	for (size_t row = 0; row < league->votes.count; row++)
	{
		RsPair pair = league->votes.pairs[row];

		for (int left = (int) (pair.a_wins + pair.b_wins); left > 0; left--)
			vote(trial, &sums, league->strength, pair.a, pair.b);
	}
	rated = rate_votes(&sums, league->items, false);
	cover_items(&rated, league->strength, &trial->ratings, &trial->ranks);
	for (int effect = 0; effect < EFFECTS && trial->conditions.effects; effect++)
		cover(&trial->effects[effect], RS_POINTS_PER_LOG_ODDS * PLANTED[effect],
		      rated.ratings.effects[effect].low, rated.ratings.effects[effect].high);
}

static void
check_share(const Trial *trial, const char *shape, const char *what, Coverage coverage, double most)
{
	double share = share_held(coverage);

	check(share >= 0.9 && share <= most, "%s, %s: %.1f%% of %s are held", shape,
	      trial->conditions.name, 100 * share, what);
}

static void
check_trial(const Trial *trial, const char *shape, double most)
{
	check_share(trial, shape, "ratings", trial->ratings, most);
	/* Places are whole numbers, so their intervals hold more than they must. */
	check_share(trial, shape, "ranks", trial->ranks, 1);
}

static void
test_shape(LeagueShape shape, Conditions conditions)
{
	Trial trial = {.conditions = conditions, .random = rs_random_from(shape)};
	TestHost test;

	test_host_init(&test);
	for (uint64_t seed = 0; seed < 300; seed++)
	{
		League league = league_table(&test.host, shape, seed);

		rate_league(&trial, &test.host, &league);
		test_host_free(&test);
	}
	/* Newcomers get the least scale of the prior, which is wider than this field. */
	check_trial(&trial, league_name(shape), shape == LEAGUE_NEWCOMERS ? 0.999 : 0.99);
	if (conditions.effects)
	{
		check_share(&trial, league_name(shape), "sides' effects", trial.effects[0], 0.99);
		check_share(&trial, league_name(shape), "lengths' effects", trial.effects[1], 0.99);
	}
}

/* Single votes on random pairs. */
static void
test_sparse(const char *name, int32_t items, int32_t votes_per_item, Conditions conditions)
{
	Trial trial = {.conditions = conditions, .random = rs_random_from(items)};
	TestHost test;

	test_host_init(&test);
	while (trial.ratings.cases < 5000)
	{
		League league = random_votes(&test.host, &trial.random, items, votes_per_item, 1.5, 0);

		rate_league(&trial, &test.host, &league);
		test_host_free(&test);
	}
	check_trial(&trial, name, 0.99);
}

int
main(void)
{
	static const Conditions all[] = {
	    {"plain", false, 0}, {"ties", false, 0.4}, {"effects", true, 0}};

	for (size_t at = 0; at < sizeof(all) / sizeof(*all); at++)
	{
		for (LeagueShape shape = 0; shape < LEAGUE_SHAPES; shape++)
			test_shape(shape, all[at]);
		test_sparse("100 items with 3 votes each", 100, 3, all[at]);
		test_sparse("2,500 items with 3 votes each", 2500, 3, all[at]);
		test_sparse("2,500 items with 20 votes each", 2500, 20, all[at]);
	}
	return finish_checks();
}
