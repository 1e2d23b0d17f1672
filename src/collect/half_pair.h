/* The pairs that a run with both_orders leaves asked one way round when it is cut short. */
#ifndef HALF_PAIR_H
#define HALF_PAIR_H

#include "input/job_input.h"
#include "keeper/keeper.h"

/*
 * Asks the missing order of the pairs that a cut run left. That is at most rifflesort.batch_size of
 * them. If there are more, they were collected without both_orders and stand.
 */
extern void complete_half_pairs(JobInput *input, Keeper *keeper);

#endif
