/*
 * Adds up the judgments of each pair in a hash table, so that memory follows the distinct pairs.
 *
 * Wins are summed in doubles and rounded to floats at the end, which hides the last bits that the
 * order of the additions can change.
 */
#include "core/judgments/tally.h"

#include "core/base/random.h"
#include "core/judgments/record.h"
#include "core/judgments/sum_table.h"

#include <math.h>

/* A sum of sides may cancel to mere rounding error, so it is rounded to fixed steps instead. */
#define SIDE_STEPS 65536

/* An entry is these sums, by weight, and then its two items. */
enum
{
	A_WINS,
	B_WINS,
	SIDES, /* left out to save memory while `a` has always won, as in the votes shape */
	ALL_SUMS
};

struct RsTally
{
	RsSumTable sums;
	/* Whether the item shown first has ever won, or lost, even in part. Ties do not count. */
	bool first_has_won;
	bool first_has_lost;
};

static RsSumTable
table_of(RsHost *host, size_t values)
{
	return rs_sum_table_create(host, values, values * sizeof(double) + 2 * sizeof(int32_t));
}

RsTally *
rs_tally_create(RsHost *host)
{
	RsTally *tally = RS_NEW_ZEROED(host, RsTally, 1);

	tally->sums = table_of(host, SIDES);
	return tally;
}

static inline bool
add_entry(RsSumTable *sums, int32_t low, int32_t high, double a_wins, double b_wins, double sides)
{
	double *entry = rs_sum_table_add(sums, rs_scramble((uint64_t) low << 32 | (uint64_t) high));
	int32_t *items;

	if (entry == NULL)
		return false;
	entry[A_WINS] = a_wins;
	entry[B_WINS] = b_wins;
	if (sums->values > SIDES)
		entry[SIDES] = sides;
	items = (int32_t *) (entry + sums->values);
	items[0] = low;
	items[1] = high;
	return true;
}

/* Until now `a` has always won, so each pair's sides can be recovered from its wins. */
static void
start_counting_sides(RsTally *tally)
{
	RsSumTable old = tally->sums;

	rs_sum_table_finish(&old);
	tally->sums = table_of(old.host, ALL_SUMS);
	for (size_t at = 0; at < old.count; at++)
	{
		const double *sum = rs_sum_at(&old, at);
		const int32_t *items = (const int32_t *) (sum + old.values);

		add_entry(&tally->sums, items[0], items[1], sum[A_WINS], sum[B_WINS],
		          sum[A_WINS] - sum[B_WINS]);
	}
	rs_release(old.host, old.bytes);
}

bool
rs_tally_add(RsTally *tally, int32_t a, int32_t b, double chance, double weight, double side)
{
	RsRecord given = rs_record_of(chance, weight);
	RsRecord record = rs_record_turned(given, a > b);

	if ((chance != 1 || side != 1) && tally->sums.values == SIDES)
		start_counting_sides(tally);
	tally->first_has_won |= given.wins > 0;
	tally->first_has_lost |= given.losses > 0;
	return add_entry(&tally->sums, RS_MIN(a, b), RS_MAX(a, b), record.wins + record.ties / 2,
	                 record.losses + record.ties / 2,
	                 rs_record_weight(given) * side * (1 - 2 * (a > b)));
}

RsPairs
rs_tally_finish(RsTally *tally, const int32_t *renumbered, int32_t items)
{
	RsSumTable *sums = &tally->sums;
	RsHost *host = sums->host;
	/* Where `a` always won, or always lost, it names the outcome and not what was shown first. */
	bool has_sides = tally->first_has_won && tally->first_has_lost;
	RsPairs stored;

	rs_sum_table_finish(sums);
	stored = (RsPairs){RS_NEW(host, RsPair, sums->count), sums->count};
	for (size_t at = 0; at < stored.count; at++)
	{
		const double *sum = rs_sum_at(sums, at);
		const int32_t *ends = (const int32_t *) (sum + sums->values);
		RsRecord record = rs_record_within_limits((RsRecord){sum[A_WINS], 0, sum[B_WINS]});
		double total = sum[A_WINS] + sum[B_WINS];
		double side = has_sides && total > 0 ? round(sum[SIDES] / total * SIDE_STEPS) : 0;
		/* Adding zero turns a negative zero into a plain one. */
		RsPair pair = {ends[0], ends[1], (float) record.wins, (float) record.losses,
		               (float) (side / SIDE_STEPS + 0.0)};

		stored.pairs[at] = renumbered == NULL
		                       ? pair
		                       : rs_pair_renumbered(pair, renumbered[pair.a], renumbered[pair.b]);
		rs_tick(host, 2);
	}
	rs_release(host, sums->bytes);
	rs_release(host, tally);
	rs_sort_pairs(host, stored, items);
	return stored;
}

/* A stable counting sort by one of the two items. */
static void
distribute(RsHost *host, RsPairs from, RsPair *to, int32_t items, bool by_a)
{
	size_t *starts = RS_NEW_ZEROED(host, size_t, (size_t) items + 1);

	for (size_t at = 0; at < from.count; at++)
	{
		starts[(by_a ? from.pairs[at].a : from.pairs[at].b) + 1]++;
		rs_tick(host, 1);
	}
	for (int32_t item = 0; item < items; item++)
	{
		starts[item + 1] += starts[item];
		rs_tick(host, 1);
	}
	for (size_t at = 0; at < from.count; at++)
	{
		const RsPair *later = &from.pairs[rs_ahead(at, 2 * RS_PAIRS_AHEAD, from.count)];
		const RsPair *soon = &from.pairs[rs_ahead(at, RS_PAIRS_AHEAD, from.count)];

		RS_PREFETCH(&starts[by_a ? later->a : later->b]);
		RS_PREFETCH(&to[starts[by_a ? soon->a : soon->b]]);
		to[starts[by_a ? from.pairs[at].a : from.pairs[at].b]++] = from.pairs[at];
		rs_tick(host, 2);
	}
	rs_release(host, starts);
}

void
rs_sort_pairs(RsHost *host, RsPairs pairs, int32_t items)
{
	RsPairs by_b = {RS_NEW(host, RsPair, pairs.count), pairs.count};

	distribute(host, pairs, by_b.pairs, items, false);
	distribute(host, by_b, pairs.pairs, items, true);
	rs_release(host, by_b.pairs);
}

const RsPair *
rs_find_pair(RsPairs pairs, int32_t one, int32_t other)
{
	int32_t a = RS_MIN(one, other);
	int32_t b = RS_MAX(one, other);
	const RsPair *found = pairs.pairs;

	for (size_t span = pairs.count; span > 1; span -= span / 2)
		if (found[span / 2].a < a || (found[span / 2].a == a && found[span / 2].b <= b))
			found += span / 2;
	return pairs.count > 0 && found->a == a && found->b == b ? found : NULL;
}
