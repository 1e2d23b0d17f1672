/*
 * Curves drawn through the adaptive method's measured calls and dislocation, for 3 to 1,000,000
 * items. test/core/test_estimate.c holds them against the method.
 */
#include "core/estimate.h"

#include "core/standings/forecast.h"
#include "core/base/portable_math.h"
#include "core/judgments/judge.h"
#include "core/paper/lower_bounds.h"

#include <math.h>

/* Just under the smaller of two numbers that are not both 0. */
static double
soft_minimum(double x, double y)
{
	return x * y / sqrt(x * x + y * y);
}

static double
settled_dislocation(double n, double error_rate)
{
	double among_many = error_rate * (4.7 + 6.5 * error_rate) / (1 - 2 * error_rate);

	return error_rate == 0 ? 0 : soft_minimum(among_many, 0.67 * error_rate * n);
}

RsEstimate
rs_estimate(int64_t items, double error_rate)
{
	double n = (double) items;
	double cap = rs_default_cap(items);
	RsEstimate estimate = {
	    .min_comparisons = rs_min_comparisons(items, error_rate),
	    .all_pairs = n * RS_MAX(n - 1, 0) / 2,
	    .min_mean_dislocation = rs_min_mean_dislocation(items, error_rate),
	    .min_max_dislocation = rs_min_max_dislocation(items, error_rate),
	};

	if (items < 2)
		return estimate;
	estimate.comparisons = rs_pairs_to_sort(items, error_rate);
	estimate.comparisons = RS_MAX(estimate.comparisons, estimate.min_comparisons);
	estimate.mean_dislocation = settled_dislocation(n, error_rate);
	if (estimate.comparisons > cap)
	{
		/* A random order is n / 3 off, and each bit that the cap buys removes some 43%. */
		double bits = cap / n * rs_bits_per_answer(error_rate);

		estimate.comparisons = cap;
		estimate.mean_dislocation = RS_MAX(estimate.mean_dislocation, n / 3 * rs_exp(-0.57 * bits));
	}
	return estimate;
}
