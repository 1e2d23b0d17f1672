/*
 * The posterior of one item's place, by Bayes' rule over places and judges (judge_grid.c). A "cost"
 * is minus a log-likelihood, in bits, and a "layer" is all the judges that have one blur.
 *
 * The map's cells are cut into "slices", each priced at its middle. A vote costs the same for all
 * the slices in one bin of leads, so it is entered only where the bin changes, and a running total
 * gives each slice its cost. An update therefore takes time in proportion to the votes, not their
 * square.
 */
#include "core/place/belief.h"

#include "core/base/portable_math.h"
#include "core/joint/logistic.h"

#include <math.h>
#include <string.h>

/* No slice holds more than this share of the rows, or in a league more than these logits. */
#define WIDEST_SHARE 0.0625
#define WIDEST_LOGITS 0.2
/* A league's strengths spread out at its ends. Blurs above this share of the rows allow for that.
 */
#define LEAGUE_BLUR_SHARE 0.01
/* Stands in for no blur, and is less than any distance between a slice and a row. */
#define NO_BLUR 1e-3
/* A cost that exceeds the least by more than this is capped, as its weight is nil anyway. */
#define MOST_BITS 100

/* A miss by more rows than this is a stray result, and ruins an interval. */
#define STRAY_DISTANCE 16
/* Per row up to that distance: a 7.5% chance of straying then uses up the search's tolerance. */
#define DOUBT_PER_ROW 0.5
/* In a rough table, misses are measured in this many times its blur. */
#define ROUGH_UNIT 2

/* The ways in which the posterior's mass is added up. */
typedef enum Measure
{
	PLAIN,
	FOR_CENTRE, /* discounted by the root of the blur */
	FOR_RISK,   /* discounted where the judge is to blame for a miss, so that calls cannot help */
	MEASURES
} Measure;

typedef struct Slice
{
	RsSpot start;
	double width; /* as a share of its cell */
	double unasked;
	double gaps;        /* the prior weight: how many places it holds */
	double position[2]; /* of its middle: in rows, and as a league has it */
	float own_cost; /* what a shared rank's votes cost more than coin tosses, were the item there */
	double mass[MEASURES];
} Slice;

struct RsPlaceBelief
{
	RsHost *host;
	RsJudgeGrid *grid;
	const RsMap *map;
	Slice *slices;
	size_t count;
	/* Only the slices that hold a place are priced. These arrays have an element for each. */
	RsJudgeCosts *costs;
	double *positions; /* and then one at infinity, which ends any walk */
	size_t priced;
	size_t room;
	double rows;
	double least_cost; /* the cost that weighs 1 */
	double total[MEASURES];
	RsJudgeCosts before[RS_MOST_LAYERS];
	RsJudgeCosts evidence[RS_MOST_LAYERS];
};

RsPlaceBelief *
rs_belief_new(RsHost *host, RsJudgeGrid *grid)
{
	RsPlaceBelief *belief = RS_NEW_ZEROED(host, RsPlaceBelief, 1);

	belief->host = host;
	belief->grid = grid;
	return belief;
}

void
rs_belief_release(RsPlaceBelief *belief)
{
	rs_release(belief->host, belief->slices);
	rs_release(belief->host, belief->costs);
	rs_release(belief->host, belief->positions);
	rs_release(belief->host, belief);
}

size_t
rs_belief_bytes_per_stop(void)
{
	return 3 * (sizeof(Slice) + sizeof(RsJudgeCosts) + sizeof(double));
}

/* Laying out the slices */

/* Among rows that share a rank, any proportion of wins is as likely as any other. */
static double
cost_of_mixed_votes(const RsStop *stop)
{
	double wins = rs_wins_at(stop);
	double losses = rs_losses_at(stop);
	double win_share = (wins + 1) / (wins + losses + 2);

	return rs_log2(wins + losses + 1) / 2 - wins * rs_log2(2 * win_share) -
	       losses * rs_log2(2 * (1 - win_share));
}

static void
add_slice(RsPlaceBelief *belief, Slice slice, bool is_league)
{
	double front = RS_MAX(slice.position[0], 0.5);
	double back = RS_MAX(belief->rows - slice.position[0], 0.5);

	if (belief->count == belief->room)
	{
		belief->room += belief->room / 2 + 128;
		belief->slices = RS_RESIZE(belief->host, belief->slices, Slice, belief->room);
		belief->costs = RS_RESIZE(belief->host, belief->costs, RsJudgeCosts, belief->room);
		belief->positions = RS_RESIZE(belief->host, belief->positions, double, belief->room + 1);
	}
	if (is_league)
		slice.position[1] = rs_log(front / back) * belief->rows / 4;
	belief->slices[belief->count++] = slice;
}

/* A stretch holds one gap more than it has rows. Returns the position of its end. */
static double
slice_stretch(RsPlaceBelief *belief, size_t cell, double start, bool is_league)
{
	double unasked = rs_map_unasked(belief->map, cell);
	double gaps = unasked + 1;

	for (double done = 0; done < gaps;)
	{
		double to_an_end = RS_MIN(start + done, belief->rows - start - done);
		double widest =
		    RS_MIN(WIDEST_SHARE * belief->rows, is_league ? WIDEST_LOGITS * to_an_end : HUGE_VAL);
		double width = RS_MIN(RS_MAX(widest, 1), gaps - done);

		add_slice(belief,
		          (Slice){.start = {cell, done / gaps},
		                  .width = width / gaps,
		                  .unasked = unasked * width / gaps,
		                  .gaps = width,
		                  .position = {start + done + width / 2}},
		          is_league);
		done = width == gaps - done ? gaps : done + width;
	}
	return start + gaps;
}

static void
lay_out(RsPlaceBelief *belief, const RsMap *map, const RsBeliefState *state)
{
	double position = 0;

	belief->map = map;
	belief->count = 0;
	belief->rows = 0;
	belief->least_cost = HUGE_VAL;
	for (size_t cell = 0; cell <= rs_last_cell(map); cell += 2)
		belief->rows += rs_map_unasked(map, cell) + 1;
	for (size_t cell = 0; cell <= rs_last_cell(map); cell++)
	{
		const RsStop *stop = &map->stops[cell / 2];

		if (!rs_is_stop(cell))
			position = slice_stretch(belief, cell, position, state->is_league);
		else
			add_slice(belief,
			          (Slice){.start = {cell, 0},
			                  .width = 1,
			                  .unasked = rs_map_unasked(map, cell),
			                  .gaps = stop->shared,
			                  .position = {position},
			                  .own_cost = stop->shared ? (float) cost_of_mixed_votes(stop) : 0},
			          state->is_league);
	}
	rs_judges_before(belief->grid, state->evidence, belief->before);
}

/* Pricing them */

static const RsJudgeCosts nothing;

static inline void
add_change(RsJudgeCosts *restrict sum, const RsJudgeCosts *restrict to,
           const RsJudgeCosts *restrict from, float weight)
{
#pragma GCC unroll 8
	for (int judge = 0; judge < RS_JUDGES; judge++)
		sum->of[judge] += weight * (to->of[judge] - from->of[judge]);
}

/* Moves over the stops, from the front to the back, under one blur. */
typedef struct Sweep
{
	double position; /* of the present stop */
	double blur;
	/* Where each bin ended for an earlier stop. It can only end later for this one. */
	size_t ends[RS_LEAD_BINS];
} Sweep;

/* Goes through the bins that hold a slice. Further on, the item's lead falls. */
static void
enter_votes(RsPlaceBelief *belief, Sweep *sweep, bool shown_first, bool won, float weight)
{
	const RsJudgeCosts *by_bin = belief->grid->answer[won == shown_first];
	const RsJudgeCosts *last = &nothing;
	const double *positions = belief->positions;
	size_t from = 0;

	for (int bin = 0; from < belief->priced && weight > 0; bin++)
	{
		double reach = sweep->position + belief->grid->borders[bin] * sweep->blur;
		const RsJudgeCosts *next = &by_bin[shown_first ? RS_LEAD_BINS - 1 - bin : bin];

		RS_ASSERT(bin < RS_LEAD_BINS);
		if (positions[from] >= reach)
			continue;
		add_change(&belief->costs[from], next, last, weight);
		last = next;
		from = RS_MAX(from + 1, sweep->ends[bin]);
		while (positions[from] < reach)
			from++;
		sweep->ends[bin] = from;
	}
}

/* Turns the changes of cost from slice to slice into costs, and returns the least. */
static float
total_changes(RsPlaceBelief *belief)
{
	RsJudgeCosts *costs = belief->costs;
	float overall = HUGE_VALF;

	for (const Slice *slice = belief->slices; slice < belief->slices + belief->count; slice++)
	{
		float least[4];

		if (slice->gaps == 0)
			continue;
		if (costs > belief->costs)
			add_change(costs, costs - 1, &nothing, 1);
		for (int lane = 0; lane < 4; lane++)
			least[lane] = costs->of[lane];
		for (int judge = 4; judge < RS_JUDGES; judge += 4)
			for (int lane = 0; lane < 4; lane++)
				least[lane] = RS_MIN(least[lane], costs->of[judge + lane]);
		overall = RS_MIN(overall, RS_MIN(RS_MIN(least[0], least[1]), RS_MIN(least[2], least[3])) +
		                              slice->own_cost);
		costs++;
	}
	return overall;
}

/* Sets each slice's cost under each judge of this blur, and returns the least. */
static float
price_slices(RsPlaceBelief *belief, double blur, bool as_league)
{
	const Slice *end = belief->slices + belief->count;
	Sweep sweep = {.blur = blur};

	belief->priced = 0;
	for (const Slice *slice = belief->slices; slice < end; slice++)
		if (slice->gaps > 0)
			belief->positions[belief->priced++] = slice->position[as_league];
	belief->positions[belief->priced] = HUGE_VAL;
	memset(belief->costs, 0, belief->priced * sizeof(RsJudgeCosts));
	for (const Slice *slice = belief->slices; slice < end; slice++)
	{
		const RsStop *stop = &belief->map->stops[slice->start.cell / 2];

		if (!rs_is_stop(slice->start.cell))
			continue;
		sweep.position = slice->position[as_league];
		for (int side = 0; side < 2; side++)
		{
			enter_votes(belief, &sweep, side == 0, true, stop->wins[side]);
			enter_votes(belief, &sweep, side == 0, false, stop->losses[side]);
		}
		rs_tick(belief->host, 16);
	}
	return total_changes(belief);
}

/* 2 to the power of -bits, to three digits, for bits >= 0. It vectorises, and never underflows. */
static inline float
weight_of(float bits)
{
	float exponent = 127 - RS_MIN(bits, MOST_BITS);
	int32_t whole = (int32_t) exponent;
	float part = exponent - (float) whole;
	int32_t power_bits = whole << 23;
	float power;

	memcpy(&power, &power_bits, sizeof(power));
	return power * (1 + part * (0.6951F + part * (0.2262F + part * 0.0787F)));
}

/* In an order that is fixed, and yet lets the compiler add four at a time. */
static inline double
dot(const float *restrict one, const float *restrict other)
{
	float sums[4] = {0};

	for (int judge = 0; judge < RS_JUDGES; judge += 4)
		for (int lane = 0; lane < 4; lane++)
			sums[lane] += one[judge + lane] * other[judge + lane];
	return (double) (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* Makes room for a layer whose least cost is this. Returns what that cost then weighs. */
static double
rescale_for(RsPlaceBelief *belief, double cost)
{
	double factor = weight_of((float) fabs(cost - belief->least_cost));

	if (cost >= belief->least_cost)
		return factor;
	for (size_t at = 0; at < belief->count; at++)
		for (int measure = 0; measure < MEASURES; measure++)
			belief->slices[at].mass[measure] *= factor;
	belief->least_cost = cost;
	return 1;
}

/* Adds a layer's judges to the mixture, and sets its evidence. Returns its cost for the centre. */
static double
mix_in(RsPlaceBelief *belief, int layer, bool is_league)
{
	/* Products of two weights stay normal floats, which are many times faster. */
	const float lift = 0x1p100F;
	const RsJudgeGrid *grid = belief->grid;
	double blur = grid->blur[layer];
	float least = price_slices(belief, RS_MAX(blur, NO_BLUR),
	                           is_league && blur > LEAGUE_BLUR_SHARE * belief->rows);
	double sharpness = (1 + grid->blur[0]) / (1 + blur);
	float least_before = HUGE_VALF;
	float prior[RS_JUDGES];
	float prior_for_risk[RS_JUDGES];
	float sums[RS_JUDGES] = {0};
	const RsJudgeCosts *costs = belief->costs;
	double factor;

	for (int judge = 0; judge < RS_JUDGES; judge++)
		least_before = RS_MIN(least_before, belief->before[layer].of[judge]);
	for (int judge = 0; judge < RS_JUDGES; judge++)
	{
		prior[judge] = lift * weight_of(belief->before[layer].of[judge] - least_before);
		prior_for_risk[judge] = prior[judge] * grid->worth_calls[judge];
		/* An even record means an even match, and not a game of chance. */
		prior[judge] = is_league ? prior_for_risk[judge] : prior[judge];
	}
	factor = rescale_for(belief, (double) least + least_before);
	for (size_t at = 0; at < belief->count; at++)
	{
		Slice *slice = &belief->slices[at];
		float share = (float) (slice->gaps / belief->rows) * 0x1p32F;
		float offset = least - slice->own_cost;
		float weights[RS_JUDGES];
		double mass;

		if (slice->gaps == 0)
			continue;
		for (int judge = 0; judge < RS_JUDGES; judge++)
		{
			weights[judge] = weight_of(costs->of[judge] - offset);
			sums[judge] += share * weights[judge];
		}
		costs++;
		mass = factor * slice->gaps * dot(weights, prior);
		slice->mass[PLAIN] += mass;
		slice->mass[FOR_CENTRE] += mass * sqrt(sharpness);
		slice->mass[FOR_RISK] +=
		    factor * slice->gaps * dot(weights, prior_for_risk) * sharpness * sharpness;
	}
	rs_tick(belief->host, 16 * belief->count);
	factor = 0;
	for (int judge = 0; judge < RS_JUDGES; judge++)
	{
		belief->evidence[layer].of[judge] =
		    least - (float) (1.4426950408889634 * rs_positive_log(sums[judge]));
		factor += (double) sums[judge] * prior[judge];
	}
	return least + least_before - rs_log2(factor * sqrt(sharpness));
}

static void
add_up(RsPlaceBelief *belief)
{
	for (int measure = 0; measure < MEASURES; measure++)
	{
		belief->total[measure] = 0;
		for (size_t at = 0; at < belief->count; at++)
			belief->total[measure] += belief->slices[at].mass[measure];
	}
}

void
rs_belief_update(RsPlaceBelief *belief, const RsMap *map, RsBeliefState *state)
{
	double least = HUGE_VAL;

	lay_out(belief, map, state);
	for (int layer = 0; layer < belief->grid->layers; layer++)
	{
		double cost = mix_in(belief, layer, state->is_league);

		if (cost < least)
			state->likeliest_layer = layer;
		least = RS_MIN(least, cost);
	}
	add_up(belief);
	rs_pool_evidence(belief->grid, state->evidence, belief->evidence);
}

void
rs_belief_glance(RsPlaceBelief *belief, const RsMap *map, const RsBeliefState *state)
{
	lay_out(belief, map, state);
	mix_in(belief, state->likeliest_layer, state->is_league);
	add_up(belief);
}

/* Reading the posterior */

static RsSpot
quantile(const RsPlaceBelief *belief, double share, Measure measure)
{
	double amount = share * belief->total[measure];

	for (const Slice *slice = belief->slices; slice < belief->slices + belief->count; slice++)
	{
		if (amount < slice->mass[measure])
			return (RsSpot){slice->start.cell,
			                slice->start.share + slice->width * amount / slice->mass[measure]};
		amount -= slice->mass[measure];
	}
	return (RsSpot){rs_last_cell(belief->map), 1};
}

RsSpot
rs_belief_quantile(const RsPlaceBelief *belief, double share)
{
	return quantile(belief, share, PLAIN);
}

RsSpot
rs_belief_centre(const RsPlaceBelief *belief)
{
	return quantile(belief, 0.5, FOR_CENTRE);
}

/*
 * What a slice adds to the risk if that many unasked rows lie between it and the result. The first
 * term grows faster than the distance, which makes results that are far off rare. The second is
 * bounded but excuses no judge, which keeps a search going until its interval is narrow.
 */
static double
risk_at(const RsPlaceBelief *belief, const Slice *slice, double rows, bool narrowing)
{
	/* Where the table's own rows are out of place, so exact a place is not worth paying for. */
	double distance = rows / (1 + ROUGH_UNIT * belief->grid->blur[0]);

	return slice->mass[FOR_RISK] * distance * sqrt(sqrt(1 + distance / STRAY_DISTANCE)) +
	       (narrowing ? slice->mass[PLAIN] * DOUBT_PER_ROW * RS_MIN(distance, STRAY_DISTANCE) : 0);
}

RsRisk
rs_belief_risk(const RsPlaceBelief *belief, RsSpot spot, bool narrowing)
{
	const Slice *first = belief->slices;
	const Slice *end = first + belief->count;
	const Slice *here = first;
	RsRisk risk = {0, 0};
	double share;
	double in_front;
	double behind;

	while (here + 1 < end &&
	       (here[1].start.cell < spot.cell ||
	        (here[1].start.cell == spot.cell && here[1].start.share <= spot.share)))
		here++;
	/* A stop's own rows lie behind the item, since either way the result is their rank. */
	share = rs_is_stop(spot.cell) ? 0 : RS_MIN((spot.share - here->start.share) / here->width, 1);
	in_front = here->unasked * share;
	behind = here->unasked - in_front;
	if (!rs_is_stop(spot.cell))
	{
		risk.in_front = share * risk_at(belief, here, in_front / 2, narrowing);
		risk.behind = (1 - share) * risk_at(belief, here, behind / 2, narrowing);
	}
	for (size_t at = here - first; at-- > 0; in_front += first[at].unasked)
		risk.in_front += risk_at(
		    belief, &first[at],
		    in_front + first[at].unasked / (rs_is_stop(first[at].start.cell) ? 1 : 2), narrowing);
	for (const Slice *slice = here + 1; slice < end; behind += slice++->unasked)
		risk.behind +=
		    risk_at(belief, slice,
		            behind + (rs_is_stop(slice->start.cell) ? 0 : slice->unasked / 2), narrowing);
	return (RsRisk){risk.in_front / belief->total[PLAIN], risk.behind / belief->total[PLAIN]};
}
