/*
 * A pair that is stored in one order counts as asked, so the sort would never come back for the
 * other. The tally does not keep which orders it saw, which is why the rows are scanned again.
 */
#include "postgres.h"

#include "utils/snapmgr.h"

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
	pair = job_input_stored_pair(seen->input, first, second);
	if (pair != NULL)
		seen->of_pair[pair - seen->input->job.stored.pairs] |=
		    first < second ? A_SHOWN_FIRST : B_SHOWN_FIRST;
	return true;
}

void
complete_half_pairs(JobInput *input, Keeper *keeper)
{
	RsPairs stored = input->job.stored;
	OrdersSeen seen = {input, RS_NEW_ZEROED(input->job.host, uint8, stored.count)};
	JudgmentsLayout layout = input->layout;
	RsBatch missing = rs_batch_new(input->job.host, input->job.comparator.batch_size);
	size_t found = 0;

	PushActiveSnapshot(GetTransactionSnapshot());
	layout.sql = relation_lock(layout.relation);
	judgments_scan(&(JudgmentsScan){
	    .layout = &layout, .match = &input->match, .visit = note_order, .context = &seen});
	PopActiveSnapshot();
	for (size_t at = 0; at < stored.count; at++)
	{
		RsPair pair = stored.pairs[at];
		bool lacks_a_first = seen.of_pair[at] == B_SHOWN_FIRST;

		rs_tick(input->job.host, 1);
		if ((lacks_a_first || seen.of_pair[at] == A_SHOWN_FIRST) && found++ < (size_t) missing.room)
			rs_batch_add_pair(&missing, lacks_a_first ? pair.a : pair.b,
			                  lacks_a_first ? pair.b : pair.a, 0);
	}
	if (found <= (size_t) missing.room)
		keeper_ask_missing_orders(keeper, missing.questions, missing.count);
	rs_release(input->job.host, seen.of_pair);
	rs_release(input->job.host, missing.questions);
	keeper_read_new_answers(keeper);
}
