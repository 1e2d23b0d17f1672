/* RiffleSort as published: the shared driver with NoisySearch and BasketSort as its steps. */
#ifndef RS_PUBLISHED_RIFFLESORT_H
#define RS_PUBLISHED_RIFFLESORT_H

#include "core/paper/basketsort.h"
#include "core/paper/noisy_search.h"

/* An item to be placed among elements, as NoisySearch sees them. */
typedef struct RsPlacing
{
	RsOracle oracle;
	const int32_t *elements;
	int32_t item;
} RsPlacing;

/* Refers to *placing for as long as it is used. */
extern RsVirtualSequence rs_virtual_sequence_of(RsPlacing *placing, int32_t length);

/* The window of the BasketSort after each batch, in place of the proof's gamma b_max ln n. */
extern int32_t rs_repair_window(int32_t count, double error_rate);
extern RsSearchConstants rs_batch_search_constants(int32_t count, double error_rate);

/*
 * Sorts sequence[0, count), which holds T_0, T_1, ... one after the other. Any random order does.
 * For an error rate in [0, 0.25).
 */
extern void rs_published_rifflesort(RsHost *host, RsOracle oracle, int32_t *sequence, int32_t count,
                                    double error_rate);

#endif
