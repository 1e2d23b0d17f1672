#include "core/model/census.h"

#include "core/judgments/disjoint_sets.h"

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
