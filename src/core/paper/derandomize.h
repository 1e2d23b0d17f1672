/* RiffleSort without a seed, section 7 of the paper: its randomness is the judge's errors. */
#ifndef RS_DERANDOMIZE_H
#define RS_DERANDOMIZE_H

#include "core/paper/basketsort.h"
#include "core/paper/noisy_search.h"

/* |F|: how many items are set aside to yield bits. 0 when the input is too small to spare them. */
extern int32_t rs_set_aside_size(int32_t count, double error_rate);

/* Sorts sequence[0, count), given in any order, for an error rate in [0, 0.25). */
extern void rs_derandomized_rifflesort(RsHost *host, RsOracle oracle, int32_t *sequence,
                                       int32_t count, double error_rate);

/* The first gap from low to high with the fewest mismatches among the elements between the two. */
extern int64_t rs_fewest_mismatches(RsHost *host, RsVirtualSequence sequence, int64_t low,
                                    int64_t high);

#endif
