/* RandomSubset is uniform and takes O(n) bits. */
#include "harness.h"

#include "core/base/random.h"
#include "core/paper/random_subset.h"

#include <math.h>

#define SMALL_SET 7

typedef struct CountedBits
{
	RsRandom random;
	int64_t used;
} CountedBits;

static bool
next_bit(void *context)
{
	CountedBits *bits = context;

	bits->used++;
	return rs_random_bits(&bits->random) >> 63;
}

/* Of the numbers below `size`. Returns whether both parts are still ascending. */
static bool
draw(RsHost *host, CountedBits *bits, int32_t *set, int32_t size, int32_t wanted)
{
	bool ascending = true;

	for (int32_t at = 0; at < size; at++)
		set[at] = at;
	rs_random_subset(host, (RsBitSource){next_bit, bits}, set, size, wanted);
	for (int32_t at = 1; at < size; at++)
		ascending &= at == size - wanted || set[at - 1] < set[at];
	return ascending;
}

static void
test_uniform(RsHost *host, int32_t wanted)
{
	CountedBits bits = {rs_random_from((uint64_t) wanted), 0};
	int seen[1 << SMALL_SET] = {0};
	int32_t set[SMALL_SET];
	int draws = 70000;
	int subsets = 0;
	bool well_formed = true;
	double chi_squared = -draws;

	for (int i = 0; i < draws; i++)
	{
		unsigned members = 0;

		well_formed &= draw(host, &bits, set, SMALL_SET, wanted);
		for (int32_t at = SMALL_SET - wanted; at < SMALL_SET; at++)
			members |= 1U << set[at];
		well_formed &= __builtin_popcount(members) == wanted;
		seen[members]++;
	}
	for (unsigned members = 0; members < 1 << SMALL_SET; members++)
		subsets += __builtin_popcount(members) == wanted;
	for (unsigned members = 0; members < 1 << SMALL_SET; members++)
		chi_squared += (double) seen[members] * seen[members] * subsets / draws;
	/* Five standard deviations above its mean. */
	check(well_formed && chi_squared <= subsets - 1 + 5 * sqrt(2.0 * (subsets - 1)),
	      "all %d subsets of %d out of %d are equally likely (chi squared %.1f)", subsets, wanted,
	      SMALL_SET, chi_squared);
}

static void
test_bits(RsHost *host, int32_t size)
{
	CountedBits bits = {rs_random_from((uint64_t) size), 0};
	int32_t *set = RS_NEW(host, int32_t, size);
	int draws = 11;
	int64_t most = 0;
	bool ascending = true;
	double foretold = draws * rs_random_subset_bits(size);

	for (int i = 0; i < draws; i++)
	{
		int64_t before = bits.used;

		ascending &= draw(host, &bits, set, size, size / (draws - 1) * i);
		most = RS_MAX(most, bits.used - before);
	}
	check(ascending && most <= 4 * size && fabs((double) bits.used / foretold - 1) < 0.15,
	      "n = %d: at most %.2f n bits, where the lemma allows 60 n; %.2f of the forecast", size,
	      (double) most / size, (double) bits.used / foretold);
}

int
main(void)
{
	TestHost test;

	test_host_init(&test);
	for (int32_t wanted = 0; wanted <= SMALL_SET; wanted++)
		test_uniform(&test.host, wanted);
	for (int32_t size = 100; size <= 100000; size *= 10)
		test_bits(&test.host, size);
	test_host_free(&test);
	return finish_checks();
}
