/*
 * A bias can be told from strength only if sides were dealt at random. Where `a` is the challenger,
 * some items are `a` too often for chance; where it is the home team of a league, all are `a` too
 * evenly. Two-sided chi-squared tests, by item and by pair, catch both.
 */
#include "core/model/side_bias.h"

#include "core/base/portable_math.h"

#include <math.h>

/* In standard errors. A false alarm costs little, since the bias that is then learnt is small. */
#define CLEAR_LEAN 2.5
#define CLEARLY_NOT_RANDOM 3.0

typedef struct Appearances
{
	double surplus; /* of being shown first, in standard errors for each pair */
	double pairs;
} Appearances;

/* By Wilson and Hilferty's approximation: the cube root of chi-squared is nearly normal. */
static bool
could_be_chi_squared(double statistic, double degrees)
{
	double variance = 2 / (9 * RS_MAX(degrees, 1));
	double root = statistic > 0 ? rs_exp(rs_log(statistic / degrees) / 3) : 0;

	return degrees == 0 || fabs(root - 1 + variance) < CLEARLY_NOT_RANDOM * sqrt(variance);
}

static bool
sides_look_random(RsHost *host, const RsPairView *view)
{
	Appearances *of_item = RS_NEW_ZEROED(host, Appearances, view->items);
	double by_pair = 0;
	double repeated_pairs = 0;
	double by_item = 0;
	double items = 0;
	RsPair pair;

	for (size_t i = 0; i < view->pairs.count; i++)
		if (rs_view_pair(host, view, i, &pair))
		{
			double votes = (double) pair.a_wins + pair.b_wins;
			double surplus = pair.side * sqrt(RS_MAX(votes, 1));

			of_item[pair.a].surplus += surplus;
			of_item[pair.b].surplus -= surplus;
			of_item[pair.a].pairs++;
			of_item[pair.b].pairs++;
			by_pair += votes >= 2 ? surplus * surplus : 0;
			repeated_pairs += votes >= 2;
		}
	for (int32_t item = 0; item < view->items; item++)
		if (of_item[item].pairs > 0)
		{
			by_item += of_item[item].surplus * of_item[item].surplus / of_item[item].pairs;
			items++;
		}
	rs_tick(host, view->items);
	rs_release(host, of_item);
	return could_be_chi_squared(by_item, items) && could_be_chi_squared(by_pair, repeated_pairs);
}

bool
rs_shows_side_bias(RsHost *host, const RsPairView *view, const RsCensus *census,
                   bool sides_are_random)
{
	if (census->lean * census->lean <= CLEAR_LEAN * CLEAR_LEAN * census->lean_variance)
		return false;
	/* With fewer pairs than items, the tests would pass any table. */
	return sides_are_random || (census->sided > view->items && sides_look_random(host, view));
}
