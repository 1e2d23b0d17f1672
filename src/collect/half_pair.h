/* The pairs that a run with both_orders leaves asked one way round when it is cut short. */
#ifndef HALF_PAIR_H
#define HALF_PAIR_H

#include "input/job_input.h"

/*
 * Finds the stored pairs that have rows in one order only, and returns how many missing questions
 * it put in `missing`. A cut run leaves at most one batch of them, which is `most`. If there are
 * more, they were collected without both_orders and stand as they are: the result is 0.
 */
extern int32 half_pairs_find(JobInput *input, RsQuestion *missing, int32 most);

#endif
