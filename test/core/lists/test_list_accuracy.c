/* Judges who order lists: how well their answers are read, and how well their lists are chosen. */
#include <math.h>

#include "core/base/keyed_sort.h"
#include "core/base/portable_math.h"
#include "core/judgments/lists.h"
#include "core/judgments/tally.h"
#include "core/ranking.h"
#include "harness.h"

#define ITEMS 100
#define TOP 10

typedef struct Habits
{
	const char *name;
	double noise;
	double slips; /* the share of items that it puts anywhere */
	double bias;  /* what the first shown gains on the last */
} Habits;

static const Habits flawless = {"flawless", 0, 0, 0};
static const Habits blurry = {"blurry", 1.2, 0, 0};
static const Habits sloppy = {"sloppy", 1.2, 0.1, 1.5};

typedef struct Field
{
	TestHost memory;
	RsRandom random;
	Habits habits;
	double strength[ITEMS];
	int32_t true_rank[ITEMS];
	int32_t hint[ITEMS];
	RsJob job;
} Field;

static double
normal(Field *field)
{
	return rs_normal_quantile(RS_MAX(rs_random_fraction(&field->random), 1e-12));
}

/* The place of each value from 0, the highest first. */
static void
find_places(Field *field, const double *values, int32_t count, int32_t *places)
{
	RsKeyed order[ITEMS];

	for (int32_t at = 0; at < count; at++)
		order[at] = (RsKeyed){-values[at], at};
	rs_sort_keyed(&field->memory.host, order, count);
	for (int32_t at = 0; at < count; at++)
		places[order[at].item] = at;
}

static void
judge_list(Field *field, const int32_t *items, int32_t size, int32_t *places)
{
	double seen[ITEMS];
	double mean = 0;

	for (int32_t at = 0; at < size; at++)
		mean += field->strength[items[at]] / size;
	for (int32_t at = 0; at < size; at++)
	{
		bool slips = rs_random_fraction(&field->random) < field->habits.slips;

		seen[at] = slips ? mean + 6 * normal(field)
		                 : field->strength[items[at]] + field->habits.noise * normal(field);
		seen[at] -= field->habits.bias * at / (size - 1);
	}
	find_places(field, seen, size, places);
}

static void
answer(void *field, RsQuestion *questions, int32_t count)
{
	for (RsQuestion *question = questions; question < questions + count; question++)
	{
		int32_t *places = rs_places_of(question);

		judge_list(field, question->items, question->size, places);
		question->chance = places[0] < places[1];
		for (int32_t at = 0; at < question->size; at++)
			places[at]++;
	}
}

static void
draw_field(Field *field, Habits habits, int32_t list_size, uint64_t seed)
{
	double hinted[ITEMS];

	test_host_init(&field->memory);
	field->random = rs_random_from(seed + 1000);
	field->habits = habits;
	for (int32_t item = 0; item < ITEMS; item++)
	{
		field->strength[item] = 3 * normal(field);
		hinted[item] = 0.7 * field->strength[item] / 3 + sqrt(0.51) * normal(field);
	}
	find_places(field, field->strength, ITEMS, field->true_rank);
	find_places(field, hinted, ITEMS, field->hint);
	field->job = (RsJob){.host = &field->memory.host,
	                     .items = ITEMS,
	                     .comparator = {answer, NULL, field, 1, list_size},
	                     .max_comparisons = RS_DEFAULT_CAP,
	                     .error_rate = RS_UNKNOWN_ERROR_RATE,
	                     .seed = seed};
}

typedef struct Figures
{
	double dislocation;
	double held;
	double found; /* of the top ten */
	double most_calls;
	double most_memory; /* as a share of the forecast */
} Figures;

/* Runs the job as one of so many, and frees the field. */
static void
measure(Field *field, int runs, Figures *figures)
{
	double forecast = rs_rank_memory(&field->job);
	RsRanking ranking = rs_rank(&field->job);

	for (int32_t at = 0; at < ranking.ranked; at++)
	{
		RsRankedItem row = ranking.rows[at];
		int32_t truth = field->true_rank[row.item];

		figures->dislocation += fabs((double) truth - at) / ranking.ranked / runs;
		figures->held += (double) (row.low <= truth && truth <= row.high) / ranking.ranked / runs;
		figures->found += (double) (at < TOP && truth < TOP) / runs;
	}
	figures->most_calls = RS_MAX(figures->most_calls, (double) ranking.counts.calls);
	figures->most_memory =
	    RS_MAX(figures->most_memory, (double) field->memory.peak_bytes / forecast);
	test_host_free(&field->memory);
}

static Figures
sort_figures(Habits habits, int64_t cap, int32_t batch_size)
{
	const int runs = 30;
	Figures figures = {0};
	Field field;

	for (int run = 0; run < runs; run++)
	{
		draw_field(&field, habits, 10, run);
		field.job.max_comparisons = cap;
		field.job.comparator.batch_size = batch_size;
		measure(&field, runs, &figures);
	}
	return figures;
}

static void
test_sorts(void)
{
	Figures figures = sort_figures(blurry, 50, 64);

	check(figures.dislocation <= 5.7 && figures.held >= 0.93,
	      "blurry, 50 lists of 10: dislocation %.2f, %.3f held", figures.dislocation, figures.held);
	check(figures.most_memory <= 1.1, "it takes %.2f of the memory forecast", figures.most_memory);
	figures = sort_figures(sloppy, 50, 1);
	check(figures.dislocation <= 8.4 && figures.held >= 0.93,
	      "sloppy, 50 lists of 10: dislocation %.2f, %.3f held", figures.dislocation, figures.held);
	figures = sort_figures(flawless, RS_DEFAULT_CAP, 1);
	check(figures.dislocation == 0 && figures.most_calls <= 100,
	      "flawless: dislocation %.2f in at most %.0f lists", figures.dislocation,
	      figures.most_calls);
}

static void
test_reranking(Habits habits, int64_t calls, double wanted)
{
	const int runs = 400;
	Figures figures = {0};
	Field field;

	for (int run = 0; run < runs; run++)
	{
		draw_field(&field, habits, 20, run);
		field.job.max_comparisons = calls;
		field.job.top_k = TOP;
		field.job.hint = field.hint;
		measure(&field, runs, &figures);
	}
	check(figures.found >= wanted, "%s, %d lists of 20: %.2f of the top 10 found", habits.name,
	      (int) calls, figures.found);
}

typedef enum Ballot
{
	FULL_ORDER,
	BEST_ONLY,
	BEST_AND_WORST,
	WITH_TIES,
	BALLOTS
} Ballot;

static double
place_on(Ballot ballot, int32_t place, int32_t size)
{
	if (ballot == BEST_ONLY)
		return place == 0 ? 0 : RS_UNPLACED;
	if (ballot == BEST_AND_WORST)
		return (place > 0) + (place == size - 1);
	return ballot == WITH_TIES ? ceil(place / 2.0) : place;
}

static void
tally_pair(void *tally, const RsListPair *pair)
{
	rs_tally_add(tally, pair->a, pair->b, pair->chance, pair->weight, pair->side);
}

/* Random lists, which show each item about 12 times. */
static void
store_lists(Field *field, Ballot ballot, int32_t size)
{
	RsTally *tally = rs_tally_create(field->job.host);

	for (int32_t list = 0; list < 12 * ITEMS / size; list++)
	{
		double luck[ITEMS];
		int32_t items[ITEMS];
		int32_t order[ITEMS];
		double places[ITEMS];

		for (int32_t item = 0; item < ITEMS; item++)
			luck[item] = rs_random_fraction(&field->random);
		find_places(field, luck, ITEMS, items);
		judge_list(field, items, size, order);
		for (int32_t at = 0; at < size; at++)
			places[at] = place_on(ballot, order[at], size);
		rs_break_list(field->job.host, (RsList){items, places, size}, tally_pair, tally);
	}
	field->job.comparator = (RsComparator){0};
	field->job.stored = rs_tally_finish(tally, NULL, ITEMS);
	field->job.lists.any_is_long = size > 2;
}

static void
test_stored_lists(Ballot ballot, int32_t size)
{
	static const char *const names[] = {"full orders", "the best", "best and worst", "ties"};
	const int runs = 10;
	Figures figures = {0};
	Field field;

	for (int run = 0; run < runs; run++)
	{
		draw_field(&field, (Habits){"noisy", 4, 0, 0}, 0, run);
		store_lists(&field, ballot, size);
		measure(&field, runs, &figures);
	}
	check(figures.held >= 0.9, "%s of %d: %.3f of the ranks held", names[ballot], size,
	      figures.held);
}

static void
add_up(void *sums, const RsListPair *pair)
{
	((double *) sums)[0] += pair->weight;
	((double *) sums)[1] += pair->share;
}

/* Thinning a long list must leave its weight as it was. */
static void
test_weights(int32_t size)
{
	static int32_t items[RS_MAX_LIST_SIZE];
	static double places[RS_MAX_LIST_SIZE];
	double full[2] = {0};
	double best[2] = {0};
	TestHost memory;

	test_host_init(&memory);
	for (int32_t at = 0; at < size; at++)
		places[at] = items[at] = at;
	rs_break_list(&memory.host, (RsList){items, places, size}, add_up, full);
	for (int32_t at = 1; at < size; at++)
		places[at] = RS_UNPLACED;
	rs_break_list(&memory.host, (RsList){items, places, size}, add_up, best);
	check(fabs(full[0] - 3.0 / (size + 1) * size * (size - 1) / 2) < 1e-6 &&
	          fabs(best[0] - 2.0 / size * (size - 1)) < 1e-6 && fabs(full[1] + best[1] - 2) < 1e-6,
	      "a pair of %d weighs 3 / (k + 1) in a full order, and 2 / k under the best", size);
	test_host_free(&memory);
}

int
main(void)
{
	test_weights(2);
	test_weights(7);
	test_weights(RS_MAX_LIST_SIZE);
	for (Ballot ballot = 0; ballot < BALLOTS; ballot++)
	{
		test_stored_lists(ballot, 4);
		test_stored_lists(ballot, 40);
	}
	test_sorts();
	test_reranking(blurry, 5, 7.5);
	test_reranking(blurry, 9, 8.1);
	/* RankGPT's sliding window finds 7.2. */
	test_reranking(sloppy, 9, 7.2);
	return finish_checks();
}
