/* A judge that favours the item shown first, and tables in which `a` means something else. */
#include "model/leagues.h"
#include "trial.h"

#include "core/judgments/tally.h"

#include <math.h>

#define SEEDS 40
#define TEAMS 20

static void
forget_sides(RsPairs pairs)
{
	for (size_t i = 0; i < pairs.count; i++)
		pairs.pairs[i].side = 0;
}

static void
test_random_sides(int32_t items, double bias, float weight, double most_of_error)
{
	Outcome heeded = {0};
	Outcome ignored = {0};

	for (int seed = 1; seed <= SEEDS; seed++)
	{
		Trial trial;

		trial_begin_biased(&trial, items, bias, seed);
		trial_ask_random_pairs(&trial, 10 * (size_t) items);
		trial_store(&trial);
		trial.job.comparator.compare = NULL;
		for (size_t i = 0; i < trial.job.stored.count; i++)
		{
			trial.job.stored.pairs[i].a_wins *= weight;
			trial.job.stored.pairs[i].b_wins *= weight;
		}
		outcome_add(&heeded, &trial, rs_rank(&trial.job));
		forget_sides(trial.job.stored);
		outcome_add(&ignored, &trial, rs_rank(&trial.job));
		trial_end(&trial);
	}
	check(heeded.mean <= most_of_error * ignored.mean && heeded.coverage >= 0.9,
	      "%d items, bias %g, weight %g: mean dislocation %.2f, or %.2f without sides; %.1f%% held",
	      items, bias, weight, heeded.mean, ignored.mean, 100 * heeded.coverage);
}

typedef enum Convention
{
	WINNER_FIRST,
	HOME_TEAM_FIRST,
	CHALLENGER_FIRST
} Convention;

/* Each pair plays once. The home team has a real advantage, and later teams are stronger. */
static RsPairs
season(RsHost *host, Convention convention, RsRandom *random)
{
	RsTally *tally = rs_tally_create(host);

	for (int32_t old = 0; old < TEAMS; old++)
		for (int32_t young = old + 1; young < TEAMS; young++)
		{
			bool young_first = convention == CHALLENGER_FIRST || (old + young) % 2 == 0;
			double lead =
			    0.15 * (young - old) + (convention == HOME_TEAM_FIRST) * (young_first ? 1 : -1);
			bool young_won = rs_random_fraction(random) < 1 / (1 + exp(-lead));

			young_first = convention == WINNER_FIRST ? young_won : young_first;
			rs_tally_add(tally, young_first ? young : old, young_first ? old : young,
			             young_first == young_won, 1, 1);
		}
	return rs_tally_finish(tally, NULL, TEAMS);
}

static void
test_convention(Convention convention, const char *name)
{
	int changed = 0;

	for (int seed = 1; seed <= SEEDS; seed++)
	{
		RsRandom random = rs_random_from(seed);
		TestHost memory;
		RsJob job;
		RsRanking with_sides;
		RsRanking without;

		test_host_init(&memory);
		job = stored_job(&memory.host, TEAMS, season(&memory.host, convention, &random));
		with_sides = rs_rank(&job);
		forget_sides(job.stored);
		without = rs_rank(&job);
		for (int32_t at = 0; at < TEAMS; at++)
			changed += with_sides.rows[at].score != without.rows[at].score;
		test_host_free(&memory);
	}
	check(changed == 0, "where `a` is always the %s, sides change no score (%d)", name, changed);
}

int
main(void)
{
	test_random_sides(100, 2, 1, 0.9);
	test_random_sides(100, -2, 1, 0.9);
	test_random_sides(30, 3, 1, 0.9);
	test_random_sides(30, 3, 0.9F, 0.9);
	test_random_sides(100, 0, 1, 1.01);
	test_convention(WINNER_FIRST, "winner");
	test_convention(HOME_TEAM_FIRST, "home team");
	test_convention(CHALLENGER_FIRST, "challenger");
	return finish_checks();
}
