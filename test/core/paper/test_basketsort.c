/* BasketSort against a naive transcription of its pseudocode, and against its lemmas. */
#include "harness.h"

#include "core/base/random.h"
#include "core/paper/basketsort.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MAX_LENGTH 2000

static bool
judge_says(void *context, int32_t x, int32_t y)
{
	return simulated_precedes(context, x, y);
}

/* An insertion sort, which is stable. */
static void
naive_sort(int32_t *elements, int32_t count, const int32_t *key)
{
	for (int32_t i = 1; i < count; i++)
		for (int32_t j = i; j > 0 && key[elements[j - 1]] > key[elements[j]]; j--)
		{
			int32_t swapped = elements[j];

			elements[j] = elements[j - 1];
			elements[j - 1] = swapped;
		}
}

/* Counts baskets and positions from 1, as the paper does, and shares no code with the real one. */
static void
naive_round(const SimulatedJudge *judge, int32_t *s, int32_t w)
{
	int32_t m = judge->items;
	int32_t score[MAX_LENGTH] = {0};
	int32_t tau[MAX_LENGTH] = {0};
	int32_t basket_of[MAX_LENGTH] = {0};
	int32_t b[MAX_LENGTH] = {0};

	for (int32_t position = 1; position <= m; position++)
		basket_of[s[position - 1]] = (position + w - 1) / w;
	for (int32_t i = 1; i <= (m + w - 1) / w; i++)
	{
		int32_t size = 0;

		for (int32_t at = 0; at < m; at++)
			if (abs(basket_of[s[at]] - i) <= 3)
				b[size++] = s[at];
		for (int32_t x = 0; x < size; x++)
		{
			score[b[x]] = 0;
			for (int32_t y = 0; y < size; y++)
				score[b[x]] += y != x && simulated_precedes(judge, b[y], b[x]);
		}
		naive_sort(b, size, score);
		for (int32_t position = 1; position <= size; position++)
			if (basket_of[b[position - 1]] == i)
				tau[b[position - 1]] = RS_MAX(0, i - 4) * w + position;
	}
	naive_sort(s, m, tau);
}

static void
true_order(const SimulatedJudge *judge, int32_t *sequence)
{
	for (int32_t item = 0; item < judge->items; item++)
		sequence[judge->true_rank[item]] = item;
}

/* The true order, shuffled within blocks of `block`. */
static void
rough_order(const SimulatedJudge *judge, int32_t *sequence, int32_t block, RsRandom *random)
{
	true_order(judge, sequence);
	for (int32_t at = 0; at < judge->items; at++)
	{
		int32_t other = at - rs_random_below(random, at % block + 1);
		int32_t swapped = sequence[at];

		sequence[at] = sequence[other];
		sequence[other] = swapped;
	}
}

static void
test_rates(void)
{
	check(fabs(rs_basketsort_error_bound(0) - 1.0 / 11) < 1e-12 &&
	          fabs(rs_basketsort_error_bound(0.25) - 0.25) < 1e-12,
	      "p must be below 1/11 when q = 0, and below 1/4 when q = p");
	check(rs_basketsort_shrinking_rate(0, 0) == 0.5 &&
	          fabs(rs_basketsort_shrinking_rate(0.1, 0.1) - 0.55) < 1e-12 &&
	          fabs(rs_basketsort_shrinking_rate(rs_basketsort_error_bound(0.05), 0.05) - 1) < 1e-12,
	      "the shrinking rate runs from 1/2 without errors to 1 at the bound");
}

static void
test_against_transcription(RsHost *host)
{
	RsRandom random = rs_random_from(1);
	int differing = 0;

	for (int run = 0; run < 400; run++)
	{
		int32_t length = run < 20 ? run : rs_random_below(&random, 200);
		int32_t window = rs_random_below(&random, run % 4 == 0 ? length + 5 : 20);
		double q = 0.22 * rs_random_fraction(&random);
		double p = q + (rs_basketsort_error_bound(q) - q) * 0.8 * rs_random_fraction(&random);
		double rho = (1 + (8 * p * q + 10 * (p - q)) / (1 - p - q)) / 2;
		SimulatedJudge judge = simulated_judge(host, length, p, 0, (uint64_t) run);
		int32_t real[MAX_LENGTH] = {0};
		int32_t naive[MAX_LENGTH];

		rough_order(&judge, real, 1 + rs_random_below(&random, length), &random);
		memcpy(naive, real, sizeof(naive));
		rs_basketsort(host, (RsOracle){judge_says, &judge}, real, length, window,
		              rs_basketsort_shrinking_rate(p, q));
		for (int32_t w = RS_MIN(window, length); w >= 1; w = (int32_t) floor(rho * w))
			naive_round(&judge, naive, w);
		differing += memcmp(real, naive, sizeof(naive)) != 0;
	}
	check(differing == 0, "400 inputs come out as from the naive transcription (%d differ)",
	      differing);
}

/* The farthest that any element moves, from a random order, in units of the window. */
static double
farthest_move(RsHost *host, double error_rate, int32_t window, double shrinking_rate)
{
	SimulatedJudge judge = simulated_judge(host, MAX_LENGTH, error_rate, 0, (uint64_t) window);
	int32_t sequence[MAX_LENGTH];
	int32_t farthest = 0;

	for (int32_t at = 0; at < MAX_LENGTH; at++)
		sequence[at] = at;
	rs_basketsort(host, (RsOracle){judge_says, &judge}, sequence, MAX_LENGTH, window,
	              shrinking_rate);
	for (int32_t at = 0; at < MAX_LENGTH; at++)
		farthest = RS_MAX(farthest, abs(sequence[at] - at));
	return (double) farthest / window;
}

/* The lemmas hold for any input and any answers. A rate of 0 stops after one round. */
static void
test_movement(RsHost *host)
{
	static const double rates[] = {0, 0.55, 0.8};

	for (size_t i = 0; i < sizeof(rates) / sizeof(rates[0]); i++)
	{
		double farthest = 0;

		for (int32_t window = 1; window <= 27; window *= 3)
			for (int quarters = 0; quarters <= 4; quarters++)
				farthest = fmax(farthest, farthest_move(host, quarters / 4.0, window, rates[i]));
		check(farthest > 1 && farthest < 8 / (1 - rates[i]),
		      "at rate %.2f no element moves 8 w / (1 - rho) = %.1f w (%.1f w)", rates[i],
		      8 / (1 - rates[i]), farthest);
	}
}

/*
 * Within each block, the adversary lets every element be followed by the smallest one that the
 * judge wrongly puts behind it, so that the worst neighbours look right.
 */
static void
misleading_order(const SimulatedJudge *judge, int32_t *sequence, int32_t block)
{
	true_order(judge, sequence);
	for (int32_t start = 0; start < judge->items; start += block)
	{
		int32_t *part = sequence + start;

		for (int32_t at = 0; at < block; at++)
		{
			int32_t chosen = block - 1;
			int32_t element;

			for (int32_t other = block - 1; at > 0 && other >= at; other--)
				if (judge->true_rank[part[other]] < judge->true_rank[part[at - 1]] &&
				    simulated_precedes(judge, part[at - 1], part[other]))
					chosen = other;
			element = part[chosen];
			memmove(part + at + 1, part + at, (size_t) (chosen - at) * sizeof(int32_t));
			part[at] = element;
		}
	}
}

static void
test_adversary(RsHost *host, uint64_t seed)
{
	SimulatedJudge judge = simulated_judge(host, MAX_LENGTH, 0.1, 0, seed);
	int32_t sequence[MAX_LENGTH] = {0};
	int misleading = 0;
	Dislocation before;
	Dislocation after;

	misleading_order(&judge, sequence, 100);
	for (int32_t at = 1; at < MAX_LENGTH; at++)
		misleading += judge.true_rank[sequence[at - 1]] > judge.true_rank[sequence[at]] &&
		              simulated_precedes(&judge, sequence[at - 1], sequence[at]);
	before = dislocation_of(&judge, sequence);
	rs_basketsort(host, (RsOracle){judge_says, &judge}, sequence, MAX_LENGTH, before.max,
	              rs_basketsort_shrinking_rate(0.1, 0.1));
	after = dislocation_of(&judge, sequence);
	/* An order that knew nothing of the errors would have a tenth of its neighbours so, at most. */
	check(misleading > MAX_LENGTH / 4 && before.mean > 25 && after.mean <= 1.2 && after.max <= 20,
	      "an input with %d errors between neighbours goes from mean %.1f to %.2f, max %d to %d",
	      misleading, before.mean, after.mean, before.max, after.max);
}

int
main(void)
{
	TestHost test;

	test_host_init(&test);
	test_rates();
	test_against_transcription(&test.host);
	test_movement(&test.host);
	for (uint64_t seed = 1; seed <= 3; seed++)
		test_adversary(&test.host, seed);
	test_host_free(&test);
	return finish_checks();
}
