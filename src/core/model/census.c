/* Counts what kind of table the judgments are, so that choice.c can pick a fit without trying all.
 */
#include "core/model/census.h"

#include "core/base/random.h"
#include "core/judgments/disjoint_sets.h"

#define MIXING_STEPS 10
/* Random opponents, six or more for each item, leave less than this of a pattern at each step. */
#define WELL_MIXED 0.75

RsCensus
rs_take_census(RsHost *host, RsPairs pairs)
{
	RsCensus census = {0};
	double tied = 0;

	for (size_t i = 0; i < pairs.count; i++)
	{
		RsPair pair = pairs.pairs[i];
		double votes = (double) pair.a_wins + pair.b_wins;
		double lean = pair.side * (pair.a_wins - pair.b_wins);

		rs_tick(host, 1);
		if (votes == 0)
			continue;
		census.pairs++;
		census.votes += votes;
		census.whole_pairs += RS_MIN(votes, 1);
		if (!rs_is_plain_vote(pair))
		{
			lean /= votes;
			tied += pair.a_wins == pair.b_wins;
			census.dissent +=
			    pair.a_wins == pair.b_wins ? 0 : RS_MIN(pair.a_wins, pair.b_wins) / votes;
			census.weighted += pair.a_wins != 0.5F || pair.b_wins != 0.5F;
			census.repeated += votes >= 2;
			census.split +=
			    votes >= 2 && pair.a_wins > 0 && pair.b_wins > 0 && pair.a_wins != pair.b_wins;
		}
		census.sided += pair.side != 0;
		census.lean += lean;
		census.lean_variance += lean * lean;
	}
	census.dissent /= RS_MAX(census.pairs - tied, 1);
	return census;
}

bool
rs_is_forest(RsHost *host, const RsPairView *view, const RsCensus *census)
{
	int32_t *sets;
	int32_t trees = 0;

	if (census->pairs >= view->items)
		return false;
	sets = rs_connected_sets(host, view, false);
	for (int32_t item = 0; item < view->items; item++)
		trees += sets[item] == item;
	rs_release(host, sets);
	return census->pairs + trees == view->items;
}

typedef struct Smoothed
{
	float value;
	float sum; /* of its opponents' values */
	float opponents;
} Smoothed;

/* Gives each item the mean value of its opponents, less that of all. Returns the sum of squares. */
static double
smooth(RsHost *host, const RsPairView *view, Smoothed *items)
{
	double mean = 0;
	double ends = 0;
	double squares = 0;
	RsPair pair;

	for (size_t i = 0; i < view->pairs.count; i++)
		if (rs_view_pair(host, view, i, &pair))
		{
			items[pair.a].sum += items[pair.b].value;
			items[pair.b].sum += items[pair.a].value;
			items[pair.a].opponents++;
			items[pair.b].opponents++;
			mean += (double) items[pair.a].value + items[pair.b].value;
			ends += 2;
		}
	for (Smoothed *item = items; item < items + view->items; item++)
	{
		double value = item->opponents > 0 ? item->sum / item->opponents - mean / ends : 0;

		squares += item->opponents * value * value;
		*item = (Smoothed){.value = (float) value};
		rs_tick(host, 1);
	}
	return squares;
}

/* Power iteration for the second eigenvalue of a random walk along the pairs. */
bool
rs_is_well_mixed(RsHost *host, const RsPairView *view)
{
	Smoothed *items = RS_NEW(host, Smoothed, view->items);
	double squares = 0;
	double before = 0;

	for (int32_t item = 0; item < view->items; item++)
		items[item] = (Smoothed){.value = (float) rs_fraction_of(rs_scramble(item)) - 0.5F};
	for (int step = 0; step < MIXING_STEPS; step++)
	{
		before = squares;
		squares = smooth(host, view, items);
	}
	rs_release(host, items);
	return squares <= WELL_MIXED * WELL_MIXED * before;
}
