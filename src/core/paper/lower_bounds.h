/*
 * What no method can beat when the judge errs on each pair with the same probability: section 6 of
 * the paper. Each takes items >= 0 and 0 <= error_rate < 0.5.
 */
#ifndef RS_LOWER_BOUNDS_H
#define RS_LOWER_BOUNDS_H

#include <stdint.h>

/* What one answer can tell: the capacity of a binary symmetric channel. */
extern double rs_bits_per_answer(double error_rate);

/*
 * The calls that carry enough information to tell all orders apart, or all pairs if those are
 * fewer. Not rounded. A method that is stopped by a cap may of course use fewer.
 */
extern double rs_min_comparisons(int64_t items, double error_rate);

/* The expected mean dislocation is at least this. */
extern double rs_min_mean_dislocation(int64_t items, double error_rate);

/* The maximum dislocation is at least this with probability 1 / items or more. */
extern double rs_min_max_dislocation(int64_t items, double error_rate);

#endif
