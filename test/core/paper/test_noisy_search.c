/* NoisySearch on virtual sequences: with the proof's own constants, and with workable ones. */
#include "harness.h"

#include "core/base/random.h"
#include "core/paper/derandomize.h"
#include "core/paper/noisy_search.h"

#include <math.h>
#include <stdlib.h>

/* The most that a walk here can make: 4 k rho at p = 0.3. */
#define MAX_RECORDED (4 * 141 * 2520)

/* Blocks of `dislocation + 1` elements are reversed, so that the bound is met all along. */
typedef struct Sequence
{
	int64_t length;
	int64_t dislocation;
	int64_t true_gap;
	double error_rate;
	uint64_t seed;
	int64_t comparisons;
	bool out_of_range;
	int64_t *met; /* MAX_RECORDED positions, or NULL */
} Sequence;

static bool
precedes_item(void *context, int64_t position)
{
	Sequence *sequence = context;
	int64_t offset = position % (sequence->dislocation + 1);
	int64_t block = position - offset;
	int64_t last = RS_MIN(sequence->dislocation, sequence->length - 1 - block);
	bool errs = rs_fraction_of(rs_hash_pair(sequence->seed, position, 0)) < sequence->error_rate;

	sequence->out_of_range |= position < 0 || position >= sequence->length;
	if (sequence->met != NULL && sequence->comparisons < MAX_RECORDED)
		sequence->met[sequence->comparisons] = position;
	sequence->comparisons++;
	return (block + (last - offset) < sequence->true_gap) != errs;
}

static RsVirtualSequence
view_of(Sequence *sequence)
{
	return (RsVirtualSequence){sequence->length, precedes_item, sequence};
}

/* Runs 0 and 1 put the item at the two ends. */
static Sequence
draw_sequence(int64_t length, int64_t dislocation, double error_rate, uint64_t run)
{
	uint64_t seed = rs_hash_pair(run, length, dislocation);

	return (Sequence){
	    .length = length,
	    .dislocation = dislocation,
	    .true_gap = run < 2 ? (int64_t) run * length : (int64_t) (seed % ((uint64_t) length + 1)),
	    .error_rate = error_rate,
	    .seed = seed,
	};
}

static RsSearchConstants
proof_constants(int64_t length, double p, int64_t d)
{
	double log_m = log((double) length);
	int32_t k = (int32_t) ceil(32 * (1 - p) / ((1 - 2 * p) * (1 - 2 * p))) | 1;

	return (RsSearchConstants){
	    .dislocation = d,
	    .group_size = 250 * k * d,
	    .majority = k,
	    .path_length = 2 + 4 * (int32_t) ceil(log_m / log(7)),
	    .max_steps = 120 * (int32_t) ceil(log_m),
	};
}

static int
by_position(const void *one, const void *other)
{
	int64_t x = *(const int64_t *) one;
	int64_t y = *(const int64_t *) other;

	return (x > y) - (x < y);
}

static int64_t
met_twice_by_walk(RsHost *host, Sequence sequence, RsSearchConstants constants, int parity,
                  bool *timed_out)
{
	int64_t repeats = 0;

	sequence.met = RS_NEW(host, int64_t, MAX_RECORDED);
	*timed_out = rs_noisy_walk(host, view_of(&sequence), constants, parity).timed_out;
	sequence.comparisons = RS_MIN(sequence.comparisons, MAX_RECORDED);
	qsort(sequence.met, (size_t) sequence.comparisons, sizeof(int64_t), by_position);
	for (int64_t i = 1; i < sequence.comparisons; i++)
		repeats += sequence.met[i] == sequence.met[i - 1];
	rs_release(host, sequence.met);
	return repeats;
}

static void
test_walks_with_proof_constants(RsHost *host, double p)
{
	int64_t length = 1000000000;
	RsSearchConstants constants = proof_constants(length, p, 21);
	int64_t repeats = 0;
	int timeouts[2] = {0, 0}; /* on T', on T* */

	for (uint64_t run = 0; run < 12; run++)
		for (int parity = 0; parity < 2; parity++)
		{
			Sequence sequence = draw_sequence(length, constants.dislocation, p, run);
			bool timed_out;

			repeats += met_twice_by_walk(host, sequence, constants, parity, &timed_out);
			timeouts[sequence.true_gap / constants.group_size % 2 == parity] += timed_out;
		}
	check(repeats == 0, "proof's constants, p = %.2f: no walk meets an element twice", p);
	check(timeouts[1] == 0 && timeouts[0] > 0,
	      "the tree that holds the rank never times out, and the other does (%d of 12)",
	      timeouts[0]);
}

/* Returns the mean number of comparisons. */
static double
test_search_with_proof_constants(RsHost *host, int log2_length, double p)
{
	int64_t length = (INT64_C(1) << log2_length) + 12345;
	RsSearchConstants constants = proof_constants(length, p, (int64_t) ceil(log((double) length)));
	int runs = 200;
	double comparisons = 0;
	int64_t worst = 0;

	for (int run = 0; run < runs; run++)
	{
		Sequence sequence = draw_sequence(length, constants.dislocation, p, (uint64_t) run);
		RsSearchResult result = rs_noisy_search(host, view_of(&sequence), constants);

		worst = RS_MAX(worst, llabs(result.gap - sequence.true_gap));
		comparisons += (double) sequence.comparisons / runs;
	}
	check(worst <= 2 * constants.group_size,
	      "proof's constants, m = 2^%d, p = %.2f: the error is within 2cd (%.2f cd)", log2_length,
	      p, (double) worst / (double) constants.group_size);
	return comparisons;
}

static void
test_growth(RsHost *host, double p)
{
	double at_30 = test_search_with_proof_constants(host, 30, p);
	double at_45 = test_search_with_proof_constants(host, 45, p);
	double at_60 = test_search_with_proof_constants(host, 60, p);
	double ratio_of_rises = (at_60 - at_45) / (at_45 - at_30);

	check(at_45 > at_30 && fabs(ratio_of_rises - 1) < 0.2,
	      "equal steps in log m add equal numbers of comparisons (%.0f, %.0f, %.0f)", at_30, at_45,
	      at_60);
}

static void
test_workable_constants(RsHost *host, double p)
{
	static const int64_t lengths[] = {0, 1, 2, 7, 64, 1000, 1000000, INT64_MAX - 1, INT64_MAX};
	static const int64_t dislocations[] = {0, 5, 1000, INT32_MAX};
	int searches = 0;
	int missed = 0;
	int timeouts = 0;
	bool well_formed = true;

	for (size_t i = 0; i < sizeof(lengths) / sizeof(lengths[0]); i++)
		for (uint64_t run = 0; run < 400; run++, searches++)
		{
			Sequence sequence = draw_sequence(lengths[i], dislocations[run / 100], p, run % 100);
			RsSearchConstants constants =
			    rs_workable_search_constants(sequence.length, p, sequence.dislocation);
			RsSearchResult result = rs_noisy_search(host, view_of(&sequence), constants);

			missed += sequence.true_gap < result.low || sequence.true_gap > result.high;
			timeouts += result.timed_out;
			well_formed &=
			    !sequence.out_of_range && 0 <= result.low && result.low <= result.gap &&
			    result.gap <= result.high && result.high <= sequence.length &&
			    (result.timed_out || result.high - result.low < 3 * constants.group_size);
		}
	check(well_formed, "workable constants, p = %.3f: in range for every length of int64", p);
	check(missed + timeouts <= (p == 0 ? 0 : searches / 200),
	      "the interval holds the rank (%d misses and %d timeouts in %d)", missed, timeouts,
	      searches);
}

static void
test_fewest_mismatches(RsHost *host)
{
	int wrong = 0;

	for (uint64_t run = 0; run < 200; run++)
	{
		Sequence sequence = draw_sequence(60, 0, run % 2 == 0 ? 0.2 : 0, run);
		int64_t best = 0;
		int fewest = INT32_MAX;

		for (int64_t guess = 10; guess <= 50; guess++)
		{
			int mismatches = 0;

			for (int64_t position = 10; position < 50; position++)
				mismatches += precedes_item(&sequence, position) != (position < guess);
			best = mismatches < fewest ? guess : best;
			fewest = RS_MIN(fewest, mismatches);
		}
		wrong += rs_fewest_mismatches(host, view_of(&sequence), 10, 50) != best;
	}
	check(wrong == 0, "the gap with the fewest mismatches is the one that counting finds");
}

int
main(void)
{
	TestHost test;

	test_host_init(&test);
	test_walks_with_proof_constants(&test.host, 0.1);
	test_walks_with_proof_constants(&test.host, 0.3);
	test_growth(&test.host, 0.1);
	test_growth(&test.host, 0.3);
	test_workable_constants(&test.host, 0);
	test_workable_constants(&test.host, 0.03);
	test_workable_constants(&test.host, 0.1);
	test_workable_constants(&test.host, 0.249);
	test_fewest_mismatches(&test.host);
	check(test.bytes == 0, "searches give all their memory back");
	test_host_free(&test);
	return finish_checks();
}
