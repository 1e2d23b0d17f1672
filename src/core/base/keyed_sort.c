/* Bottom-up merge sort. Nearly sorted input, the usual case here, costs little more than a copy. */
#include "core/base/keyed_sort.h"

#include <string.h>

#define INSERTION_RUN 16

static void
insertion_sort(RsKeyed *entries, size_t count)
{
	for (size_t next = 1; next < count; next++)
	{
		RsKeyed moving = entries[next];
		size_t at = next;

		for (; at > 0 && entries[at - 1].key > moving.key; at--)
			entries[at] = entries[at - 1];
		entries[at] = moving;
	}
}

/* Merges entries[0, middle) with entries[middle, end) in place. */
static void
merge_runs(RsHost *host, RsKeyed *entries, size_t middle, size_t end, RsKeyed *spare)
{
	size_t out = middle;
	size_t left = 0;
	size_t right = middle;
	size_t displaced;

	while (out > 0 && entries[out - 1].key > entries[middle].key)
		out--;
	displaced = middle - out;
	memcpy(spare, entries + out, displaced * sizeof(RsKeyed));
	while (left < displaced && right < end)
	{
		bool take_right = entries[right].key < spare[left].key;

		entries[out++] = *(take_right ? &entries[right] : &spare[left]);
		right += take_right;
		left += !take_right;
		if (out % 1024 == 0)
			rs_tick(host, 1024);
	}
	memcpy(entries + out, spare + left, (displaced - left) * sizeof(RsKeyed));
	rs_tick(host, RS_MIN(displaced, 1024));
}

void
rs_sort_keyed(RsHost *host, RsKeyed *entries, size_t count)
{
	RsKeyed *spare;

	for (size_t start = 0; start < count; start += INSERTION_RUN)
	{
		insertion_sort(entries + start, RS_MIN(INSERTION_RUN, count - start));
		rs_tick(host, INSERTION_RUN);
	}
	if (count <= INSERTION_RUN)
		return;
	spare = RS_NEW(host, RsKeyed, count);
	for (size_t run = INSERTION_RUN; run < count; run *= 2)
		for (size_t start = 0; start + run < count; start += 2 * run)
			merge_runs(host, entries + start, run, RS_MIN(2 * run, count - start), spare);
	rs_release(host, spare);
}
