/* How well one item is placed, for how many calls, over many seeds. */
#include "place/placement_table.h"

#include "core/base/random.h"
#include "core/ranking.h"

#include <stdlib.h>

#define MILLION 1000000

typedef struct Options
{
	int64_t max_dislocation; /* 0: not given */
	bool error_rate_given;
	RsMethod method;
	int64_t max_comparisons; /* 0: not given */
} Options;

/* Means over the runs, but for the worst error. Errors and widths are in rows. */
typedef struct Figures
{
	double calls;
	double rows_read;
	double error;
	double coverage;
	double width;
	int64_t worst_error;
} Figures;

static Figures
measure(Table table, Options options, int runs)
{
	Figures figures = {0};

	for (int run = 0; run < runs; run++)
	{
		TestHost test;
		Trial trial;
		RsPlacementJob job;
		RsPlacement found;
		int64_t truth;
		int64_t error;

		test_host_init(&test);
		trial = new_trial(&test.host, &table, run);
		job = trial_job(&trial);
		job.method = options.method;
		if (options.max_dislocation > 0)
			job.max_dislocation = options.max_dislocation;
		if (options.max_comparisons > 0)
			job.max_comparisons = options.max_comparisons;
		if (options.error_rate_given)
			job.error_rate = table.error_rate;
		found = place_one(&job);
		truth = rows_before_truth(&trial);
		error = llabs(rows_before(&table, found.place) - truth);
		figures.calls += (double) trial.calls / runs;
		figures.rows_read += (double) trial.rows_read / runs;
		figures.error += (double) error / runs;
		figures.worst_error = RS_MAX(figures.worst_error, error);
		if (rows_before(&table, found.low) <= truth && truth <= rows_before(&table, found.high))
			figures.coverage += 1.0 / runs;
		figures.width +=
		    (double) (rows_before(&table, found.high) - rows_before(&table, found.low)) / runs;
		test_host_free(&test);
	}
	return figures;
}

static void
expect(const char *name, Figures figures, double calls, double error)
{
	check(figures.calls <= calls && figures.error <= error,
	      "%s: %.1f calls (at most %g), mean error %.2f (at most %g)", name, figures.calls, calls,
	      figures.error, error);
}

static void
expect_interval(const char *name, Figures figures, double coverage, double width)
{
	check(figures.coverage >= coverage && figures.width <= width,
	      "%s: intervals cover %.1f%% (at least %g%%), %.1f rows wide (at most %g)", name,
	      100 * figures.coverage, 100 * coverage, figures.width, width);
}

static void
test_error_rates(void)
{
	Table table = {MILLION, dense_rank, .error_rate = 0.1};
	Figures figures = measure(table, (Options){0}, 2000);

	expect("a million rows, p = 0.1", figures, 50, 1);
	/* The mean is that of a few wide intervals, where a blurry judge was not ruled out. */
	expect_interval("a million rows, p = 0.1", figures, 0.95, 100);
	check(figures.worst_error <= 100, "no result strays: the worst is %lld off",
	      (long long) figures.worst_error);
	check(figures.rows_read <= 120, "%.0f rows are read", figures.rows_read);
	expect("p = 0.1, given", measure(table, (Options){.error_rate_given = true}, 500), 48, 1);
	expect("NoisySearch, p = 0.1", measure(table, (Options){.method = RS_METHOD_PAPER}, 300), 500,
	       1.5);

	table.error_rate = 0;
	expect("no errors", measure(table, (Options){0}, 200), 30, 0);
	expect("no errors, given", measure(table, (Options){.error_rate_given = true}, 200), 20, 0);

	table.error_rate = 0.2;
	expect("a million rows, p = 0.2", measure(table, (Options){0}, 1000), 100, 2.5);

	figures = measure((Table){1000, dense_rank, .error_rate = 0.2}, (Options){0}, 500);
	expect("1,000 rows, p = 0.2", figures, 50, 4);
	expect_interval("1,000 rows, p = 0.2", figures, 0.95, 100);

	table = (Table){1000, dense_rank, .error_rate = 0.1, .tie_rate = 0.2, .silence_rate = 0.1};
	expect("ties and missing answers", measure(table, (Options){0}, 500), 40, 2);
}

static void
test_blur(void)
{
	for (int blur = 10; blur <= 50; blur *= 5)
	{
		const char *name = blur == 10 ? "blur 10" : "blur 50";
		Figures figures = measure((Table){1000, dense_rank, .error_rate = 0.02, .blur = blur},
		                          (Options){0}, 1500);

		expect(name, figures, 60, 2 + 0.3 * blur);
		expect_interval(name, figures, 0.9, 4 * blur);
	}
}

/* Forty calls among 1,000 rows. The widths are 1.3 times those of a reference written in NumPy. */
static void
test_real_judges(void)
{
	static const struct
	{
		const char *name;
		Table table;
		double width;
	} judges[] = {
	    {"a bias for the first slot", {.error_rate = 0.02, .blur = 50, .side_bias = 1.5}, 280},
	    {"a bias for the second", {.error_rate = 0.02, .blur = 150, .side_bias = -1.5}, 594},
	    {"a close ladder", {.blur = 430}, 710},
	    {"biased probabilities", {.blur = 20, .side_bias = 1.5, .graded = true}, 100},
	};

	for (size_t at = 0; at < sizeof(judges) / sizeof(judges[0]); at++)
	{
		Table table = judges[at].table;

		table.rows = 1000;
		table.rank_of = dense_rank;
		expect_interval(judges[at].name, measure(table, (Options){.max_comparisons = 40}, 1000),
		                0.88, judges[at].width);
	}
}

static int64_t
jittered_rank(int64_t row)
{
	return 1000 * row + (int64_t) (rs_scramble(row) % 1000);
}

static int64_t
cubic_rank(int64_t row)
{
	return row * row * row;
}

static int64_t
clustered_rank(int64_t row)
{
	return (row / 100000 - 5) * INT64_C(1000000000000000000) + row;
}

static void
test_gaps(void)
{
	expect("irregular gaps",
	       measure((Table){MILLION, jittered_rank, .error_rate = 0.1}, (Options){0}, 200), 52, 1);
	expect("growing gaps",
	       measure((Table){MILLION, cubic_rank, .error_rate = 0.1}, (Options){0}, 200), 52, 1);
	expect("ten distant clusters",
	       measure((Table){MILLION, clustered_rank, .error_rate = 0.1}, (Options){0}, 200), 56, 1);
}

static void
test_imperfect_rows(void)
{
	enum
	{
		ROWS = 1000,
		BLOCK = 50
	};
	int32_t true_order[ROWS];
	Table table = {ROWS, dense_rank, true_order, .error_rate = 0.1};
	TestHost test;
	SimulatedJudge judge;
	RsJob job;
	RsRanking ranking;
	RsRandom random = rs_random_from(1);
	Figures figures;

	test_host_init(&test);
	judge = simulated_judge(&test.host, ROWS, 0.1, 0, 1);
	job = simulated_job(&test.host, &judge);
	ranking = rs_rank(&job);
	for (int32_t row = 0; row < ROWS; row++)
		true_order[row] = judge.true_rank[ranking.rows[row].item];
	test_host_free(&test);
	figures = measure(table, (Options){0}, 1000);
	expect("the sort's own output", figures, 32, 1.2);
	expect_interval("the sort's own output", figures, 0.95, 25);

	for (int32_t row = 0; row < ROWS; row++)
	{
		int32_t other = row - rs_random_below(&random, row % BLOCK + 1);

		true_order[row] = true_order[other];
		true_order[other] = row;
	}
	figures = measure(table, (Options){.max_dislocation = BLOCK}, 500);
	expect("rows shuffled in blocks of 50", figures, 46, BLOCK / 4.0);
	expect_interval("rows shuffled in blocks of 50", figures, 0.95, 4 * BLOCK);
}

int
main(void)
{
	test_error_rates();
	test_blur();
	test_real_judges();
	test_gaps();
	test_imperfect_rows();
	return finish_checks();
}
