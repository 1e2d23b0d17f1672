/*
 * An item's rank is the number of items that score higher. It is in doubt twice over: the item's
 * own score may be off, and so may the others'. For counting, each of the others stands half at its
 * mean plus one deviation and half at its mean minus one, which keeps its variance.
 */
#include "core/model/intervals.h"

#include "core/base/keyed_sort.h"

#include <math.h>

/* More than a normal curve's 1.96: errors have heavier tails, above all with many flips. */
#define DEVIATIONS_FOR_95 2.1
#define DEVIATIONS_PER_FLIP 1.75
/* A score can wander about this far, in ranks, without passing either neighbour. */
#define FREE_PLAY 1.25
/* The variance that one item adds to a count, averaged over its mean plus or minus a deviation. */
#define COUNT_VARIANCE 0.282

/* Minus the scores at `deviations` from each mean, in ascending order. */
static RsKeyed *
sorted_bounds(RsHost *host, const RsBelief *beliefs, int32_t count, double deviations)
{
	RsKeyed *bounds = RS_NEW(host, RsKeyed, count);

	for (int32_t at = 0; at < count; at++)
	{
		bounds[at] = (RsKeyed){-(beliefs[at].mean + deviations * sqrt(beliefs[at].variance)), at};
		rs_tick(host, 1);
	}
	rs_sort_keyed(host, bounds, count);
	return bounds;
}

/* How many items score above some score, if all stood at the top or the bottom of their range. */
typedef struct Above
{
	int32_t maybe;
	int32_t surely;
} Above;

/* By row: for the score at `deviations` from its mean. One merge spares a search for each. */
static Above *
count_above(RsHost *host, const RsBelief *beliefs, int32_t count, double deviations,
            const RsKeyed *tops, const RsKeyed *bottoms)
{
	RsKeyed *scores = sorted_bounds(host, beliefs, count, deviations);
	Above *above = RS_NEW(host, Above, count);
	Above passed = {0, 0};

	for (int32_t at = 0; at < count; at++)
	{
		while (passed.maybe < count && tops[passed.maybe].key < scores[at].key)
			passed.maybe++;
		while (passed.surely < count && bottoms[passed.surely].key < scores[at].key)
			passed.surely++;
		above[scores[at].item] = passed;
		rs_tick(host, 2);
	}
	rs_release(host, scores);
	return above;
}

static double
half_width(double by_own_score, double noise)
{
	double width = sqrt(by_own_score * by_own_score + noise);

	return RS_MAX(width - FREE_PLAY, RS_MIN(width, 1));
}

void
rs_set_intervals(RsHost *host, const RsBelief *beliefs, double flip, RsRankedItem *rows,
                 int32_t count)
{
	double deviations = DEVIATIONS_FOR_95 + DEVIATIONS_PER_FLIP * flip;
	RsKeyed *tops = sorted_bounds(host, beliefs, count, 1);
	RsKeyed *bottoms = sorted_bounds(host, beliefs, count, -1);
	Above *above[3]; /* at the score's upper end, its mean and its lower end */

	for (int k = 0; k < 3; k++)
		above[k] = count_above(host, beliefs, count, (1 - k) * deviations, tops, bottoms);
	for (int32_t at = 0; at < count; at++)
	{
		double straddling = RS_MAX(above[1][at].maybe - above[1][at].surely - 1, 0);
		double noise = deviations * deviations * COUNT_VARIANCE * straddling;
		double rank[3];
		double low;
		double high;

		/* The item's own two halves do not count. */
		for (int k = 0; k < 3; k++)
			rank[k] = (above[k][at].maybe + above[k][at].surely - k) / 2.0;
		low = rank[1] - half_width(rank[1] - rank[0], noise);
		high = rank[1] + half_width(rank[2] - rank[1], noise);
		rows[at].low = (int32_t) RS_CLAMP(ceil(low - 0.5), 0, at);
		rows[at].high = (int32_t) RS_CLAMP(floor(high + 0.5), at, count - 1);
		rs_tick(host, 2);
	}
	for (int k = 0; k < 3; k++)
		rs_release(host, above[k]);
	rs_release(host, tops);
	rs_release(host, bottoms);
}
