/* Learning the judges' reliabilities is about as good as knowing whom to leave out. */
#include "harness.h"
#include "model/leagues.h"
#include "ratings/ballots.h"

#include <math.h>

typedef struct Crowd
{
	const char *name;
	int32_t items;
	int32_t judges;
	int32_t votes_per_judge;
	int32_t at_random; /* the first judges */
	int32_t reversed;  /* the next */
	int tables;
} Crowd;

typedef struct Outcome
{
	/* Mean dislocations. */
	double trusting;
	double learning;
	double honest_only;
	Coverage ratings;
	Coverage ranks;
	Coverage reliabilities;
	Coverage bad_before_honest; /* pairs of a bad and an honest judge, in the right order */
} Outcome;

static double
reliability_of(const Crowd *crowd, int32_t judge)
{
	return judge < crowd->at_random ? 0 : judge < crowd->at_random + crowd->reversed ? -1 : 1;
}

static Rated
rate_crowd(RsHost *host, const Crowd *crowd, const double *strengths, RsRandom random,
           bool honest_only, bool learns)
{
	RsSumTable sums = rs_vote_sums_create(host, 0);

	for (int32_t vote = 0; vote < crowd->judges * crowd->votes_per_judge; vote++)
	{
		int32_t judge = vote % crowd->judges;
		int32_t a = rs_random_below(&random, crowd->items);
		int32_t b = (a + 1 + rs_random_below(&random, crowd->items - 1)) % crowd->items;
		double edge = win_chance(strengths[a] - strengths[b]) - 0.5;
		bool won = rs_random_fraction(&random) < 0.5 + reliability_of(crowd, judge) * edge;

		if (!honest_only || reliability_of(crowd, judge) == 1)
			rs_vote_sums_add(&sums, (RsVoteKey){0, learns ? judge : 0, a, b}, NULL, won, 1);
	}
	return rate_votes(&sums, RS_MAX(crowd->items, crowd->judges), learns);
}

static void
cover_judges(const Crowd *crowd, const RsEstimatedValue *learnt, Outcome *outcome)
{
	int32_t bad = crowd->at_random + crowd->reversed;

	for (int32_t judge = 0; judge < crowd->judges; judge++)
	{
		cover(&outcome->reliabilities, reliability_of(crowd, judge), learnt[judge].low,
		      learnt[judge].high);
		for (int32_t honest = bad; honest < crowd->judges && judge < bad; honest++)
			cover(&outcome->bad_before_honest, learnt[judge].value, -1, learnt[honest].value);
	}
}

static Outcome
outcome_of(const Crowd *crowd)
{
	Outcome outcome = {0};
	TestHost test;

	test_host_init(&test);
	for (int table = 0; table < crowd->tables; table++)
	{
		RsRandom random = rs_random_from(rs_hash_pair(table, crowd->judges, crowd->at_random));
		double *strengths = RS_NEW(&test.host, double, crowd->items);
		Rated rated;

		for (int32_t item = 0; item < crowd->items; item++)
			strengths[item] = 2 * random_normal(&random);
		rated = rate_crowd(&test.host, crowd, strengths, random, false, false);
		outcome.trusting += mean_dislocation(&rated, strengths) / crowd->tables;
		rated = rate_crowd(&test.host, crowd, strengths, random, true, false);
		outcome.honest_only += mean_dislocation(&rated, strengths) / crowd->tables;
		rated = rate_crowd(&test.host, crowd, strengths, random, false, true);
		outcome.learning += mean_dislocation(&rated, strengths) / crowd->tables;
		cover_items(&rated, strengths, &outcome.ratings, &outcome.ranks);
		cover_judges(crowd, rated.ratings.reliabilities, &outcome);
		test_host_free(&test);
	}
	return outcome;
}

/* `most` is the dislocation allowed, as a multiple of that with the honest judges alone. */
static Outcome
test_crowd(Crowd crowd, double most)
{
	Outcome outcome = outcome_of(&crowd);

	check(outcome.learning <= most * outcome.honest_only,
	      "%s: %.2f places off, against %.2f with the honest alone and %.2f trusting all",
	      crowd.name, outcome.learning, outcome.honest_only, outcome.trusting);
	check(share_held(outcome.ratings) >= 0.9 && share_held(outcome.ranks) >= 0.9,
	      "%s: %.1f%% of ratings and %.1f%% of ranks are held", crowd.name,
	      100 * share_held(outcome.ratings), 100 * share_held(outcome.ranks));
	check(share_held(outcome.reliabilities) >= 0.9, "%s: %.1f%% of reliabilities are held",
	      crowd.name, 100 * share_held(outcome.reliabilities));
	return outcome;
}

static void
test_bad_judges(Crowd crowd)
{
	double share = share_held(test_crowd(crowd, 1.08).bad_before_honest);

	check(share >= 0.999, "%s: a bad judge comes after an honest one %.2f%% of the time",
	      crowd.name, 100 * share);
}

int
main(void)
{
	test_crowd((Crowd){"an honest crowd", 200, 40, 100, 0, 0, 20}, 1.03);
	test_bad_judges((Crowd){"12 of 40 at random", 200, 40, 100, 12, 0, 20});
	test_bad_judges((Crowd){"8 at random and 6 reversed", 200, 40, 100, 8, 6, 20});
	test_bad_judges((Crowd){"1,000 items", 1000, 40, 500, 8, 6, 3});
	test_bad_judges((Crowd){"one of three reversed", 30, 3, 300, 0, 1, 50});
	test_crowd((Crowd){"one judge", 30, 1, 600, 0, 0, 50}, 1.03);
	test_crowd((Crowd){"honest judges with one vote each", 50, 2000, 1, 0, 0, 20}, 1.03);
	test_crowd((Crowd){"honest judges with five votes each", 50, 400, 5, 0, 0, 20}, 1.03);
	test_crowd((Crowd){"6 items and 5 honest judges", 6, 5, 8, 0, 0, 300}, 1.03);
	test_crowd((Crowd){"one judge, and 1,000 items with 4 votes each", 1000, 1, 2000, 0, 0, 10},
	           1.03);
	test_bad_judges((Crowd){"18 of 40 reversed", 100, 40, 100, 0, 18, 20});
	return finish_checks();
}
