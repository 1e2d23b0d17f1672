/*
 * The posterior of one item's place, mixed over a grid of judges, since the judge's quality is not
 * known: a search that assumed it would waste calls on a good judge and be misled by a poor one.
 *
 * A judge is an error rate p and a blur s: against a row d places from the item it errs with
 * probability p + (1 - 2p) / (1 + exp(d / s)). Rows that are out of place look just like blur.
 * That curve is taken as constant within a few zones of distance, so that running totals give each
 * cell's votes by zone, and an update takes time in proportion to the cells.
 *
 * Likelihoods are kept as costs in bits, since products of odds underflow.
 */
#include "core/place/belief.h"

#include "core/base/portable_math.h"

#include <math.h>

#define RATES 6
static const double grid_rates[RATES] = {0.005, 0.04, 0.1, 0.18, 0.28, 0.4};
/* A judge that is worth paying is seldom wrong more than one time in five. */
static const double grid_priors[RATES] = {0.29, 0.29, 0.29, 0.1, 0.027, 0.003};
/*
 * Answers at the median look like coin tosses under any judge, so a poor judge is slow to rule out.
 * Guarding fully against its far misses would cost every search half as many calls again.
 */
static const double grid_concerns[RATES] = {1, 1, 1, 0.3, 1e-3, 1e-6};
/* Stands in for a given rate of 0, so that a contradiction has a finite cost. */
#define LEAST_RATE 1e-15

/* Zones end at these multiples of the blur; the last has no end. */
#define ZONES 5
static const double zone_ends[ZONES - 1] = {0.35, 1, 2, 4};
/* Each zone's mean of 1 / (1 + exp(d / s)); but a coin in the first, or it would be an edge. */
static const double zone_confusion[ZONES] = {0.5, 0.34, 0.186, 0.054, 0};

/* Blurs run from here up to the number of rows. This one matches the sort's own output. */
#define LEAST_BLUR 0.75
#define BLUR_STEP 4
/* Enough steps to pass the range of the ranks. */
#define MOST_LAYERS 34
/* Of a large blur, against 1 for none. More gives safer intervals with blur, and costs calls. */
#define BLUR_PRIOR 0.3
/* A blur of this size has half that prior: small ones explain little that the error rate cannot. */
#define SMALL_BLUR 2
/* Whoever says that the judge never errs is believed, until it contradicts itself. */
#define FLAWLESS_BLUR_PRIOR 1e-12

/* A miss by more rows than this is a stray result, and ruins an interval. */
#define STRAY_DISTANCE 16
/* Per row up to that distance: a 7.5% chance of straying then uses up the search's tolerance. */
#define DOUBT_PER_ROW 0.5

/* In a rough table, misses are measured in this many times its blur. */
#define ROUGH_UNIT 2

/* Weights come from a table with this many entries per bit. Heavier costs count as impossible. */
#define STEPS_PER_BIT 32
#define MOST_BITS 112

typedef struct Cell
{
	double unasked;
	double gaps;     /* the prior weight: how many places it holds */
	double position; /* of its middle, in rows */
	double wins;     /* votes at the cells in front of it */
	double losses;
	double
	    own_cost; /* its prior cost, and that of a shared rank's votes were the item among them */
	double cost[RATES];
	double mass;
	double concern; /* the mass, discounted where the judge is to blame for a miss */
	double pull;    /* the mass, discounted by the root of the blur */
} Cell;

/* The judges that share a blur. */
typedef struct Layer
{
	double blur;
	double cost_so_far; /* of this layer and the sharper ones together */
} Layer;

struct RsPlaceBelief
{
	RsHost *host;
	double least_blur; /* what the roughness causes */
	bool flawless;
	int rates;
	double prior_cost[RATES];
	double right_cost[ZONES][RATES];
	double wrong_cost[ZONES][RATES];
	double fraction_weight[STEPS_PER_BIT];
	double whole_weight[MOST_BITS];

	Cell *cells; /* one more than the map has, for the totals */
	size_t cell_count;
	size_t cell_room;
	double least_cost; /* the cost that weighs 1 */
	double total_mass;
	double total_pull;
	Layer layers[MOST_LAYERS]; /* by ascending blur */
	int layer_count;
};

RsPlaceBelief *
rs_belief_new(RsHost *host, double error_rate, double roughness)
{
	RsPlaceBelief *belief = RS_NEW_ZEROED(host, RsPlaceBelief, 1);
	bool known = error_rate != RS_UNKNOWN_ERROR_RATE;
	double step = rs_exp(-rs_log(2) / STEPS_PER_BIT);

	belief->host = host;
	/* Rows that are up to D places off blur the answers by about D / 4. */
	belief->least_blur = RS_MAX(roughness, 0) / 4;
	belief->flawless = error_rate == 0 && roughness <= 0;
	belief->rates = known ? 1 : RATES;
	for (int rate = 0; rate < belief->rates; rate++)
	{
		double p = known ? RS_MAX(error_rate, LEAST_RATE) : grid_rates[rate];

		belief->prior_cost[rate] = -rs_log2(grid_priors[rate]);
		for (int zone = 0; zone < ZONES; zone++)
		{
			double wrong = p + (1 - 2 * p) * zone_confusion[zone];

			belief->right_cost[zone][rate] = -rs_log2(1 - wrong);
			belief->wrong_cost[zone][rate] = -rs_log2(wrong);
		}
	}
	belief->fraction_weight[0] = belief->whole_weight[0] = 1;
	for (int at = 1; at < STEPS_PER_BIT; at++)
		belief->fraction_weight[at] = belief->fraction_weight[at - 1] * step;
	for (int at = 1; at < MOST_BITS; at++)
		belief->whole_weight[at] = belief->whole_weight[at - 1] / 2;
	return belief;
}

size_t
rs_belief_bytes_per_cell(void)
{
	return sizeof(Cell);
}

/* 2 to the power of -bits, for bits >= 0. */
static double
weight_of(const RsPlaceBelief *belief, double bits)
{
	unsigned steps;

	if (bits >= MOST_BITS)
		return 0;
	steps = (unsigned) (bits * STEPS_PER_BIT);
	return belief->whole_weight[steps / STEPS_PER_BIT] *
	       belief->fraction_weight[steps % STEPS_PER_BIT];
}

/* Among rows that share a rank, any proportion of wins is as likely as any other. */
static double
cost_of_mixed_votes(const RsStop *stop)
{
	double votes = stop->wins + stop->losses;
	double win_share = (stop->wins + 1) / (votes + 2);

	return rs_log2(votes + 1) / 2 - stop->wins * rs_log2(win_share) -
	       stop->losses * rs_log2(1 - win_share);
}

/* A stop goes with the likelier of the stretches beside it. */
static double
prior_cost_of(const RsMap *map, size_t cell)
{
	size_t next = (cell + 1) / 2;
	double cost = next == map->stop_count ? map->prior_cost_behind : map->stops[next].prior_cost;

	return rs_is_stop(cell) ? RS_MIN(cost, map->stops[cell / 2].prior_cost) : cost;
}

/* Returns the estimated number of rows. */
static double
lay_out_cells(RsPlaceBelief *belief, const RsMap *map)
{
	Cell totals = {0};

	belief->cell_count = rs_last_cell(map) + 1;
	if (belief->cell_count >= belief->cell_room)
	{
		belief->cell_room = belief->cell_count + 256;
		belief->cells = RS_RESIZE(belief->host, belief->cells, Cell, belief->cell_room);
	}
	for (size_t at = 0; at < belief->cell_count; at++)
	{
		Cell *cell = &belief->cells[at];

		*cell = totals;
		cell->own_cost = prior_cost_of(map, at);
		cell->unasked = rs_map_unasked(map, at);
		if (rs_is_stop(at))
		{
			const RsStop *stop = &map->stops[at / 2];

			cell->gaps = stop->shared;
			cell->own_cost += stop->shared ? cost_of_mixed_votes(stop) : 0;
			totals.wins += stop->wins;
			totals.losses += stop->losses;
		}
		else
		{
			cell->gaps = cell->unasked + 1;
			cell->position += cell->gaps / 2;
			totals.position += cell->gaps;
		}
	}
	belief->cells[belief->cell_count] = totals;
	return totals.position;
}

/* Where each zone around a cell begins and ends: zone z holds the cells [from[z], to[z]). */
typedef struct Zones
{
	size_t from[ZONES];
	size_t to[ZONES];
} Zones;

/* The zones only ever move on, as the cells are visited in order. */
static void
move_zones(const RsPlaceBelief *belief, Zones *zones, size_t at, double blur)
{
	const Cell *cells = belief->cells;

	for (int zone = 0; zone < ZONES - 1; zone++)
	{
		double reach = blur * zone_ends[zone];
		size_t from = zones->from[zone];
		size_t to = RS_MAX(zones->to[zone], at + 1);

		while (from < at && cells[from].position <= cells[at].position - reach)
			from++;
		while (to < belief->cell_count && cells[to].position < cells[at].position + reach)
			to++;
		zones->from[zone] = from;
		zones->to[zone] = to;
	}
}

/* Sets each cell's cost under this blur and every rate, and returns the least. */
static double
price_cells(RsPlaceBelief *belief, double blur, double prior_cost)
{
	Cell *cells = belief->cells;
	Zones zones = {.to[ZONES - 1] = belief->cell_count};
	double least = HUGE_VAL;

	for (size_t at = 0; at < belief->cell_count; at++)
	{
		double cost[RATES];
		double nearer_right = 0;
		double nearer_wrong = 0;

		if (cells[at].gaps == 0)
			continue;
		move_zones(belief, &zones, at, blur);
		for (int rate = 0; rate < RATES; rate++)
			cost[rate] = prior_cost + cells[at].own_cost + belief->prior_cost[rate];
		for (int zone = 0; zone < ZONES; zone++)
		{
			const Cell *from = &cells[zones.from[zone]];
			const Cell *to = &cells[zones.to[zone]];
			double right = (cells[at].losses - from->losses) + (to->wins - cells[at + 1].wins);
			double wrong = (cells[at].wins - from->wins) + (to->losses - cells[at + 1].losses);

			for (int rate = 0; rate < RATES; rate++)
				cost[rate] += (right - nearer_right) * belief->right_cost[zone][rate] +
				              (wrong - nearer_wrong) * belief->wrong_cost[zone][rate];
			nearer_right = right;
			nearer_wrong = wrong;
		}
		for (int rate = 0; rate < belief->rates; rate++)
		{
			cells[at].cost[rate] = cost[rate];
			least = RS_MIN(least, cost[rate]);
		}
	}
	return least;
}

/* Adds the judges that have this blur to the mixture. */
static void
mix_in(RsPlaceBelief *belief, double blur, double prior_cost)
{
	double least = price_cells(belief, blur, prior_cost);
	double rescale = least < belief->least_cost ? weight_of(belief, belief->least_cost - least) : 1;
	double sharpness = (1 + belief->least_blur) / (1 + blur);
	double pull = sqrt(sharpness);

	belief->least_cost = RS_MIN(belief->least_cost, least);
	belief->total_mass = belief->total_pull = 0;
	for (size_t at = 0; at < belief->cell_count; at++)
	{
		Cell *cell = &belief->cells[at];
		double mass = 0;
		double concern = 0;

		if (cell->gaps == 0)
			continue;
		for (int rate = 0; rate < belief->rates; rate++)
		{
			double weight = cell->gaps * weight_of(belief, cell->cost[rate] - belief->least_cost);

			mass += weight;
			concern += weight * grid_concerns[rate];
		}
		cell->mass = cell->mass * rescale + mass;
		cell->concern = cell->concern * rescale + concern * sharpness * sharpness;
		cell->pull = cell->pull * rescale + mass * pull;
		belief->total_mass += cell->mass;
		belief->total_pull += cell->pull;
	}
	belief->layers[belief->layer_count++] =
	    (Layer){blur, belief->least_cost - rs_log2(belief->total_mass)};
	rs_tick(belief->host, 16 * belief->cell_count);
}

void
rs_belief_update(RsPlaceBelief *belief, const RsMap *map, double most_blur)
{
	double rows = lay_out_cells(belief, map);
	double blur = belief->least_blur;
	double prior_cost = -rs_log2(belief->flawless ? FLAWLESS_BLUR_PRIOR : BLUR_PRIOR);

	belief->least_cost = HUGE_VAL;
	belief->layer_count = 0;
	mix_in(belief, blur, 0);
	blur = RS_MAX(blur * BLUR_STEP, LEAST_BLUR);
	while (blur <= most_blur && blur < rows / 2 && belief->layer_count < MOST_LAYERS)
	{
		mix_in(belief, blur, prior_cost + rs_log2(1 + SMALL_BLUR / blur));
		blur *= BLUR_STEP;
	}
}

double
rs_belief_blur_quantile(const RsPlaceBelief *belief, double share)
{
	const Layer *last = &belief->layers[belief->layer_count - 1];
	const Layer *layer = belief->layers;

	while (layer < last && layer->cost_so_far > last->cost_so_far - rs_log2(share))
		layer++;
	return layer->blur;
}

/* The spot that has this much pull, or else mass, in front of it. */
static RsSpot
spot_behind(const RsPlaceBelief *belief, double amount, bool of_pull)
{
	for (size_t at = 0; at < belief->cell_count; at++)
	{
		double held = of_pull ? belief->cells[at].pull : belief->cells[at].mass;

		if (amount < held)
			return (RsSpot){at, amount / held};
		amount -= held;
	}
	return (RsSpot){belief->cell_count - 1, 1};
}

RsSpot
rs_belief_quantile(const RsPlaceBelief *belief, double share)
{
	return spot_behind(belief, share * belief->total_mass, false);
}

RsSpot
rs_belief_centre(const RsPlaceBelief *belief)
{
	return spot_behind(belief, belief->total_pull / 2, true);
}

/*
 * What a cell adds to the risk if that many unasked rows lie between it and the result. The first
 * term grows faster than the distance, which makes results that are far off rare. The second is
 * bounded but excuses no judge, which keeps a search going until its interval is narrow.
 */
static double
risk_at(const RsPlaceBelief *belief, const Cell *cell, double rows, bool narrowing)
{
	/* A place means no more than the rows around it do. */
	double distance = rows / (1 + ROUGH_UNIT * belief->least_blur);

	return cell->concern * distance * sqrt(sqrt(1 + distance / STRAY_DISTANCE)) +
	       (narrowing ? cell->mass * DOUBT_PER_ROW * RS_MIN(distance, STRAY_DISTANCE) : 0);
}

RsRisk
rs_belief_risk(const RsPlaceBelief *belief, RsSpot spot, bool narrowing)
{
	const Cell *cells = belief->cells;
	const Cell *here = &cells[spot.cell];
	/* A stop's own rows lie behind the item, since either way the result is their rank. */
	double share = rs_is_stop(spot.cell) ? 0 : spot.share;
	double in_front = here->unasked * share;
	double behind = here->unasked - in_front;
	RsRisk risk = {0, 0};

	if (!rs_is_stop(spot.cell))
	{
		risk.in_front = share * risk_at(belief, here, in_front / 2, narrowing);
		risk.behind = (1 - share) * risk_at(belief, here, behind / 2, narrowing);
	}
	for (size_t at = spot.cell; at-- > 0; in_front += cells[at].unasked)
	{
		double within = rs_is_stop(at) ? cells[at].unasked : cells[at].unasked / 2;

		risk.in_front += risk_at(belief, &cells[at], in_front + within, narrowing);
	}
	for (size_t at = spot.cell + 1; at < belief->cell_count; behind += cells[at++].unasked)
	{
		double within = rs_is_stop(at) ? 0 : cells[at].unasked / 2;

		risk.behind += risk_at(belief, &cells[at], behind + within, narrowing);
	}
	return (RsRisk){risk.in_front / belief->total_mass, risk.behind / belief->total_mass};
}
