/* The default method with a comparator: calls, dislocation and intervals, against their limits. */
#include "trial.h"

#include <math.h>

typedef struct Target
{
	const char *name;
	int32_t items;
	int seeds;
	double error_rate;
	double blur;
	double cap; /* per item */
	double calls;
	double mean;
	double max;
} Target;

static const Target TARGETS[] = {
    {"no errors", 1000, 20, 0, 0, RS_DEFAULT_CAP, 10.5, 0, 0},
    {"p = 0.05", 1000, 20, 0.05, 0, RS_DEFAULT_CAP, 15.5, 0.33, 8},
    {"p = 0.1", 1000, 20, 0.1, 0, RS_DEFAULT_CAP, 21, 0.75, 12},
    {"p = 0.2", 1000, 20, 0.2, 0, RS_DEFAULT_CAP, 41, 2.2, 24},
    {"p = 0.02, blur 50", 1000, 10, 0.02, 50, RS_DEFAULT_CAP, 50, 11, INFINITY},
    /* Here the chosen pairs are so even that the fit is tempted to take the judge for a coin. */
    {"p = 0.3, blur 50", 1000, 6, 0.3, 50, RS_DEFAULT_CAP, 50, 36, INFINITY},
    {"p = 0.3, blur 150", 1000, 6, 0.3, 150, RS_DEFAULT_CAP, 50, 76, INFINITY},
    {"100,000 items, p = 0.1", 100000, 1, 0.1, 0, RS_DEFAULT_CAP, 36, 0.75, 30},
    {"10 calls per item, p = 0.1", 1000, 10, 0.1, 0, 10, 10, 23, INFINITY},
    {"16 calls per item, p = 0.1", 1000, 10, 0.1, 0, 16, 16, 2.5, INFINITY},
    {"12,000 items, 20 calls each, p = 0.1", 12000, 1, 0.1, 0, 20, 20, 5, INFINITY},
    {"20 calls per item, p = 0.02, blur 50", 1000, 10, 0.02, 50, 20, 20, 18, INFINITY},
};

static void
test_target(Target target)
{
	Outcome outcome =
	    sort_trials(target.items, target.error_rate, target.blur, target.cap, target.seeds);

	check(outcome.calls <= target.calls, "%s: %.1f calls per item (at most %g)", target.name,
	      outcome.calls, target.calls);
	check(outcome.mean <= target.mean && outcome.max <= target.max,
	      "%s: mean dislocation %.2f (at most %g), max %.1f (at most %g)", target.name,
	      outcome.mean, target.mean, outcome.max, target.max);
	if (target.error_rate > 0)
		check_coverage(outcome, target.name);
}

static void
test_starved_budgets(void)
{
	static const double CAPS[] = {0, 0.3, 0.9, 3};

	for (size_t i = 0; i < sizeof(CAPS) / sizeof(CAPS[0]); i++)
	{
		Outcome outcome = sort_trials(1000, 0.1, 0, CAPS[i], 5);

		check(fabs(outcome.calls - CAPS[i]) < 1e-9 && outcome.coverage >= 0.9,
		      "%g calls per item are all spent, and the intervals hold %.1f%%", CAPS[i],
		      100 * outcome.coverage);
	}
}

static void
test_every_item_gets_its_turn(void)
{
	int split = 0;

	for (int seed = 1; seed <= 300; seed++)
	{
		Trial trial;

		trial_begin(&trial, 20 + seed, 0.1 * (seed % 5), 0, seed);
		trial.job.error_rate = seed % 2 ? 0.49 : RS_UNKNOWN_ERROR_RATE;
		trial.job.max_comparisons = (int64_t) (7 + seed % 11) * trial.job.items;
		split += rs_rank(&trial.job).components > 1;
		trial_end(&trial);
	}
	check(split == 0, "a tight cap leaves some item unconnected in %d of 300 runs", split);
}

/* A judge that errs often can pass for a blurry one, which would stop a search too soon. */
static void
test_errors_are_not_taken_for_blur(void)
{
	double worst = 0;

	for (int seed = 1; seed <= 30; seed++)
	{
		Trial trial;
		Outcome outcome = {0};

		trial_begin(&trial, 2000, 0.2, 0, seed);
		outcome_add(&outcome, &trial, rs_rank(&trial.job));
		worst = RS_MAX(worst, outcome.calls);
		trial_end(&trial);
	}
	check(worst <= 48, "2,000 items, p = 0.2: the dearest of 30 runs takes %.1f calls per item",
	      worst);
}

static void
test_exact_for_every_size(void)
{
	static const double STATED[] = {RS_UNKNOWN_ERROR_RATE, 0, 0.1, 0.49};
	int wrong = 0;

	for (int32_t items = 0; items <= 300; items++)
		for (size_t i = 0; i < sizeof(STATED) / sizeof(STATED[0]); i++)
		{
			Trial trial;
			RsRanking ranking;

			trial_begin(&trial, items, 0, 0, items);
			trial.job.error_rate = STATED[i];
			trial.job.both_orders = items % 3 == 0;
			ranking = rs_rank(&trial.job);
			for (int32_t at = 0; at < items; at++)
				wrong += trial.judge.true_rank[ranking.rows[at].item] != at;
			trial_end(&trial);
		}
	check(wrong == 0, "an error-free judge misplaces %d items, at every size to 300", wrong);
}

static void
test_top_k(int32_t items, double error_rate, double cap, double calls, double found)
{
	Outcome outcome = {0};

	for (int seed = 1; seed <= 20; seed++)
	{
		Trial trial;

		trial_begin(&trial, items, error_rate, 0, seed);
		trial.job.top_k = 10;
		if (cap != RS_DEFAULT_CAP)
			trial.job.max_comparisons = (int64_t) (cap * items);
		outcome_add(&outcome, &trial, rs_rank(&trial.job));
		trial_end(&trial);
	}
	check(outcome.calls <= calls && outcome.top_found >= found,
	      "top 10 of %d, p = %g: %.2f calls per item (at most %g) find %.2f (at least %g)", items,
	      error_rate, outcome.calls, calls, outcome.top_found, found);
}

int
main(void)
{
	for (size_t i = 0; i < sizeof(TARGETS) / sizeof(TARGETS[0]); i++)
		test_target(TARGETS[i]);
	test_starved_budgets();
	test_every_item_gets_its_turn();
	test_errors_are_not_taken_for_blur();
	test_exact_for_every_size();
	test_top_k(10000, 0.1, RS_DEFAULT_CAP, 6, 9);
	test_top_k(10000, 0, RS_DEFAULT_CAP, 3, 10);
	test_top_k(10000, 0.1, 2, 2, 7);
	test_top_k(10000, 0.1, 1, 1, 4);
	/* Too many items for rounds, so the trials must keep to the cap. */
	test_top_k(12000, 0.1, 2, 2, 7);
	return finish_checks();
}
