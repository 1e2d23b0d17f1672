/* The items 1 to n in random order. */
#ifndef SHUFFLE_H
#define SHUFFLE_H

#include "core/base/random.h"

static inline int32 *
shuffled_items(int32 count, RsRandom *random)
{
	int32 *items = palloc0(count * sizeof(int32));

	for (int32 at = 0; at < count; at++)
	{
		int32 other = rs_random_below(random, at + 1);

		items[at] = items[other];
		items[other] = at + 1;
	}
	return items;
}

#endif
