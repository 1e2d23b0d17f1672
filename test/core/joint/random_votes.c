#include "joint/random_votes.h"

#include "core/base/keyed_sort.h"

#include <math.h>

static int32_t
opponent_of(RsRandom *random, int32_t item, int32_t items, double window)
{
	int32_t other;

	do
		other = window > 0 ? item + (int32_t) lround(window * items * random_normal(random))
		                   : rs_random_below(random, items);
	while (other == item || other < 0 || other >= items);
	return other;
}

League
random_votes(RsHost *host, RsRandom *random, int32_t items, int32_t votes_per_item,
             double deviation, double window)
{
	size_t votes = (size_t) items * votes_per_item;
	RsKeyed *drawn = RS_NEW(host, RsKeyed, items);
	League league = {.items = items,
	                 .strength = RS_NEW(host, double, items),
	                 .votes = {RS_NEW(host, RsPair, votes), votes}};

	for (int32_t item = 0; item < items; item++)
		drawn[item] = (RsKeyed){deviation * random_normal(random), item};
	rs_sort_keyed(host, drawn, items);
	for (int32_t item = 0; item < items; item++)
		league.strength[item] = drawn[item].key;
	for (size_t row = 0; row < votes; row++)
	{
		int32_t a = rs_random_below(random, items);
		int32_t b = opponent_of(random, a, items, window);
		bool won = rs_random_fraction(random) * (1 + exp(drawn[b].key - drawn[a].key)) < 1;

		league.votes.pairs[row] = (RsPair){a, b, won, !won, 0};
	}
	rs_release(host, drawn);
	return league;
}
