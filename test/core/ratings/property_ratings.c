/* Whatever the votes, ratings are finite, ordered, repeatable, and within the memory foretold. */
#include "harness.h"
#include "ratings/ballots.h"

#include <float.h>
#include <math.h>

#define TABLES 240
#define MOST_EFFECTS 3

typedef struct Vote
{
	RsVoteKey key;
	double chance;
	double weight;
	double covariates[MOST_EFFECTS];
} Vote;

typedef struct Poll
{
	int32_t items;
	int32_t judges; /* 0: they are not learnt */
	int32_t effects;
	int32_t count;
	Vote *votes;
} Poll;

/* Mostly 1, and in a `wild` poll any power of two. */
static double
any_size(RsRandom *random, bool wild)
{
	return wild && rs_random_below(random, 3) == 0 ? ldexp(1, rs_random_below(random, 2000) - 1000)
	                                               : 1;
}

static double
any_chance(RsRandom *random, int style, RsVoteKey key)
{
	static const double chances[] = {0, 1, 0.5, 0.25, RS_NO_ANSWER};

	if (style == 0)
		return key.a < key.b;
	return style == 1 ? 1 : chances[rs_random_below(random, style)];
}

static Poll
any_poll(RsHost *host, RsRandom *random, bool wild)
{
	int32_t items = 2 + rs_random_below(random, rs_random_below(random, 40) == 0 ? 900 : 12);
	int style = rs_random_below(random, 6);
	Poll poll = {items, rs_random_below(random, 2) * (1 + rs_random_below(random, 9)),
	             rs_random_below(random, MOST_EFFECTS + 1), rs_random_below(random, 6 * items),
	             NULL};

	poll.votes = RS_NEW(host, Vote, poll.count);
	for (Vote *vote = poll.votes; vote < poll.votes + poll.count; vote++)
	{
		vote->key = (RsVoteKey){.judge = rs_random_below(random, RS_MAX(poll.judges, 1))};
		vote->key.a = rs_random_below(random, items);
		vote->key.b = (vote->key.a + 1 + rs_random_below(random, items - 1)) % items;
		vote->chance = any_chance(random, style, vote->key);
		vote->weight = any_size(random, wild);
		vote->covariates[0] = 1;
		vote->covariates[1] = (rs_random_below(random, 5) - 2) * any_size(random, wild);
		vote->covariates[2] = vote->chance - 0.5;
	}
	return poll;
}

typedef struct Run
{
	Rated rated;
	bool within_memory;
	bool frees_all;
} Run;

static Run
rate_poll(TestHost *test, const Poll *poll, bool backwards)
{
	RsSumTable sums = rs_vote_sums_create(&test->host, poll->effects);
	RsReliabilityTables *tables = poll->judges > 0 ? rs_reliability_tables(&test->host) : NULL;
	RsVoteGroups *groups;
	size_t before;
	Rated spare;
	Run run;

	for (int32_t at = 0; at < poll->count; at++)
	{
		const Vote *vote = &poll->votes[backwards ? poll->count - 1 - at : at];

		rs_vote_sums_add(&sums, vote->key, vote->covariates, vote->chance, vote->weight);
	}
	groups = grouped_votes(&sums, 1, RS_MAX(poll->items, poll->judges));
	before = test->bytes;
	test->peak_bytes = 0;
	run.rated = rate_group(&test->host, groups, tables);
	/* An empty array still takes a few bytes. */
	run.within_memory = (double) (test->peak_bytes - before) <=
	                    256 + rs_ratings_memory(rs_vote_table_size(groups, 0), tables != NULL, 0);
	before = test->bytes;
	spare = rate_group(&test->host, groups, tables);
	rs_ratings_release(&test->host, &spare.ratings);
	rs_vote_table_release(&test->host, &spare.table);
	run.frees_all = test->bytes == before;
	return run;
}

static bool
is_within(RsEstimatedValue estimate, double limit)
{
	return -limit <= estimate.low && estimate.low <= estimate.value &&
	       estimate.value <= estimate.high && estimate.high <= limit;
}

static bool
is_sound(const Rated *rated)
{
	const RsRatings *ratings = &rated->ratings;
	int32_t items = rated->table.items.count;
	bool sound = true;

	for (int32_t place = 0; place < items; place++)
	{
		RsRankedItem row = ratings->rows[place];

		sound &= isfinite(row.score) && isfinite(ratings->margins[row.item]) && 0 <= row.low &&
		         row.low <= place && place <= row.high && row.high < items &&
		         (place == 0 || row.score <= ratings->rows[place - 1].score);
	}
	for (int32_t effect = 0; effect < rated->table.effects && items > 0; effect++)
		sound &= is_within(ratings->effects[effect], DBL_MAX);
	for (int32_t judge = 0; judge < rated->table.judges.count && ratings->reliabilities; judge++)
		sound &= is_within(ratings->reliabilities[judge], 1);
	return sound;
}

static bool
are_the_same(const Rated *one, const Rated *other)
{
	bool same = true;

	for (int32_t place = 0; place < one->table.items.count; place++)
	{
		RsRankedItem x = one->ratings.rows[place];
		RsRankedItem y = other->ratings.rows[place];

		same &= x.item == y.item && x.score == y.score && x.low == y.low && x.high == y.high;
	}
	return same;
}

int
main(void)
{
	int unsound = 0;
	int unrepeatable = 0;
	int too_large = 0;
	int leaky = 0;

	for (int seed = 0; seed < TABLES; seed++)
	{
		RsRandom random = rs_random_from(seed);
		TestHost test;
		Poll poll;
		Run run;
		Run again;

		test_host_init(&test);
		poll = any_poll(&test.host, &random, seed % 2);
		run = rate_poll(&test, &poll, false);
		again = rate_poll(&test, &poll, true);
		unsound += !is_sound(&run.rated);
		unrepeatable += !are_the_same(&run.rated, &again.rated);
		too_large += !run.within_memory;
		leaky += !run.frees_all;
		test_host_free(&test);
	}
	check(unsound == 0, "%d of %d tables have figures that are not finite or not in order", unsound,
	      TABLES);
	check(unrepeatable == 0, "%d depend on the order of their votes", unrepeatable);
	check(too_large == 0, "%d take more memory than was foretold", too_large);
	check(leaky == 0, "%d leave memory behind, which would add up over groups", leaky);
	return finish_checks();
}
