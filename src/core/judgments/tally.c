/*
 * Adds up the judgments of each pair in a hash table, so that memory follows the distinct pairs.
 *
 * Wins are summed in doubles and rounded to floats at the end, which hides the last bits that the
 * order of the additions can change.
 */
#include "core/judgments/tally.h"

#include "core/base/number_index.h"
#include "core/base/random.h"

#include <math.h>

/* A judgment is counted this many judgments later, by when its slot has been prefetched. */
#define WAITING_ROOM 8
/* Keeps any number of rows from adding up to infinity. */
#define HEAVIEST_JUDGMENT 1e280
/* Lighter pairs are scaled up to this, lest they round to zero and read as "no answer". */
#define LIGHTEST_PAIR 1e-15
/* A sum of sides may cancel to mere rounding error, so it is rounded to fixed steps instead. */
#define SIDE_STEPS 65536

typedef struct Sum
{
	int32_t a;
	int32_t b;
	double a_wins;
	double b_wins;
} Sum;

typedef struct Waiting
{
	Sum judgment;
	double side;
	uint32_t hash;
} Waiting;

struct RsTally
{
	RsHost *host;
	RsNumberIndex index;
	Sum *sums;
	/* By weight, like `sums`. NULL while `a` has always won, as in the votes shape. */
	double *sides;
	size_t capacity;
	Waiting waiting[WAITING_ROOM];
	uint64_t added;
	/* Whether the item shown first has ever won, or lost, even in part. Ties do not count. */
	bool first_has_won;
	bool first_has_lost;
};

RsTally *
rs_tally_create(RsHost *host)
{
	RsTally *tally = RS_NEW_ZEROED(host, RsTally, 1);

	tally->host = host;
	tally->index = rs_index_create(host);
	return tally;
}

static void
count_in(RsTally *tally, const Waiting *next)
{
	RsNumberIndex *index = &tally->index;
	RsIndexSlot *slot = rs_index_probe(index, rs_index_home(index, next->hash), next->hash);

	for (; slot->number_plus_one != 0; slot = rs_index_probe(index, slot + 1, next->hash))
	{
		Sum *sum = &tally->sums[slot->number_plus_one - 1];

		if (sum->a == next->judgment.a && sum->b == next->judgment.b)
		{
			sum->a_wins += next->judgment.a_wins;
			sum->b_wins += next->judgment.b_wins;
			if (tally->sides != NULL)
				tally->sides[slot->number_plus_one - 1] += next->side;
			return;
		}
	}
	if (index->count == tally->capacity)
	{
		tally->capacity += tally->capacity / 4 + 64;
		tally->sums = RS_RESIZE(tally->host, tally->sums, Sum, tally->capacity);
		if (tally->sides != NULL)
			tally->sides = RS_RESIZE(tally->host, tally->sides, double, tally->capacity);
	}
	if (tally->sides != NULL)
		tally->sides[index->count] = next->side;
	tally->sums[rs_index_fill(tally->host, index, slot, next->hash)] = next->judgment;
}

/* Until now `a` has always won, so each pair's sides can be recovered from its wins. */
static void
start_counting_sides(RsTally *tally)
{
	tally->sides = RS_NEW(tally->host, double, tally->capacity);
	for (size_t at = 0; at < tally->index.count; at++)
	{
		tally->sides[at] = tally->sums[at].a_wins - tally->sums[at].b_wins;
		rs_tick(tally->host, 1);
	}
}

bool
rs_tally_add(RsTally *tally, int32_t a, int32_t b, double chance, double weight, double side)
{
	Waiting *seat = &tally->waiting[tally->added % WAITING_ROOM];
	double counted = chance == RS_NO_ANSWER ? 0 : RS_MIN(weight, HEAVIEST_JUDGMENT);
	double wins[2] = {counted * chance, counted * (1 - chance)};
	bool turned = a > b;

	if (tally->index.count >= RS_MAX_INDEXED - WAITING_ROOM)
		return false;
	if ((chance != 1 || side != 1) && tally->sides == NULL)
		start_counting_sides(tally);
	if (tally->added++ >= WAITING_ROOM)
		count_in(tally, seat);
	if (chance != RS_NO_ANSWER && chance != 0.5)
	{
		tally->first_has_won |= chance != 0;
		tally->first_has_lost |= chance != 1;
	}
	/* Adding zero turns a negative zero into a plain one. */
	seat->judgment = (Sum){RS_MIN(a, b), RS_MAX(a, b), wins[turned] + 0.0, wins[!turned] + 0.0};
	seat->side = (turned ? -counted : counted) * side;
	seat->hash =
	    (uint32_t) rs_scramble((uint64_t) seat->judgment.a << 32 | (uint64_t) seat->judgment.b);
	RS_PREFETCH(rs_index_home(&tally->index, seat->hash));
	rs_tick(tally->host, 1);
	return true;
}

static RsPair
pair_from(Sum sum, double side)
{
	double total = sum.a_wins + sum.b_wins;
	double allowed = RS_CLAMP(total, LIGHTEST_PAIR, RS_MAX_PAIR_WEIGHT);

	if (total > 0 && allowed != total)
	{
		sum.a_wins = sum.a_wins / total * allowed;
		sum.b_wins = sum.b_wins / total * allowed;
	}
	return (RsPair){sum.a, sum.b, (float) sum.a_wins, (float) sum.b_wins,
	                total > 0 ? (float) (round(side / total * SIDE_STEPS) / SIDE_STEPS + 0.0) : 0};
}

RsPairs
rs_tally_finish(RsTally *tally, const int32_t *renumbered, int32_t items)
{
	RsHost *host = tally->host;
	/* Where `a` always won, or always lost, it names the outcome and not what was shown first. */
	bool has_sides = tally->first_has_won && tally->first_has_lost;
	RsPairs stored;

	for (uint64_t turn = tally->added - RS_MIN(tally->added, WAITING_ROOM); turn < tally->added;
	     turn++)
		count_in(tally, &tally->waiting[turn % WAITING_ROOM]);
	rs_release(host, tally->index.slots);
	stored = (RsPairs){RS_NEW(host, RsPair, tally->index.count), tally->index.count};
	for (size_t at = 0; at < stored.count; at++)
	{
		RsPair pair = pair_from(tally->sums[at], has_sides ? tally->sides[at] : 0);

		if (renumbered != NULL && at + RS_PAIRS_AHEAD < stored.count)
		{
			RS_PREFETCH(&renumbered[tally->sums[at + RS_PAIRS_AHEAD].a]);
			RS_PREFETCH(&renumbered[tally->sums[at + RS_PAIRS_AHEAD].b]);
		}
		stored.pairs[at] = renumbered == NULL
		                       ? pair
		                       : rs_pair_renumbered(pair, renumbered[pair.a], renumbered[pair.b]);
		rs_tick(host, 2);
	}
	rs_release(host, tally->sums);
	rs_release(host, tally->sides);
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
