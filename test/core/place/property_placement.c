/* What holds for every search, whatever the table, the judge and the options. */
#include "place/placement_table.h"

#include "core/base/random.h"

#define MOST_ROWS 63

static int64_t
tens_rank(int64_t row)
{
	return 10 * row - 200;
}

static int64_t
doubling_rank(int64_t row)
{
	return INT64_C(1) << row;
}

static int64_t
extreme_rank(int64_t row)
{
	return row < 20 ? INT64_MIN + row : INT64_MAX - (MOST_ROWS - 1 - row);
}

static int64_t
threes_rank(int64_t row)
{
	return row / 3 * 7;
}

static int64_t
twelves_rank(int64_t row)
{
	return row / 12;
}

/* The spacing at the ends says nothing of that in the middle. */
static int64_t
crowded_rank(int64_t row)
{
	return row < 8 ? 1000 * row : row < 50 ? 7000 + row : 1000 * row;
}

static int64_t (*const layouts[])(int64_t) = {
    dense_rank, tens_rank, doubling_rank, extreme_rank, threes_rank, twelves_rank, crowded_rank};
#define LAYOUTS (sizeof(layouts) / sizeof(layouts[0]))

static TestHost test;

static RsPlacementJob
begin(Trial *trial, const Table *table, uint64_t seed)
{
	test_host_free(&test);
	*trial = new_trial(&test.host, table, seed);
	return trial_job(trial);
}

static void
test_flawless_judge(RsMethod method)
{
	static const int64_t sizes[] = {1, 2, 3, 7, 24, MOST_ROWS};
	int wrong = 0;

	for (size_t layout = 0; layout < LAYOUTS; layout++)
		for (size_t size = 0; size < sizeof(sizes) / sizeof(sizes[0]); size++)
			for (int64_t gap = 0; gap <= sizes[size]; gap++)
			{
				Table table = {.rows = sizes[size], .rank_of = layouts[layout]};
				Trial trial;
				RsPlacementJob job = begin(&trial, &table, gap);

				trial.gap = gap;
				job.method = method;
				wrong += rows_before(&table, place_one(&job).place) != rows_before_truth(&trial);
			}
	check(wrong == 0, "method %d finds every place with a flawless judge (%d wrong)", method,
	      wrong);
}

static void
test_own_row(void)
{
	Table table = {.rows = MOST_ROWS, .rank_of = dense_rank};
	int wrong = 0;

	for (int64_t row = 0; row < table.rows; row++)
	{
		Trial trial;
		RsPlacementJob job;

		begin(&trial, &table, row);
		trial.gap = trial.own_row = row;
		job = trial_job(&trial);
		wrong += rows_before(&table, place_one(&job).place) != row || trial.misasked;
	}
	check(wrong == 0, "an item in the table gets its own rank, and never meets itself");
}

static bool
is_sound(const Trial *trial, const RsPlacementJob *job, RsPlacement found)
{
	int64_t place = rows_before(trial->table, found.place);
	int64_t low = rows_before(trial->table, found.low);

	if (trial->misasked || (job->max_comparisons >= 0 && trial->calls > job->max_comparisons))
		return false;
	if (job->method == RS_METHOD_PAPER)
		return place >= 0 || !found.placed || trial->calls == job->max_comparisons;
	if (!found.placed)
		return found.judgments == 0;
	return low >= 0 && low <= place && place <= rows_before(trial->table, found.high);
}

static void
test_any_judge(void)
{
	int unsound = 0;
	int order_dependent = 0;

	for (uint64_t seed = 0; seed < 1500; seed++)
	{
		RsRandom random = rs_random_from(seed);
		Table table = {.rows = 1 + rs_random_below(&random, MOST_ROWS),
		               .rank_of = layouts[seed % LAYOUTS]};
		RsPlacement found[2];

		table.error_rate = rs_random_below(&random, 4) * 0.25;
		table.tie_rate = rs_random_below(&random, 3) * 0.5;
		table.silence_rate = rs_random_below(&random, 3) * 0.5;
		for (int reversed = 0; reversed < 2; reversed++)
		{
			RsRandom choices = random;
			Trial trial;
			RsPlacementJob job = begin(&trial, &table, seed);

			trial.reverse_shared_ranks = reversed;
			job.method = rs_random_below(&choices, 4) ? RS_METHOD_ADAPTIVE : RS_METHOD_PAPER;
			job.max_comparisons =
			    rs_random_below(&choices, 2) ? RS_DEFAULT_CAP : rs_random_below(&choices, 12);
			job.max_dislocation =
			    rs_random_below(&choices, 4) ? rs_random_below(&choices, 4) - 1 : INT32_MAX;
			job.error_rate = rs_random_below(&choices, 2) ? RS_UNKNOWN_ERROR_RATE
			                                              : rs_random_below(&choices, 3) * 0.1;
			found[reversed] = place_one(&job);
			unsound += !is_sound(&trial, &job, found[reversed]);
		}
		order_dependent +=
		    found[0].place.rank != found[1].place.rank || found[0].judgments != found[1].judgments;
	}
	check(unsound == 0,
	      "places exist, intervals hold them, caps hold, no pair comes twice (%d do not)", unsound);
	check(order_dependent == 0, "the order of rows that share a rank does not matter (%d differ)",
	      order_dependent);
}

static void
test_stored_judgments(void)
{
	Table table = {.rows = MOST_ROWS, .rank_of = tens_rank};
	int disobeyed = 0;
	int inexact = 0;

	for (uint64_t seed = 0; seed < 300; seed++)
	{
		RsRowJudgment stored[MOST_ROWS] = {0};
		Trial trial;
		RsPlacementJob job = begin(&trial, &table, seed);
		RsPlacementJob alone;
		RsPlacement found;

		trial.item.stored = stored;
		for (int64_t row = 0; row < table.rows; row++)
			if (rs_hash_pair(seed, row, 2) % 16 < seed % 17)
				stored[trial.item.stored_count++] = trial_judgment(&trial, row);
		alone = job;
		trial.item.located_count = trial.item.stored_count;
		alone.comparator.compare = NULL;
		found = place_one(&alone);
		disobeyed += found.placed != (trial.item.stored_count > 0) ||
		             found.judgments != (double) trial.item.stored_count;
		for (size_t at = 0; at < trial.item.stored_count; at++)
			disobeyed += (stored[at].wins > 0) !=
			             (!found.place.behind && found.place.rank <= stored[at].row.rank);

		trial.item.located_count = seed % 2 ? trial.item.stored_count : 0;
		inexact += rows_before(&table, place_one(&job).place) != trial.gap || trial.misasked;
	}
	check(disobeyed == 0, "stored judgments alone are all counted and obeyed (%d are not)",
	      disobeyed);
	check(inexact == 0, "a comparator is asked only what is not stored (%d fail)", inexact);
}

/* Records of any size and margin, however little they agree, on every layout of ranks. */
static void
test_any_margins(void)
{
	static const double games[] = {0, 1, 3, 500, RS_MAX_PAIR_WEIGHT};
	int faults = 0;

	for (uint64_t seed = 0; seed < 40 * LAYOUTS; seed++)
	{
		RsRandom random = rs_random_from(seed);
		Table table = {.rows = 1 + rs_random_below(&random, MOST_ROWS),
		               .rank_of = layouts[seed % LAYOUTS]};
		RsRowJudgment stored[MOST_ROWS];
		Trial trial;
		RsPlacementJob job = begin(&trial, &table, seed);
		RsPlacement found;

		trial.item.stored = stored;
		for (int64_t row = 0; row < table.rows; row += 1 + (int64_t) (seed % 5))
		{
			RsRowJudgment *record = &stored[trial.item.located_count++];

			*record = trial_judgment(&trial, row);
			record->wins = games[rs_random_below(&random, 5)];
			record->losses = 1 + games[rs_random_below(&random, 5)];
		}
		trial.item.stored_count = trial.item.located_count;
		if (seed % 2 == 0)
			job.comparator.compare = NULL;
		found = place_one(&job);
		faults += trial.misasked || rows_before(&table, found.low) < 0 ||
		          rows_before(&table, found.low) > rows_before(&table, found.place) ||
		          rows_before(&table, found.place) > rows_before(&table, found.high);
	}
	check(faults == 0, "any margins give a rank that occurs, inside its interval (%d do not)",
	      faults);
}

static void
test_useless_judges(void)
{
	Table silent = {.rows = 1000000, .rank_of = dense_rank, .silence_rate = 1};
	Table empty = {.rank_of = dense_rank};
	Trial trial;
	RsPlacementJob job = begin(&trial, &silent, 1);
	RsPlacement found = place_one(&job);

	check(trial.calls <= 20 && !found.placed,
	      "a judge that never answers is given up on after %lld calls", (long long) trial.calls);
	job = begin(&trial, &empty, 1);
	found = place_one(&job);
	check(found.placed && found.place.rank == 1 && !found.place.behind, "no rows give rank 1");
}

int
main(void)
{
	test_host_init(&test);
	test_flawless_judge(RS_METHOD_ADAPTIVE);
	test_flawless_judge(RS_METHOD_PAPER);
	test_own_row();
	test_any_judge();
	test_stored_judgments();
	test_any_margins();
	test_useless_judges();
	test_host_free(&test);
	return finish_checks();
}
