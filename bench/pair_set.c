/* Open addressing at one word per pair, since the published sorts ask tens of millions. */
#include "postgres.h"

#include "pair_set.h"
#include "core/base/random.h"

#define FIRST_CAPACITY 1024
/* The bit of a slot that says that the lower item came first. */
#define LOWER_FIRST UINT64_C(1)

static uint64
key_of(int32 a, int32 b)
{
	return ((uint64) Min(a, b) << 32 | (uint64) Max(a, b)) << 1;
}

static uint64 *
slot_for(const PairSet *set, uint64 key)
{
	uint64 at = rs_scramble(key) & (set->capacity - 1);

	while (set->slots[at] != 0 && (set->slots[at] & ~LOWER_FIRST) != key)
		at = (at + 1) & (set->capacity - 1);
	return &set->slots[at];
}

static void
resize(PairSet *set, uint64 capacity)
{
	PairSet old = *set;

	set->slots = MemoryContextAllocExtended(set->memory, capacity * sizeof(uint64),
	                                        MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
	set->capacity = capacity;
	for (uint64 at = 0; at < old.capacity; at++)
		if (old.slots[at] != 0)
			*slot_for(set, old.slots[at] & ~LOWER_FIRST) = old.slots[at];
	if (old.slots != NULL)
		pfree(old.slots);
}

PairSet
pair_set_create(void)
{
	PairSet set = {.memory = CurrentMemoryContext};

	resize(&set, FIRST_CAPACITY);
	return set;
}

bool
pair_set_find(const PairSet *set, int32 a, int32 b, bool *a_first)
{
	uint64 slot = *slot_for(set, key_of(a, b));

	*a_first = (slot & LOWER_FIRST) == (a < b);
	return slot != 0;
}

void
pair_set_add(PairSet *set, int32 a, int32 b, bool a_first)
{
	uint64 *slot = slot_for(set, key_of(a, b));

	if (*slot != 0)
		return;
	*slot = key_of(a, b) | (a_first == (a < b));
	if ((uint64) ++set->count > set->capacity / 4 * 3)
		resize(set, 2 * set->capacity);
}
