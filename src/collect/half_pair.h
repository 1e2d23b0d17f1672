/* The pair that a run with both_orders leaves behind when it is cut between two calls. */
#ifndef HALF_PAIR_H
#define HALF_PAIR_H

#include "core/ranking.h"
#include "input/job_input.h"

typedef struct HalfPair
{
	RsPair *pair; /* in the job's stored pairs, or NULL */
	RsQuestion missing;
} HalfPair;

/*
 * Finds the stored pair that has rows in one order only, if there is exactly one. More than one
 * cannot come from a cut run: those were collected without both_orders, and stand as they are.
 */
extern HalfPair half_pair_find(JobInput *input);

/* Adds the answer to the missing question to the job's stored pairs. */
extern void half_pair_complete(const HalfPair *half, double chance);

#endif
