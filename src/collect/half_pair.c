/*
 * A pair that is stored in one order counts as asked, so the sort would never come back for the
 * other. Such a row may be half of an interrupted pair, or a vote that was there before. Only its
 * place tells: votes come before the first pair that has both orders. The tally keeps neither the
 * orders nor the places, which is why the rows are scanned again.
 */
#include "postgres.h"

#include "utils/snapmgr.h"

#include "collect/half_pair.h"
#include "input/judgments_scan.h"
#include "server/settings.h"

#define A_SHOWN_FIRST 1
#define B_SHOWN_FIRST 2
#define BOTH_ORDERS (A_SHOWN_FIRST | B_SHOWN_FIRST)

typedef struct OrdersSeen
{
	JobInput *input;
	uint8 *of_pair;
	size_t *pairs; /* in the order of their first rows */
	size_t count;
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
	{
		size_t number = pair - seen->input->job.stored.pairs;

		if (seen->of_pair[number] == 0)
			seen->pairs[seen->count++] = number;
		seen->of_pair[number] |= first < second ? A_SHOWN_FIRST : B_SHOWN_FIRST;
	}
	return true;
}

void
complete_half_pairs(JobInput *input, Keeper *keeper)
{
	RsPairs stored = input->job.stored;
	OrdersSeen seen = {input, RS_NEW_ZEROED(input->job.host, uint8, stored.count),
	                   RS_NEW(input->job.host, size_t, stored.count), 0};
	JudgmentsLayout layout = input->layout;
	RsBatch missing = rs_batch_new(input->job.host, rifflesort_batch_size);
	bool past_votes;
	size_t found = 0;

	PushActiveSnapshot(GetTransactionSnapshot());
	layout.sql = relation_lock(layout.relation);
	judgments_scan(&(JudgmentsScan){
	    .layout = &layout, .match = &input->match, .visit = note_order, .context = &seen});
	PopActiveSnapshot();
	past_votes = seen.count == 1;
	for (size_t at = 0; at < seen.count; at++)
	{
		RsPair pair = stored.pairs[seen.pairs[at]];
		uint8 orders = seen.of_pair[seen.pairs[at]];

		rs_tick(input->job.host, 1);
		past_votes |= orders == BOTH_ORDERS;
		if (past_votes && orders != BOTH_ORDERS && found++ < (size_t) missing.room)
			rs_batch_add_pair(&missing, orders == B_SHOWN_FIRST ? pair.a : pair.b,
			                  orders == B_SHOWN_FIRST ? pair.b : pair.a, 0);
	}
	if (found <= (size_t) missing.room)
		keeper_ask_missing_orders(keeper, missing.questions, missing.count,
		                          input->job.comparator.batch_size);
	rs_release(input->job.host, seen.of_pair);
	rs_release(input->job.host, seen.pairs);
	rs_release(input->job.host, missing.questions);
	keeper_read_new_answers(keeper);
}
