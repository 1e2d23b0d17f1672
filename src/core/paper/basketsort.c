/* BasketSort, section 5 of the paper. Positions and baskets count from 0 here, from 1 there. */
#include "core/paper/basketsort.h"

#include "core/base/keyed_sort.h"

/* B is a basket with this many baskets on either side. */
#define REACH 3
#define BASKETS_IN_B (2 * REACH + 1)

/* One pass of the while loop. */
typedef struct Round
{
	RsHost *host;
	RsOracle oracle;
	int32_t *sequence; /* S_w */
	int32_t length;
	int32_t window;
	/*
	 * Scores are carried from one B to the next, so that a round looks at each pair once.
	 * shares[j % BASKETS_IN_B][x] is what basket j adds to the score of the element at position x.
	 */
	int32_t *shares[BASKETS_IN_B];
	RsKeyed *by_score; /* A, as positions */
	RsKeyed *by_tau;
} Round;

double
rs_basketsort_error_bound(double q)
{
	return (9 * q + 1) / (8 * q + 11);
}

double
rs_basketsort_shrinking_rate(double p, double q)
{
	return 0.5 + (4 * p * q + 5 * (p - q)) / (1 - p - q);
}

/* Baskets beyond either end are empty. */
static int32_t
basket_start(const Round *round, int32_t basket)
{
	return (int32_t) RS_CLAMP((int64_t) basket * round->window, 0, round->length);
}

/* Compares a basket with itself and with the baskets before it in B, whose oldest it replaces. */
static void
admit_basket(Round *round, int32_t basket)
{
	int32_t oldest = RS_MAX(basket - 2 * REACH, 0);
	int32_t end = basket_start(round, basket + 1);
	int32_t *from_newcomers = round->shares[basket % BASKETS_IN_B];

	for (int32_t y = basket_start(round, oldest); y < end; y++)
		from_newcomers[y] = 0;
	for (int32_t x = basket_start(round, basket); x < end; x++)
		for (int32_t other = oldest; other <= basket; other++)
		{
			int32_t start = basket_start(round, other);
			int32_t stop = RS_MIN(basket_start(round, other + 1), x);
			int32_t before_x = 0;

			for (int32_t y = start; y < stop; y++)
			{
				bool y_first = round->oracle.precedes(round->oracle.context, round->sequence[y],
				                                      round->sequence[x]);

				before_x += y_first;
				from_newcomers[y] += !y_first;
			}
			round->shares[other % BASKETS_IN_B][x] = before_x;
			rs_tick(round->host, (size_t) (stop - start));
		}
}

/* The body of the for loop: tau of each element of the basket, from its place in B by score. */
static void
estimate_ranks(Round *round, int32_t basket)
{
	int32_t first = RS_MAX(basket - REACH, 0);
	int32_t start = basket_start(round, first);
	int32_t size = basket_start(round, basket + REACH + 1) - start;

	for (int32_t x = start; x < start + size; x++)
	{
		int32_t score = 0;

		for (int32_t other = first; other <= basket + REACH; other++)
			score += round->shares[other % BASKETS_IN_B][x];
		round->by_score[x - start] = (RsKeyed){score, x};
	}
	rs_sort_keyed(round->host, round->by_score, (size_t) size);
	for (int32_t place = 0; place < size; place++)
	{
		int32_t x = round->by_score[place].item;

		if (x / round->window == basket)
			round->by_tau[x] = (RsKeyed){start + place, round->sequence[x]};
	}
}

/* From S_w to S_floor(rho w). */
static void
run_round(Round *round)
{
	for (int32_t basket = 0; basket < REACH; basket++)
		admit_basket(round, basket);
	for (int32_t basket = 0; basket_start(round, basket) < round->length; basket++)
	{
		admit_basket(round, basket + REACH);
		estimate_ranks(round, basket);
	}
	rs_sort_keyed(round->host, round->by_tau, (size_t) round->length);
	for (int32_t at = 0; at < round->length; at++)
		round->sequence[at] = round->by_tau[at].item;
}

void
rs_basketsort(RsHost *host, RsOracle oracle, int32_t *sequence, int32_t length, int32_t window,
              double shrinking_rate)
{
	Round round = {
	    .host = host,
	    .oracle = oracle,
	    .length = length,
	    .window = RS_MIN(window, length),
	};

	if (round.window < 1)
		return;
	round.sequence = sequence;
	for (int i = 0; i < BASKETS_IN_B; i++)
		round.shares[i] = RS_NEW(host, int32_t, length);
	round.by_score = RS_NEW(host, RsKeyed, basket_start(&round, BASKETS_IN_B));
	round.by_tau = RS_NEW(host, RsKeyed, length);

	while (round.window >= 1)
	{
		run_round(&round);
		/* A rate a hair below 1 may round to 1, and the window must still shrink. */
		round.window = RS_MIN((int32_t) (shrinking_rate * round.window), round.window - 1);
	}

	for (int i = 0; i < BASKETS_IN_B; i++)
		rs_release(host, round.shares[i]);
	rs_release(host, round.by_score);
	rs_release(host, round.by_tau);
}

double
rs_basketsort_pairs(int32_t length, int32_t window)
{
	/* An element meets those of the 2 REACH baskets before its own, and half of its own. */
	double span = RS_MIN((2 * REACH + 0.5) * window, length);

	return span * (length - (span + 1) / 2);
}

double
rs_basketsort_memory(int32_t length, int32_t window)
{
	double size_of_b = RS_MIN((double) BASKETS_IN_B * window, length);

	if (window < 1)
		return 0;
	return (double) length * (BASKETS_IN_B * sizeof(int32_t) + sizeof(RsKeyed)) +
	       size_of_b * sizeof(RsKeyed);
}
