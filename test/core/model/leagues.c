#include "model/leagues.h"

#include "core/judgments/tally.h"

#include <math.h>

static const struct
{
	const char *name;
	int32_t items;
	double deviation;
} SHAPES[LEAGUE_SHAPES] = {
    {"small", 6, 1},     {"close", 6, 0.02}, {"deep", 12, 0.5},   {"newcomers", 10, 0.3},
    {"baseline", 15, 1}, {"chain", 12, 0.7}, {"bridge", 12, 0.7}, {"arena", 40, 0.6},
};

const char *
league_name(LeagueShape shape)
{
	return SHAPES[shape].name;
}

double
random_normal(RsRandom *random)
{
	double radius = sqrt(-2 * log(1 - rs_random_fraction(random)));

	return radius * cos(2 * M_PI * rs_random_fraction(random));
}

int32_t *
random_numbering(RsHost *host, RsRandom *random, int32_t count)
{
	int32_t *numbering = RS_NEW_ZEROED(host, int32_t, count);

	for (int32_t at = 0; at < count; at++)
	{
		int32_t other = rs_random_below(random, at + 1);

		numbering[at] = numbering[other];
		numbering[other] = at;
	}
	return numbering;
}

RsPairs
renumbered_votes(RsHost *host, RsPairs votes, const int32_t *numbering, int32_t items)
{
	RsPairs copy = {RS_NEW(host, RsPair, votes.count), votes.count};

	for (size_t i = 0; i < votes.count; i++)
		copy.pairs[i] = rs_pair_renumbered(votes.pairs[i], numbering[votes.pairs[i].a],
		                                   numbering[votes.pairs[i].b]);
	rs_sort_pairs(host, copy, items);
	return copy;
}

RsJob
stored_job(RsHost *host, int32_t items, RsPairs votes)
{
	return (RsJob){.host = host,
	               .items = items,
	               .stored = votes,
	               .max_comparisons = RS_DEFAULT_CAP,
	               .error_rate = RS_UNKNOWN_ERROR_RATE};
}

/* Of the items a < b. `traits` holds a standard normal for each item. */
static int
votes_between(LeagueShape shape, int32_t a, int32_t b, const double *traits, RsRandom *random)
{
	switch (shape)
	{
		case LEAGUE_SMALL:
			return 3;
		case LEAGUE_CLOSE:
			return 1000;
		case LEAGUE_DEEP:
			return 200;
		case LEAGUE_NEWCOMERS:
			return b < 8 ? 1000 : a == b - 8 || (a == b - 4 && traits[b] > 0);
		case LEAGUE_BASELINE:
			return a == 0 ? 400 : 0;
		case LEAGUE_CHAIN:
			return b == a + 1 ? 200 : 0;
		case LEAGUE_BRIDGE:
			return a / 6 == b / 6 ? 100 : 3 * (a == 0 && b == 6);
		default:
			return (int) fmin(3 * exp(1.5 * (traits[a] + traits[b])) + rs_random_fraction(random),
			                  3000);
	}
}

League
league_table(RsHost *host, LeagueShape shape, uint64_t seed)
{
	RsRandom random = rs_random_from(rs_hash_pair(seed, shape, 0));
	int32_t items = SHAPES[shape].items;
	int32_t *numbering = random_numbering(host, &random, items);
	double *traits = RS_NEW(host, double, items);
	RsPairs votes = {RS_NEW(host, RsPair, (size_t) items * items), 0};
	League league = {.items = items,
	                 .strength = RS_NEW(host, double, items),
	                 .true_rank = RS_NEW_ZEROED(host, int32_t, items)};

	for (int32_t item = 0; item < items; item++)
	{
		league.strength[item] = SHAPES[shape].deviation * random_normal(&random);
		traits[item] = random_normal(&random);
	}
	for (int32_t a = 0; a < items; a++)
		for (int32_t b = a + 1; b < items; b++)
		{
			int count = votes_between(shape, a, b, traits, &random);
			double lead = league.strength[numbering[a]] - league.strength[numbering[b]];
			double chance = 1 / (1 + exp(-lead));
			int wins = 0;

			for (int vote = 0; vote < count; vote++)
				wins += rs_random_fraction(&random) < chance;
			if (count > 0)
				votes.pairs[votes.count++] =
				    (RsPair){a, b, (float) wins, (float) (count - wins), 0};
			league.true_rank[numbering[lead > 0 ? b : a]]++;
		}
	league.votes = renumbered_votes(host, votes, numbering, items);
	return league;
}
