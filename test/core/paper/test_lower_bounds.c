/* The lower bounds: known values, the edges, and that the best possible method obeys them. */
#include "harness.h"

#include "core/paper/lower_bounds.h"

#include <math.h>
#include <stdlib.h>

#define FEW 4
#define ORDERS 24      /* of FEW items */
#define TOURNAMENTS 64 /* ways to answer all their pairs */

static bool
close_to(double value, double expected)
{
	return fabs(value - expected) <= 1e-6 * expected;
}

static void
test_values(void)
{
	double capacity = 1 + 0.1 * log2(0.1) + 0.9 * log2(0.9);
	bool factorials_right = true;

	for (int64_t n = 2; n < 200; n++)
		factorials_right &= close_to(rs_min_comparisons(n, 0), lgamma((double) n + 1) / log(2));
	check(factorials_right, "without errors the calls are log2 n!");
	check(close_to(rs_min_comparisons(1000, 0.1), lgamma(1001) / log(2) / capacity),
	      "errors divide that by the capacity");
	check(rs_min_comparisons(10, 0.4) == 45, "it is never more than all pairs");
	check(close_to(rs_min_mean_dislocation(1000, 0.1), 1.0 / 36), "the mean is p / (4 (1 - p))");
	check(rs_min_max_dislocation(1000, 0.1) == 0.5 && rs_min_max_dislocation(100000, 0.1) == 1 &&
	          rs_min_max_dislocation(10000000, 0.1) == 2,
	      "the maximum grows as log n");
}

static void
test_edges(void)
{
	static const int64_t sizes[] = {0, 1, 2, 3, 4, 63, 64, 1000, INT64_MAX};
	static const double rates[] = {0, 1e-300, 1e-9, 0.1, 0.25, 0.49, 0.49999999999999994};
	bool sensible = true;

	for (size_t i = 0; i < sizeof(sizes) / sizeof(sizes[0]); i++)
		for (size_t j = 0; j < sizeof(rates) / sizeof(rates[0]); j++)
		{
			double n = (double) sizes[i];
			double calls = rs_min_comparisons(sizes[i], rates[j]);
			double mean = rs_min_mean_dislocation(sizes[i], rates[j]);
			double max = rs_min_max_dislocation(sizes[i], rates[j]);

			sensible &= calls >= RS_MAX(n - 1, 0) && calls <= n * (n - 1) / 2;
			sensible &= mean >= 0 && mean <= 0.25 && max >= 0 && max <= n / 2;
			sensible &= (mean > 0) == (n >= 2 && rates[j] > 0) && (max == 0 || mean > 0);
		}
	check(sensible, "all are finite and in range from no items up, and from no errors to a coin");
}

static void
list_orders(int rank[ORDERS][FEW])
{
	int count = 0;

	for (int code = 0; code < FEW * FEW * FEW * FEW; code++)
	{
		unsigned used = 0;

		for (int item = 0; item < FEW; item++)
			used |= 1U << (code >> 2 * item & 3);
		if (used != (1U << FEW) - 1)
			continue;
		for (int item = 0; item < FEW; item++)
			rank[count][item] = code >> 2 * item & 3;
		count++;
	}
}

static double
chance_of_answers(int answers, const int *rank, double p)
{
	double chance = 1;

	for (int x = 0; x < FEW; x++)
		for (int y = 0; y < x; y++, answers >>= 1)
			chance *= (answers & 1) == (rank[x] < rank[y]) ? 1 - p : p;
	return chance;
}

static Dislocation
distance_between(const int *one, const int *other)
{
	Dislocation distance = {0, 0};

	for (int item = 0; item < FEW; item++)
	{
		distance.mean += (double) abs(one[item] - other[item]) / FEW;
		distance.max = RS_MAX(distance.max, abs(one[item] - other[item]));
	}
	return distance;
}

/* The best method knows every answer and returns the order of least expected dislocation. */
static void
test_against_optimum(double p)
{
	int rank[ORDERS][FEW] = {{0}};
	double best_mean = 0;
	double best_max = 0;

	list_orders(rank);
	for (int answers = 0; answers < TOURNAMENTS; answers++)
	{
		double least_mean = INFINITY;
		double least_max = INFINITY;

		for (int returned = 0; returned < ORDERS; returned++)
		{
			double mean = 0;
			double max = 0;

			for (int truth = 0; truth < ORDERS; truth++)
			{
				double chance = chance_of_answers(answers, rank[truth], p) / ORDERS;

				mean += chance * distance_between(rank[returned], rank[truth]).mean;
				max += chance * distance_between(rank[returned], rank[truth]).max;
			}
			least_mean = fmin(least_mean, mean);
			least_max = fmin(least_max, max);
		}
		best_mean += least_mean;
		best_max += least_max;
	}
	check(rs_min_mean_dislocation(FEW, p) < best_mean && rs_min_max_dislocation(FEW, p) < best_max,
	      "p = %.2f: the optimum on %d items has mean %.3f and max %.3f, above %.3f and %.3f", p,
	      FEW, best_mean, best_max, rs_min_mean_dislocation(FEW, p),
	      rs_min_max_dislocation(FEW, p));
}

int
main(void)
{
	test_values();
	test_edges();
	for (int percent = 1; percent < 50; percent += 12)
		test_against_optimum(percent / 100.0);
	return finish_checks();
}
