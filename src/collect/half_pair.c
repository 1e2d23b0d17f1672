/* The pair that a run with both_orders leaves behind when it is cut between two calls. */
#include "postgres.h"

#include "collect/half_pair.h"
#include "input/judgments_scan.h"

#define A_SHOWN_FIRST 1
#define B_SHOWN_FIRST 2

typedef struct OrdersSeen
{
	JobInput *input;
	uint8 *of_pair;
} OrdersSeen;

static int
compare_pairs(const void *left, const void *right)
{
	const RsPair *one = left;
	const RsPair *other = right;

	return one->a != other->a ? one->a - other->a : one->b - other->b;
}

static bool
note_order(void *context, const Judgment *judgment)
{
	OrdersSeen *seen = context;
	const Items *items = &seen->input->items;
	RsPairs stored = seen->input->job.stored;
	int32 first = value_set_find(items->keys, judgment->a);
	int32 second = value_set_find(items->keys, judgment->b);
	RsPair wanted;
	const RsPair *pair;

	if (first == NOT_IN_SET || second == NOT_IN_SET)
		return true;
	first = items->item_of_key[first];
	second = items->item_of_key[second];
	wanted = (RsPair){.a = Min(first, second), .b = Max(first, second)};
	pair = bsearch(&wanted, stored.pairs, stored.count, sizeof(RsPair), compare_pairs);
	if (pair != NULL)
		seen->of_pair[pair - stored.pairs] |= first < second ? A_SHOWN_FIRST : B_SHOWN_FIRST;
	return true;
}

HalfPair
half_pair_find(JobInput *input)
{
	RsPairs stored = input->job.stored;
	OrdersSeen seen = {.input = input};
	HalfPair half = {0};
	size_t found = 0;

	if (stored.count == 0)
		return half;
	seen.of_pair = RS_NEW_ZEROED(input->job.host, uint8, stored.count);
	judgments_scan(&(JudgmentsScan){
	    .layout = &input->layout, .match = &input->match, .visit = note_order, .context = &seen});
	for (size_t at = 0; at < stored.count && found < 2; at++)
	{
		RsPair *pair = &stored.pairs[at];

		rs_tick(input->job.host, 1);
		if (seen.of_pair[at] == A_SHOWN_FIRST)
			half = (HalfPair){pair, {pair->b, pair->a}};
		else if (seen.of_pair[at] == B_SHOWN_FIRST)
			half = (HalfPair){pair, {pair->a, pair->b}};
		else
			continue;
		found++;
	}
	rs_release(input->job.host, seen.of_pair);
	return found == 1 ? half : (HalfPair){0};
}

void
half_pair_complete(const HalfPair *half, double chance)
{
	double for_a = half->missing.shown_first == half->pair->a ? chance : 1 - chance;

	if (chance < 0)
		return;
	half->pair->a_wins += (float) for_a;
	half->pair->b_wins += (float) (1 - for_a);
}
