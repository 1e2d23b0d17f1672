/*
 * Separates the effect of a covariate from the strength of the items that it goes with.
 *
 * If weaker models write longer answers, length and strength cancel, every game looks even, and a
 * prior that pulls strengths together concludes that neither matters. So each covariate is split by
 * least squares into a difference between two values of the items, its trend, and a rest. The fit
 * learns the effect from the rest alone, and its prior applies to strength and trend together. This
 * is Mundlak's correction (1978) for random effects that are correlated with a regressor.
 *
 * With few rows for each item, chance alone makes a trend. It is therefore shrunk by 1 - 1/F, where
 * F is the ratio of the analysis of variance.
 */
#include "core/ratings/trends.h"

#include "core/joint/joint_problem.h"
#include "core/joint/laplacian.h"

#include <math.h>

/* The ridge, as a share of the mean weight of a row. It only makes the least squares unique. */
#define RIDGE_SHARE 1e-9
#define SOLVE_TOLERANCE 1e-3
/*
 * A rest this small beside its covariate is only the rounding of a float. It is set to zero, or
 * else huge weights would fit an effect to it.
 */
#define ROUNDING 1e-5

static double *
least_squares_trends(RsHost *host, const RsVoteTable *table)
{
	size_t effects = table->effects;
	int32_t items = table->items.count;
	RsLaplacian matrix = rs_laplacian_for(host, items, table->votes, items <= RS_MAX_DENSE_ITEMS);
	double *trends = RS_NEW_ZEROED(host, double, items *effects);
	double total = 0;

	for (size_t row = 0; row < table->votes.count; row++)
	{
		RsPair pair = table->votes.pairs[row];

		total += matrix.weights[row] = (double) pair.a_wins + pair.b_wins;
		for (size_t i = 0; i < effects; i++)
		{
			trends[pair.a * effects + i] +=
			    matrix.weights[row] * table->covariates[row * effects + i];
			trends[pair.b * effects + i] -=
			    matrix.weights[row] * table->covariates[row * effects + i];
		}
		rs_tick(host, effects);
	}
	rs_laplacian_prepare(&matrix, RIDGE_SHARE * total / (double) table->votes.count, 0);
	rs_laplacian_solve(&matrix, trends, table->effects, SOLVE_TOLERANCE);
	rs_laplacian_release(&matrix);
	return trends;
}

static inline double
trend_in_row(const RsVoteTable *table, const double *trends, size_t row, size_t effect)
{
	RsPair pair = table->votes.pairs[row];

	return trends[(size_t) pair.a * table->effects + effect] -
	       trends[(size_t) pair.b * table->effects + effect];
}

static double
share_beyond_chance(RsHost *host, const RsVoteTable *table, const double *trends, size_t effect)
{
	double trend_freedom = table->items.count - 1;
	double rest_freedom = (double) table->votes.count - trend_freedom;
	double trend_squares = 0;
	double rest_squares = 0;

	for (size_t row = 0; row < table->votes.count; row++)
	{
		double weight = (double) table->votes.pairs[row].a_wins + table->votes.pairs[row].b_wins;
		double trend = trend_in_row(table, trends, row, effect);
		double rest = table->covariates[row * table->effects + effect] - trend;

		trend_squares += weight * trend * trend;
		rest_squares += weight * rest * rest;
		rs_tick(host, 1);
	}
	if (rest_squares * trend_freedom >= trend_squares * rest_freedom)
		return 0;
	return 1 - rest_squares * trend_freedom / (trend_squares * rest_freedom);
}

double *
rs_take_out_trends(RsHost *host, RsVoteTable *table)
{
	size_t effects = table->effects;
	double *trends = effects > 0 ? least_squares_trends(host, table) : NULL;

	for (size_t effect = 0; effect < effects; effect++)
	{
		double share = share_beyond_chance(host, table, trends, effect);

		for (size_t item = 0; item < (size_t) table->items.count; item++)
			trends[item * effects + effect] *= share;
		for (size_t row = 0; row < table->votes.count; row++)
		{
			float *covariate = &table->covariates[row * effects + effect];
			double rest = *covariate - trend_in_row(table, trends, row, effect);

			*covariate = fabs(rest) < ROUNDING * fabsf(*covariate) ? 0 : (float) rest;
			rs_tick(host, 1);
		}
	}
	return trends;
}
