/*
 * A pair that is stored in one order counts as asked, so the sort would never come back for the
 * other. The tally does not keep which orders it saw, which is why the rows are scanned again.
 */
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

static bool
note_order(void *context, const Judgment *judgment)
{
	OrdersSeen *seen = context;
	const Items *items = &seen->input->items;
	int32 first = value_set_find(items->keys, judgment->a);
	int32 second = value_set_find(items->keys, judgment->b);
	const RsPair *pair;

	if (first == NOT_IN_SET || second == NOT_IN_SET)
		return true;
	first = items->item_of_key[first];
	second = items->item_of_key[second];
	pair = job_input_stored_pair(seen->input, (RsQuestion){first, second});
	if (pair != NULL)
		seen->of_pair[pair - seen->input->job.stored.pairs] |=
		    first < second ? A_SHOWN_FIRST : B_SHOWN_FIRST;
	return true;
}

int32
half_pairs_find(JobInput *input, RsQuestion *missing, int32 most)
{
	RsPairs stored = input->job.stored;
	OrdersSeen seen = {.input = input};
	JudgmentsLayout layout = input->layout;
	int32 found = 0;

	if (stored.count == 0)
		return 0;
	layout.sql = relation_lock(layout.relation);
	seen.of_pair = RS_NEW_ZEROED(input->job.host, uint8, stored.count);
	judgments_scan(&(JudgmentsScan){
	    .layout = &layout, .match = &input->match, .visit = note_order, .context = &seen});
	for (size_t at = 0; at < stored.count && found <= most; at++)
	{
		RsPair pair = stored.pairs[at];

		rs_tick(input->job.host, 1);
		if (seen.of_pair[at] != A_SHOWN_FIRST && seen.of_pair[at] != B_SHOWN_FIRST)
			continue;
		if (found < most)
			missing[found] = seen.of_pair[at] == A_SHOWN_FIRST ? (RsQuestion){pair.b, pair.a}
			                                                   : (RsQuestion){pair.a, pair.b};
		found++;
	}
	rs_release(input->job.host, seen.of_pair);
	return found <= most ? found : 0;
}
