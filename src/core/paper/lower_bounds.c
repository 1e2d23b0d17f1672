/*
 * The lower bounds, section 6 of the paper. Its lemma: any method returns two elements whose ranks
 * differ by g in the wrong order with probability at least (p / (1 - p))^(2g - 1) / 2.
 */
#include "core/paper/lower_bounds.h"

#include "core/base/host.h"
#include "core/base/portable_math.h"

#include <math.h>

/* From here on Stirling's series, as cut off below, is right to nine digits. */
#define STIRLING_FROM 64
#define LOG_OF_TWO_PI 1.8378770664093453

static double
log_factorial(int64_t count)
{
	double n = (double) count;
	double sum = 0;

	if (count >= STIRLING_FROM)
		return (n + 0.5) * rs_log(n) - n + LOG_OF_TWO_PI / 2 + 1 / (12 * n);
	for (int64_t factor = 2; factor <= count; factor++)
		sum += rs_log((double) factor);
	return sum;
}

double
rs_bits_per_answer(double error_rate)
{
	double p = error_rate;

	return 1 + (p > 0 ? p * rs_log2(p) + (1 - p) * rs_log2(1 - p) : 0);
}

double
rs_min_comparisons(int64_t items, double error_rate)
{
	double all_pairs = (double) items * (double) (items - 1) / 2;
	double needed = log_factorial(items) / rs_log(2);
	double per_answer = rs_bits_per_answer(error_rate);

	if (items < 2)
		return 0;
	/* Not a division first: near 0.5 the capacity rounds to nothing. */
	return needed >= all_pairs * per_answer ? all_pairs : needed / per_answer;
}

/* Each of the floor(n / 2) disjoint pairs of neighbours adds 1 or more when it is swapped. */
double
rs_min_mean_dislocation(int64_t items, double error_rate)
{
	int64_t disjoint_pairs = items / 2;

	if (items < 2)
		return 0;
	return (double) disjoint_pairs / (double) items * error_rate / (1 - error_rate) / 2;
}

/* The widest g for which the lemma gives 1 / n. One element of such a swap is g / 2 or more off. */
double
rs_min_max_dislocation(int64_t items, double error_rate)
{
	double n = (double) items;
	double log_odds;
	double widest;

	if (items <= 2 || error_rate <= 0)
		return 0;
	log_odds = rs_log(1 - error_rate) - rs_log(error_rate);
	widest = log_odds > 0 ? floor((rs_log(n / 2) / log_odds + 1) / 2) : n;
	return RS_MIN(widest, n - 1) / 2;
}
