/*
 * Estimates variances and rank intervals from random draws, where a covariance would not fit in
 * memory.
 *
 * Solving the precision matrix for noise that has it as its covariance gives a draw from the
 * posterior (Papandreou and Yuille, "Gaussian sampling by local perturbations", 2010).
 *
 * A few draws are enough, because they are Rao-Blackwellised: a score's doubt given all the others
 * is known exactly, and the draws supply only the doubt that comes from those others.
 */
#include "core/joint/draws.h"

#include "core/base/keyed_sort.h"
#include "core/base/random.h"

#include <math.h>
#include <string.h>

#define WIDTH RS_DRAWS_AT_ONCE
/* Smaller problems get more batches of draws: as many as make this many rows and items. */
#define WORK_FOR_BATCHES 500000
#define MAX_BATCHES 8
#define SOLVE_TOLERANCE 0.01
#define NORMAL_95 1.96
/* This is Student's quantile, because the deviation comes from as few as 16 draws. */
#define SAMPLED_95 2.1

/*
 * Sums over the draws of an item's place: with its own error at zero, and at each end of that
 * error's interval.
 */
typedef struct PlaceSums
{
	double middle;
	double middle_squares;
	double best;
	double worst;
} PlaceSums;

typedef struct Sampler
{
	RsMode *mode;
	RsJointFit *fit;
	const int32_t *place_of;
	/* Item by item. */
	double *errors;
	double *borrowed; /* the part of each error that comes from the other items and the effects */
	PlaceSums *sums;
} Sampler;

/* Adds `size` with a random sign to each draw. Sums of many such terms are as good as normal. */
static inline void
add_signs(double *to, uint64_t bits, double size)
{
	static const double signs[4][2] = {{-1, -1}, {1, -1}, {-1, 1}, {1, 1}};

	for (int draw = 0; draw < WIDTH; draw += 2)
		for (int half = 0; half < 2; half++)
			to[draw + half] += size * signs[bits >> draw & 3][half];
}

/* The noise goes by places and not by item numbers, so that it does not depend on the seed. */
static void
make_noise(Sampler *sampler, uint64_t batch)
{
	const RsLaplacian *precision = &sampler->mode->precision;
	bool distinct = sampler->mode->problem->pairs_are_distinct;

	size_t size = (size_t) precision->items * WIDTH;

	memset(sampler->errors, 0, size * sizeof(double));
	memset(sampler->borrowed, 0, size * sizeof(double));
	for (size_t item = 0; item < (size_t) precision->items; item++)
	{
		uint64_t bits = rs_hash_pair(batch, sampler->place_of[item], sampler->place_of[item]);

		add_signs(sampler->errors + item * WIDTH, bits,
		          sqrt(precision->ridge * precision->prior.ridges[item]));
		add_signs(sampler->borrowed + item * WIDTH, bits >> WIDTH, sqrt(precision->stiffness));
		rs_tick(precision->host, 4);
	}
	if (precision->stiffness > 0)
		rs_add_surplus_noise(&precision->prior, sampler->borrowed, sampler->errors, WIDTH);
	for (size_t row = 0; row < precision->pairs.count; row++)
	{
		RsPair pair = precision->pairs.pairs[row];
		const double *soon =
		    sampler->errors +
		    (size_t) precision->pairs.pairs[rs_ahead(row, RS_PAIRS_AHEAD, precision->pairs.count)]
		            .b *
		        WIDTH;
		int32_t a = sampler->place_of[pair.a];
		int32_t b = sampler->place_of[pair.b];
		uint64_t bits =
		    rs_hash_pair(batch + (distinct ? 0 : row * MAX_BATCHES), RS_MIN(a, b), RS_MAX(a, b));
		double size = copysign(sqrt(precision->weights[row]), b - a);

		RS_PREFETCH(soon);
		RS_PREFETCH(soon + WIDTH - 1);
		add_signs(sampler->errors + (size_t) pair.a * WIDTH, bits, size);
		add_signs(sampler->errors + (size_t) pair.b * WIDTH, bits, -size);
		rs_tick(precision->host, 4);
	}
}

static void
add_effect_errors(Sampler *sampler, uint64_t batch)
{
	const RsMode *mode = sampler->mode;
	size_t effects = mode->problem->effects;
	RsRandom random = rs_random_from(batch);
	double *error = mode->trial;

	for (int draw = 0; draw < WIDTH && effects > 0; draw++)
	{
		for (size_t i = 0; i < effects; i++)
			error[i] = rs_random_bits(&random) >> 63 ? 1 : -1;
		rs_correlate_effects(mode, error);
		for (size_t item = 0; item < (size_t) mode->problem->items; item++)
			sampler->errors[item * WIDTH + draw] -= rs_score_offset(mode, item, error);
	}
}

static void
draw_batch(Sampler *sampler, uint64_t batch)
{
	const RsLaplacian *precision = &sampler->mode->precision;
	size_t items = precision->items;
	const int32_t *anchor = sampler->mode->problem->anchor;
	double origin[WIDTH] = {0};

	make_noise(sampler, batch);
	for (size_t at = 0; at < items * WIDTH; at++)
	{
		sampler->borrowed[at] = -sampler->errors[at] / precision->diagonal[at / WIDTH];
		rs_tick(precision->host, 1);
	}
	rs_laplacian_solve(precision, sampler->errors, WIDTH, SOLVE_TOLERANCE);
	add_effect_errors(sampler, batch);
	if (anchor != NULL)
		memcpy(origin, sampler->errors + (size_t) *anchor * WIDTH, sizeof(origin));
	else
		for (size_t at = 0; at < items * WIDTH; at++)
			origin[at % WIDTH] += sampler->errors[at] / (double) items;
	for (size_t at = 0; at < items * WIDTH; at++)
	{
		sampler->errors[at] -= origin[at % WIDTH];
		sampler->borrowed[at] += sampler->errors[at];
		sampler->fit->variance[at / WIDTH] += sampler->borrowed[at] * sampler->borrowed[at];
		rs_tick(precision->host, 1);
	}
}

/* One draw's items, best first, with an index that saves most of a binary search. */
typedef struct DrawnOrder
{
	int32_t items;
	RsKeyed *order;
	/* The range of the keys is cut into `items` bins. Bin i starts at order[starts[i]]. */
	int32_t *starts;
	double bins_per_unit;
} DrawnOrder;

static inline int32_t
bin_of(const DrawnOrder *drawn, double key)
{
	double bin = (key - drawn->order[0].key) * drawn->bins_per_unit;

	return (int32_t) RS_CLAMP(bin, 0, drawn->items - 1);
}

static void
sort_draw(Sampler *sampler, int draw, DrawnOrder *drawn)
{
	RsHost *host = sampler->mode->problem->host;
	int32_t items = drawn->items;

	for (int32_t item = 0; item < items; item++)
	{
		drawn->order[item] = (RsKeyed){
		    -sampler->fit->mean[item] - sampler->errors[(size_t) item * WIDTH + draw], item};
		drawn->starts[item + 1] = 0;
		rs_tick(host, 1);
	}
	rs_sort_keyed(host, drawn->order, items);
	drawn->bins_per_unit = items / (drawn->order[items - 1].key - drawn->order[0].key);
	for (int32_t at = 0; at < items; at++)
		drawn->starts[bin_of(drawn, drawn->order[at].key) + 1]++;
	for (int32_t bin = 0; bin < items; bin++)
		drawn->starts[bin + 1] += drawn->starts[bin];
}

/* How many of the draw's keys are below `key`, not counting the item's `own`. */
static inline double
count_ahead(const DrawnOrder *drawn, double own, double key)
{
	int32_t bin = bin_of(drawn, key);
	int32_t at = drawn->starts[bin];

	for (int32_t span = drawn->starts[bin + 1] - at; span > 1; span -= span / 2)
		at += (drawn->order[at + span / 2 - 1].key < key) * (span / 2);
	at += drawn->order[RS_MIN(at, drawn->items - 1)].key < key && at < drawn->items;
	return at - (own < key);
}

static void
add_places(Sampler *sampler, int draw, const DrawnOrder *drawn)
{
	const RsLaplacian *precision = &sampler->mode->precision;

	for (int32_t item = 0; item < drawn->items; item++)
	{
		double mean = sampler->fit->mean[item];
		double own = -mean - sampler->errors[(size_t) item * WIDTH + draw];
		double key = -mean - sampler->borrowed[(size_t) item * WIDTH + draw];
		double reach = NORMAL_95 / sqrt(precision->diagonal[item]);
		double middle = count_ahead(drawn, own, key);
		PlaceSums *sums = &sampler->sums[item];

		sums->middle += middle;
		sums->middle_squares += middle * middle;
		sums->best += count_ahead(drawn, own, key - reach);
		sums->worst += count_ahead(drawn, own, key + reach);
		rs_tick(precision->host, 8);
	}
}

static RsRankRange
range_from(PlaceSums sums, double draws, int32_t items)
{
	double middle = sums.middle / draws;
	double variance = (sums.middle_squares - sums.middle * middle) / (draws - 1);
	double borrowed = SAMPLED_95 * SAMPLED_95 * RS_MAX(variance, 0);
	double up = middle - sums.best / draws;
	double down = sums.worst / draws - middle;
	double low = floor(middle - sqrt(up * up + borrowed) + 0.5);
	double high = floor(middle + sqrt(down * down + borrowed) + 0.5);

	return (RsRankRange){(int32_t) RS_MAX(low, 0), (int32_t) RS_MIN(high, items - 1)};
}

void
rs_find_effect_variances(const RsMode *mode, double *variances)
{
	size_t effects = mode->problem->effects;

	for (size_t source = 0; source < effects; source++)
	{
		memset(mode->trial, 0, effects * sizeof(double));
		mode->trial[source] = 1;
		rs_correlate_effects(mode, mode->trial);
		for (size_t i = 0; i < effects; i++)
			variances[i] += mode->trial[i] * mode->trial[i];
	}
}

void
rs_doubt_from_draws(RsMode *mode, const int32_t *place_of, RsJointFit *fit)
{
	RsHost *host = mode->problem->host;
	size_t items = fit->items;
	size_t affordable = WORK_FOR_BATCHES / (items + mode->problem->votes.count);
	size_t batches = RS_CLAMP(affordable, 1, MAX_BATCHES);
	double draws = (double) batches * WIDTH;
	Sampler sampler = {.mode = mode,
	                   .fit = fit,
	                   .place_of = place_of,
	                   .errors = RS_NEW(host, double, items *WIDTH),
	                   .borrowed = RS_NEW(host, double, items *WIDTH),
	                   .sums = RS_NEW_ZEROED(host, PlaceSums, items)};
	DrawnOrder drawn = {fit->items, RS_NEW(host, RsKeyed, items),
	                    RS_NEW_ZEROED(host, int32_t, items + 1), 0};

	for (size_t batch = 0; batch < batches; batch++)
	{
		draw_batch(&sampler, batch);
		for (int draw = 0; draw < WIDTH; draw++)
		{
			sort_draw(&sampler, draw, &drawn);
			add_places(&sampler, draw, &drawn);
		}
	}
	for (size_t item = 0; item < items; item++)
	{
		fit->variance[item] = fit->variance[item] / draws + 1 / mode->precision.diagonal[item];
		fit->ranks[item] = range_from(sampler.sums[item], draws, fit->items);
		rs_tick(host, 2);
	}
	if (mode->problem->anchor != NULL)
		fit->variance[*mode->problem->anchor] = 0;
	rs_release(host, sampler.errors);
	rs_release(host, sampler.borrowed);
	rs_release(host, sampler.sums);
	rs_release(host, drawn.order);
	rs_release(host, drawn.starts);
}
