/* RandomSubset, from the paper's appendix: a uniform subset of a given size from O(n) bits. */
#ifndef RS_RANDOM_SUBSET_H
#define RS_RANDOM_SUBSET_H

#include "core/base/host.h"

/* Fair bits. Bits that are all the same may keep RandomSubset from ending. */
typedef struct RsBitSource
{
	bool (*next)(void *context);
	void *context;
} RsBitSource;

/*
 * Chooses `wanted` elements of set[0, size) and moves them to its end. They keep their order, and
 * so do the others.
 */
extern void rs_random_subset(RsHost *host, RsBitSource bits, int32_t *set, int32_t size,
                             int32_t wanted);

/* About how many bits that takes. */
extern double rs_random_subset_bits(int32_t size);

#endif
