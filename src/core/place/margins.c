/*
 * One answer says on which side of a row the item belongs. A record of many games also says how far
 * away: 490 to 510 against the leader is a place near the top, not just any place behind it.
 *
 * Such records are read by a Bradley-Terry model. The table holds no strengths, so a row's strength
 * is taken to be the logit of its position, times an unknown slope. That spreads the ends of the
 * table and crowds its middle, as in real leagues. The likelihood of each cell, mixed over a grid
 * of slopes, becomes the prior of the search.
 */
#include "core/place/margins.h"

#include "core/base/portable_math.h"

#include <math.h>

/* The model is only roughly right, so no record is as telling as this many independent games. */
#define MOST_GAMES 100
/* A cell is priced at its middle, so none may be wider than this, in logits. */
#define WIDEST_CELL 0.25
/* Enough to halve any stretch down to a row. */
#define MOST_PASSES 64
/* Rules a place out, yet lets a comparator's answers overrule the games. In bits. */
#define HIGHEST_COST 40
/* Beyond this, a logistic curve is flat. */
#define SATURATED 30

typedef struct Curve
{
	double slope;
	double upsets; /* the weaker side's share of the games, however wide the gap */
	double prior;
} Curve;

/* Leagues from close to lopsided, then judges that tell even neighbours apart but slip at times. */
#define CURVES 9
static const Curve curves[CURVES] = {
    {0.25, 0.005, 0.17}, {0.5, 0.005, 0.17}, {1, 0.005, 0.17},  {2, 0.005, 0.17},  {4, 0.005, 0.17},
    {32, 0.05, 0.04},    {1024, 0.05, 0.04}, {1e18, 0.1, 0.04}, {1e18, 0.2, 0.03},
};

typedef struct Opponent
{
	double logit;
	double wins; /* of the item, discounted */
	double losses;
} Opponent;

static double
games_of_loser(const RsRowJudgment *record)
{
	return RS_MIN(record->wins, record->losses);
}

RsMargins
rs_margins_of(const RsPlacementJob *job)
{
	RsMargins margins = {.count = 0};

	for (size_t at = 0; at < job->located_count; at++)
	{
		const RsRowJudgment *record = &job->stored[at];
		int least = 0;

		rs_tick(job->host, RS_MOST_MARGINS);
		if (games_of_loser(record) < 1)
			continue;
		if (margins.count == RS_MOST_MARGINS)
		{
			for (int kept = 1; kept < margins.count; kept++)
				if (games_of_loser(margins.records[kept]) < games_of_loser(margins.records[least]))
					least = kept;
			if (games_of_loser(record) <= games_of_loser(margins.records[least]))
				continue;
			for (margins.count--; least < margins.count; least++)
				margins.records[least] = margins.records[least + 1];
		}
		margins.records[margins.count++] = record;
	}
	return margins;
}

/* A stretch holds one gap more than it has rows, and a stop holds none. */
static double
gaps_in(const RsMap *map, size_t cell)
{
	return rs_is_stop(cell) ? 0 : rs_map_unasked(map, cell) + 1;
}

static double
count_gaps(const RsMap *map)
{
	double gaps = 0;

	for (size_t cell = 0; cell <= rs_last_cell(map); cell++)
		gaps += gaps_in(map, cell);
	return gaps;
}

static double
logit_at(double position, double gaps)
{
	return rs_log(RS_MAX(position, 0.5) / RS_MAX(gaps - position, 0.5));
}

/* Halves each stretch that is too wide, from the back. Returns whether there was any. */
static bool
halve_wide_cells(RsMap *map)
{
	double gaps = count_gaps(map);
	double end = gaps - 1;
	bool halved = false;

	for (size_t cell = rs_last_cell(map) - 2; cell > 0; cell -= 2)
	{
		double start = end - gaps_in(map, cell);

		if (rs_map_unasked(map, cell) > 0 &&
		    logit_at(end, gaps) - logit_at(start, gaps) > WIDEST_CELL)
		{
			rs_map_explore(map, cell, 0.5);
			halved = true;
		}
		end = start;
		rs_tick(map->host, 8);
	}
	return halved;
}

static void
find_opponents(const RsMap *map, const RsMargins *margins, double gaps, Opponent *opponents)
{
	double position = 0;
	int found = 0;

	for (size_t at = 0; at < map->stop_count; at++)
	{
		position += gaps_in(map, 2 * at);
		for (; found < margins->count && margins->records[found]->row.rank == map->stops[at].rank;
		     found++)
		{
			const RsRowJudgment *record = margins->records[found];
			double discount = MOST_GAMES / (MOST_GAMES + record->wins + record->losses);

			opponents[found] = (Opponent){logit_at(position, gaps), discount * record->wins,
			                              discount * record->losses};
		}
	}
}

/* Minus the binary logarithm of the likelihood, were the item's strength that logit. */
static double
cost_at(double logit, const Opponent *opponents, int count)
{
	double costs[CURVES];
	double least = HUGE_VAL;
	double sum = 0;

	for (int at = 0; at < CURVES; at++)
	{
		const Curve *curve = &curves[at];

		costs[at] = -rs_log(curve->prior);
		for (const Opponent *opponent = opponents; opponent < opponents + count; opponent++)
		{
			double lag = RS_CLAMP(curve->slope * (logit - opponent->logit), -SATURATED, SATURATED);
			double chance = curve->upsets + (1 - 2 * curve->upsets) / (1 + rs_exp(lag));

			costs[at] -= opponent->wins * rs_log(chance) + opponent->losses * rs_log(1 - chance);
		}
		least = RS_MIN(least, costs[at]);
	}
	for (int at = 0; at < CURVES; at++)
		sum += rs_exp(RS_MAX(least - costs[at], -SATURATED));
	return (least - rs_log(sum)) / rs_log(2);
}

void
rs_weigh_margins(RsMap *map, const RsMargins *margins)
{
	Opponent opponents[RS_MOST_MARGINS] = {{0}};
	double least = HUGE_VAL;
	double position = 0;
	double gaps;

	for (int pass = 0; pass < MOST_PASSES && halve_wide_cells(map);)
		pass++;
	gaps = count_gaps(map);
	find_opponents(map, margins, gaps, opponents);
	for (size_t cell = 0; cell <= rs_last_cell(map); cell += 2)
	{
		double *cost = rs_map_prior_cost(map, cell);

		*cost =
		    cost_at(logit_at(position + gaps_in(map, cell) / 2, gaps), opponents, margins->count);
		least = RS_MIN(least, *cost);
		position += gaps_in(map, cell);
		rs_tick(map->host, (size_t) 4 * CURVES * margins->count);
	}
	for (size_t cell = 0; cell <= rs_last_cell(map); cell += 2)
		*rs_map_prior_cost(map, cell) = RS_MIN(*rs_map_prior_cost(map, cell) - least, HIGHEST_COST);
}
