/* The questions chosen for one round or batch, so that none is chosen twice. */
#ifndef RS_PAIR_SET_H
#define RS_PAIR_SET_H

#include "core/base/portable_math.h"
#include "core/base/random.h"
#include "core/judgments/job.h"

typedef struct RsPairSet
{
	uint64_t *slots; /* open addressing; the caller releases them */
	size_t mask;
} RsPairSet;

static inline RsPairSet
rs_pair_set_new(RsHost *host, size_t most)
{
	size_t slots = (size_t) 1 << rs_ceil_log2(most + most / 2 + 1);

	return (RsPairSet){RS_NEW_ZEROED(host, uint64_t, slots), slots - 1};
}

/* False if the question is in the set already. */
static inline bool
rs_pair_set_add(RsPairSet *set, RsQuestion pair)
{
	uint64_t key = (uint64_t) pair.shown_first << 32 | (uint64_t) pair.shown_second;
	size_t slot = rs_scramble(key) & set->mask;

	for (; set->slots[slot] != 0; slot = (slot + 1) & set->mask)
		if (set->slots[slot] == key)
			return false;
	set->slots[slot] = key;
	return true;
}

#endif
