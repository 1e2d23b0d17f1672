/* The tally against a plain matrix of wins. */
#include <math.h>
#include <string.h>

#include "core/base/random.h"
#include "core/judgments/tally.h"
#include "harness.h"

typedef struct Row
{
	int32_t a;
	int32_t b;
	double chance;
	double weight;
} Row;

static Row *
random_rows(RsHost *host, RsRandom *random, int32_t items, int32_t count)
{
	static const double chances[] = {0, 1, 0.5, 0.1, 0.7, RS_NO_ANSWER};
	Row *rows = RS_NEW(host, Row, count);

	for (int32_t at = 0; at < count; at++)
	{
		rows[at].a = rs_random_below(random, items);
		rows[at].b = (rows[at].a + 1 + rs_random_below(random, items - 1)) % items;
		rows[at].chance = chances[rs_random_below(random, 6)];
		rows[at].weight = 0.1 * (1 + rs_random_below(random, 30));
	}
	return rows;
}

static RsPairs
tally_of(RsHost *host, const Row *rows, int32_t count, bool backward, const int32_t *renumbered,
         int32_t items)
{
	RsTally *tally = rs_tally_create(host);

	for (int32_t at = 0; at < count; at++)
	{
		Row row = rows[backward ? count - 1 - at : at];

		rs_tally_add(tally, row.a, row.b, row.chance, row.weight, 1);
	}
	return rs_tally_finish(tally, renumbered, items);
}

static bool
matches_matrix(RsHost *host, RsPairs stored, const Row *rows, int32_t count,
               const int32_t *renumbered, int32_t items)
{
	double *wins = RS_NEW_ZEROED(host, double, items *items);
	bool *met = RS_NEW_ZEROED(host, bool, items *items);
	size_t next = 0;

	for (const Row *row = rows; row < rows + count; row++)
	{
		int32_t a = renumbered[row->a];
		int32_t b = renumbered[row->b];

		met[RS_MIN(a, b) * items + RS_MAX(a, b)] = true;
		if (row->chance == RS_NO_ANSWER)
			continue;
		wins[a * items + b] += row->weight * row->chance;
		wins[b * items + a] += row->weight * (1 - row->chance);
	}
	for (int32_t cell = 0; cell < items * items; cell++)
	{
		int32_t a = cell / items;
		int32_t b = cell % items;
		const RsPair *pair = stored.pairs + next;

		if (met[cell] &&
		    (next++ == stored.count || pair->a != a || pair->b != b ||
		     pair->a_wins != (float) wins[cell] || pair->b_wins != (float) wins[b * items + a]))
			return false;
	}
	return next == stored.count;
}

static void
check_random_rows(RsHost *host, int32_t items, int32_t count)
{
	RsRandom random = rs_random_from((uint64_t) count);
	const Row *rows = random_rows(host, &random, items, count);
	const int32_t *renumbered = simulated_judge(host, items, 0, 0, 1).true_rank;
	RsPairs forward = tally_of(host, rows, count, false, renumbered, items);
	RsPairs backward = tally_of(host, rows, count, true, renumbered, items);

	check(matches_matrix(host, forward, rows, count, renumbered, items),
	      "%d rows on %d items give each pair once, in order, with its wins", count, items);
	check(forward.count == backward.count &&
	          memcmp(forward.pairs, backward.pairs, forward.count * sizeof(RsPair)) == 0,
	      "and the same when read backward");
}

static void
check_extreme_weights(RsHost *host)
{
	const Row rows[] = {{0, 1, 0.75, 1e308}, {0, 1, 0.75, INFINITY}, {2, 1, 1, 1e-320}};
	const RsPair *pairs = tally_of(host, rows, 3, false, NULL, 3).pairs;

	check(pairs[0].a_wins == (float) (0.75 * RS_MAX_PAIR_WEIGHT) &&
	          pairs[0].b_wins == (float) (0.25 * RS_MAX_PAIR_WEIGHT),
	      "a heavy pair is scaled down and keeps its proportions");
	check(pairs[1].a_wins == 0 && pairs[1].b_wins > 0, "a light pair keeps its answer");
}

static void
check_sides(RsHost *host, int32_t sure_wins)
{
	Row *rows = RS_NEW(host, Row, 4 * sure_wins + 1);
	int32_t count = 0;

	for (int32_t turn = 0; turn < sure_wins; turn++)
		for (int32_t vote = 0; vote < 4; vote++)
			rows[count++] = vote == 0 ? (Row){turn + 2, 0, 1, 2} : (Row){0, turn + 2, 1, 2};
	rows[count++] = (Row){1, 0, 0, 1};
	for (int backward = 0; backward < 2; backward++)
	{
		RsPairs stored = tally_of(host, rows, count, backward, NULL, sure_wins + 2);
		int wrong = stored.pairs[0].side != -1;

		for (size_t at = 1; at < stored.count; at++)
			wrong += stored.pairs[at].side != 0.5F;
		check(wrong == 0, "%d pairs that `a` always won keep their sides, read %s its one loss",
		      sure_wins, backward ? "after" : "before");
	}
}

int
main(void)
{
	TestHost test;

	test_host_init(&test);
	check_random_rows(&test.host, 2, 0);
	check_random_rows(&test.host, 5, 3);
	check_random_rows(&test.host, 5, 9);
	check_random_rows(&test.host, 10, 20000);
	/* Enough pairs for some to share a 32-bit hash. */
	check_random_rows(&test.host, 1000, 400000);
	check_sides(&test.host, 1);
	check_sides(&test.host, 500);
	check_extreme_weights(&test.host);
	test_host_free(&test);
	return finish_checks();
}
