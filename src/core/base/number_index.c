/* A hash index with linear probing. */
#include "core/base/number_index.h"

/* Small, because an aggregate makes an index for each group. */
#define FIRST_SLOT_BITS 6
/* 128 kB, so that the first dense index still fits a second-level cache. */
#define CACHED_SLOTS (1 << 14)

static RsNumberIndex
empty_index(RsHost *host, int shift)
{
	uint32_t last = UINT32_MAX >> shift;

	return (RsNumberIndex){
	    .slots = RS_NEW_ZEROED(host, RsIndexSlot, (size_t) last + 1), .shift = shift, .last = last};
}

RsNumberIndex
rs_index_create(RsHost *host)
{
	return empty_index(host, 32 - FIRST_SLOT_BITS);
}

/*
 * While the index fits in the cache, the cost of a collision is a mispredicted branch, and room is
 * cheap. Later, room counts; but beyond five eighths a probe often needs a second cache line.
 */
static bool
is_crowded(const RsNumberIndex *index)
{
	return index->count > index->last / 8 * (index->last < CACHED_SLOTS ? 1 : 5);
}

static void
grow(RsHost *host, RsNumberIndex *index)
{
	RsNumberIndex larger = empty_index(host, index->shift - 1);

	for (size_t from = 0; from <= index->last; from++)
	{
		RsIndexSlot moving = index->slots[from];
		uint32_t to = moving.hash >> larger.shift;

		rs_tick(host, 1);
		if (moving.number_plus_one == 0)
			continue;
		while (larger.slots[to].number_plus_one != 0)
			to = (to + 1) & larger.last;
		larger.slots[to] = moving;
	}
	larger.count = index->count;
	rs_release(host, index->slots);
	*index = larger;
}

uint32_t
rs_index_fill(RsHost *host, RsNumberIndex *index, RsIndexSlot *slot, uint32_t hash)
{
	*slot = (RsIndexSlot){hash, ++index->count};
	if (is_crowded(index))
		grow(host, index);
	return index->count - 1;
}

bool
rs_index_add(RsHost *host, RsNumberIndex *index, uint32_t hash)
{
	RsIndexSlot *slot = rs_index_probe(index, rs_index_home(index, hash), hash);

	if (slot->number_plus_one != 0 || index->count == RS_MAX_INDEXED - 1)
		return false;
	rs_index_fill(host, index, slot, hash);
	return true;
}

bool
rs_index_has(const RsNumberIndex *index, uint32_t hash)
{
	return index->slots != NULL &&
	       rs_index_probe(index, rs_index_home(index, hash), hash)->number_plus_one != 0;
}
