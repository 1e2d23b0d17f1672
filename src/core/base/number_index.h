/*
 * A hash index from 32-bit hashes to numbers, for things that the caller keeps in an array. It
 * grows without looking at them, and lets the host interrupt while it does.
 */
#ifndef RS_NUMBER_INDEX_H
#define RS_NUMBER_INDEX_H

#include "core/base/host.h"

typedef struct RsIndexSlot
{
	uint32_t hash;
	uint32_t number_plus_one; /* 0: empty */
} RsIndexSlot;

typedef struct RsNumberIndex
{
	RsIndexSlot *slots;
	int shift;     /* a hash's home is its top bits, so growing keeps the slots in order */
	uint32_t last; /* the number of slots, less one */
	uint32_t count;
} RsNumberIndex;

/* Callers stay below this, which leaves an empty slot in the largest index. */
#define RS_MAX_INDEXED INT32_MAX

extern RsNumberIndex rs_index_create(RsHost *host);

static inline RsIndexSlot *
rs_index_home(const RsNumberIndex *index, uint32_t hash)
{
	return &index->slots[hash >> index->shift];
}

/* The first slot from `slot` on that is empty or has this hash. `slot` may be one past the end. */
static inline RsIndexSlot *
rs_index_probe(const RsNumberIndex *index, const RsIndexSlot *slot, uint32_t hash)
{
	uint32_t at = (uint32_t) (slot - index->slots) & index->last;

	while (index->slots[at].number_plus_one != 0 && index->slots[at].hash != hash)
		at = (at + 1) & index->last;
	return &index->slots[at];
}

/* Gives the next number, from 0, to the empty slot that a probe ended at. Slots may move. */
extern uint32_t rs_index_fill(RsHost *host, RsNumberIndex *index, RsIndexSlot *slot, uint32_t hash);

/*
 * Uses the index as a set of hashes, for a caller who can bear a rare false match. Returns whether
 * the hash is new.
 */
extern bool rs_index_add(RsHost *host, RsNumberIndex *index, uint32_t hash);
/* An index that was never created has nothing. */
extern bool rs_index_has(const RsNumberIndex *index, uint32_t hash);

#endif
