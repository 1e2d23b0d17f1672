/* BasketSort, section 5 of the paper. */
#ifndef RS_BASKETSORT_H
#define RS_BASKETSORT_H

#include "core/base/host.h"

/* The paper's comparison. It is asked the same pair many times, and must stand by its answer. */
typedef struct RsOracle
{
	bool (*precedes)(void *context, int32_t x, int32_t y);
	void *context;
} RsOracle;

/* BasketSort needs p below this, where errors have a probability between q and p. */
extern double rs_basketsort_error_bound(double q);

/* The paper's rho. */
extern double rs_basketsort_shrinking_rate(double p, double q);

/* Sorts sequence[0, length) in place, given that no element is more than `window` from its rank. */
extern void rs_basketsort(RsHost *host, RsOracle oracle, int32_t *sequence, int32_t length,
                          int32_t window, double shrinking_rate);

/* How many pairs its first round compares. Later rounds add few, unless elements move far. */
extern double rs_basketsort_pairs(int32_t length, int32_t window);
/* The bytes that it holds throughout. Each round ends with an rs_sort_keyed() of all elements. */
extern double rs_basketsort_memory(int32_t length, int32_t window);

#endif
