/* RiffleSort without a seed, section 7 of the paper. F is set aside, and F' is the rest. */
#include "core/paper/derandomize.h"

#include "core/base/portable_math.h"
#include "core/base/random.h"
#include "core/paper/published_rifflesort.h"
#include "core/paper/random_subset.h"
#include "core/paper/rifflesort.h"

#include <math.h>
#include <string.h>

/* Eta grows without bound as q falls. Below this the mask has to do the work. */
#define MIN_ERROR_RATE_FOR_BITS 0.05
/* With a larger F, comparing all pairs costs little more. */
#define MAX_SHARE_SET_ASIDE 0.25

/* Almost fair bits from the comparisons between F and F', made as they are needed. */
typedef struct JudgeBits
{
	RsOracle oracle;
	int32_t *input; /* F', then F: a copy that the partition does not reorder */
	int32_t count;
	int32_t rest; /* |F'| */
	int32_t comparisons_per_bit;
	/* The next pair, as positions in the input. */
	int32_t in_f;
	int32_t in_rest;
	/*
	 * A fixed stream to xor with. That leaves fair bits fair, and keeps the partition even when the
	 * judge makes no errors or the comparisons run out.
	 */
	RsRandom mask;
} JudgeBits;

/* Eta: enough for a bias of 1 / sqrt(n), which n bits are too few to show. */
static int32_t
comparisons_per_bit(int32_t count, double error_rate)
{
	double q = RS_MAX(error_rate, MIN_ERROR_RATE_FOR_BITS);

	return (int32_t) ceil(rs_log(RS_MAX(count, 2)) / 2 / -rs_log(1 - 2 * q));
}

static bool
next_mask_bit(void *context)
{
	return rs_random_bits(&((JudgeBits *) context)->mask) & 1;
}

static bool
next_bit(void *context)
{
	JudgeBits *bits = context;
	bool bit = next_mask_bit(bits);

	for (int32_t i = 0; i < bits->comparisons_per_bit && bits->in_rest < bits->rest; i++)
	{
		bit ^= bits->oracle.precedes(bits->oracle.context, bits->input[bits->in_f],
		                             bits->input[bits->in_rest]);
		if (++bits->in_f == bits->count)
		{
			bits->in_f = bits->rest;
			bits->in_rest++;
		}
	}
	return bit;
}

/* Of the `size` items in T_0 to T_i, how many are in T_0 to T_(i-1). */
static int32_t
size_without_last_batch(int32_t size, int32_t first_batch)
{
	int32_t earlier = first_batch;

	while (2 * earlier < size)
		earlier *= 2;
	return earlier;
}

/* Arranges the items as T_0, ..., T_k, drawing the last first. Each keeps the input's order. */
static void
partition(RsHost *host, RsBitSource bits, int32_t *items, int32_t count)
{
	int32_t first = rs_first_batch_size(count);

	for (int32_t size = count; size > first; size = size_without_last_batch(size, first))
		rs_random_subset(host, bits, items, size, size - size_without_last_batch(size, first));
}

static double
bits_for_partition(int32_t count)
{
	int32_t first = rs_first_batch_size(count);
	double bits = 0;

	for (int32_t size = count; size > first; size = size_without_last_batch(size, first))
		bits += rs_random_subset_bits(size);
	return bits;
}

/* The smallest F whose comparisons with F' are enough for the partition of F'. */
int32_t
rs_set_aside_size(int32_t count, double error_rate)
{
	int32_t eta = comparisons_per_bit(count, error_rate);

	for (int32_t size = 1; size <= MAX_SHARE_SET_ASIDE * count; size++)
		if ((double) size * (count - size) >= eta * bits_for_partition(count - size))
			return size;
	return 0;
}

int64_t
rs_fewest_mismatches(RsHost *host, RsVirtualSequence sequence, int64_t low, int64_t high)
{
	int64_t best = low;
	int64_t more_than_best = 0;

	/* Moving the guess past an element turns its mismatch into a match, or the other way round. */
	for (int64_t position = low; position < high; position++)
	{
		more_than_best += sequence.precedes_item(sequence.context, position) ? -1 : 1;
		if (more_than_best < 0)
		{
			best = position + 1;
			more_than_best = 0;
		}
		rs_tick(host, 1);
	}
	return best;
}

/* One at a time, so that two elements of F that share a gap of F' are put in order too. */
static void
reinsert(RsHost *host, RsOracle oracle, int32_t *sequence, int32_t rest, int32_t count)
{
	for (int32_t sorted = rest; sorted < count; sorted++)
	{
		RsPlacing placing = {oracle, sequence, sequence[sorted]};
		int64_t gap =
		    rs_fewest_mismatches(host, rs_virtual_sequence_of(&placing, sorted), 0, sorted);

		memmove(sequence + gap + 1, sequence + gap, (size_t) (sorted - gap) * sizeof(int32_t));
		sequence[gap] = placing.item;
	}
}

void
rs_derandomized_rifflesort(RsHost *host, RsOracle oracle, int32_t *sequence, int32_t count,
                           double error_rate)
{
	int32_t rest = count - rs_set_aside_size(count, error_rate);
	JudgeBits bits = {
	    .oracle = oracle,
	    .count = count,
	    .rest = rest,
	    .comparisons_per_bit = comparisons_per_bit(count, error_rate),
	    .in_f = rest,
	    .mask = rs_random_from(0),
	};

	if (rest == count)
	{
		rs_basketsort(host, oracle, sequence, count, count,
		              rs_basketsort_shrinking_rate(error_rate, error_rate));
		return;
	}
	/*
	 * F comes from fixed, scattered places. The head of a sorted input would be a run of
	 * neighbours, and an element of F' on the wrong side of that run would end |F| places off.
	 */
	rs_random_subset(host, (RsBitSource){next_mask_bit, &bits}, sequence, count, count - rest);

	bits.input = RS_NEW(host, int32_t, count);
	memcpy(bits.input, sequence, (size_t) count * sizeof(int32_t));
	partition(host, (RsBitSource){next_bit, &bits}, sequence, rest);
	rs_release(host, bits.input);

	rs_published_rifflesort(host, oracle, sequence, rest, error_rate);
	reinsert(host, oracle, sequence, rest, count);
}
