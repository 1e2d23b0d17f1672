/* RandomSubset, from the paper's appendix. Both of its recursive calls are tail calls: a loop. */
#include "core/paper/random_subset.h"

#include "core/base/portable_math.h"

/* Uniform in [0, limit), by rejection. */
static int32_t
random_index(RsBitSource bits, int32_t limit)
{
	int digits = rs_ceil_log2((uint64_t) limit);
	int32_t index;

	do
	{
		index = 0;
		for (int digit = 0; digit < digits; digit++)
			index = 2 * index + bits.next(bits.context);
	} while (index >= limit);
	return index;
}

static void
swap(int32_t *one, int32_t *other)
{
	int32_t kept = *one;

	*one = *other;
	*other = kept;
}

/* Sets chosen[e] for h of the elements e of a[0, size), which it reorders. */
static void
choose(RsHost *host, RsBitSource bits, int32_t *a, int32_t size, int32_t h, bool *chosen)
{
	while (size > 0)
	{
		int32_t size_of_b = 0;

		/* x goes to a[0], and B right behind it. */
		swap(&a[0], &a[random_index(bits, size)]);
		for (int32_t at = 1; at < size; at++)
		{
			if (bits.next(bits.context))
				swap(&a[++size_of_b], &a[at]);
			rs_tick(host, 1);
		}
		if (size_of_b <= h - 1)
		{
			for (int32_t at = 0; at <= size_of_b; at++)
				chosen[a[at]] = true;
			a += size_of_b + 1;
			size -= size_of_b + 1;
			h -= size_of_b + 1;
		}
		else
		{
			a++;
			size = size_of_b;
		}
	}
}

void
rs_random_subset(RsHost *host, RsBitSource bits, int32_t *set, int32_t size, int32_t wanted)
{
	int32_t *scratch = RS_NEW(host, int32_t, size);
	bool *chosen = RS_NEW_ZEROED(host, bool, size);
	int32_t left = 0;
	int32_t taken = 0;

	for (int32_t at = 0; at < size; at++)
		scratch[at] = at;
	choose(host, bits, scratch, size, wanted, chosen);

	for (int32_t at = 0; at < size; at++)
		if (chosen[at])
			scratch[taken++] = set[at];
		else
			set[left++] = set[at];
	for (int32_t i = 0; i < taken; i++)
		set[left + i] = scratch[i];
	rs_release(host, scratch);
	rs_release(host, chosen);
}

/* A halves with each call, so B takes 2 n in all. An x takes under two tries of log2 |A|. */
double
rs_random_subset_bits(int32_t size)
{
	double calls = rs_ceil_log2((uint64_t) size);

	return 2.0 * size + calls * calls;
}
