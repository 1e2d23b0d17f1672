/*
 * A pair that is stored in one order counts as asked, so the sort would never come back for the
 * other. Such a row may be half of an interrupted pair, or a vote that was there before. Only its
 * place tells: votes come before the first pair that has both orders. The tally keeps neither the
 * orders nor the places, which is why the rows are scanned again.
 */
#include "postgres.h"

#include "core/judgments/tally.h"
#include "input/judgments_scan.h"
#include "keeper/keeper.h"
#include "server/settings.h"

#define A_SHOWN_FIRST 1
#define B_SHOWN_FIRST 2
#define BOTH_ORDERS (A_SHOWN_FIRST | B_SHOWN_FIRST)

typedef struct OrdersSeen
{
	Keeper *keeper;
	uint8 *of_pair;
	size_t *pairs; /* in the order of their first rows */
	size_t count;
} OrdersSeen;

static bool
note_order(void *context, const Judgment *judgment)
{
	OrdersSeen *seen = context;
	AnswerReader reader = seen->keeper->reader;
	int32 first = reader.item_of(reader.context, judgment->a);
	int32 second = reader.item_of(reader.context, judgment->b);
	const RsPair *pair = rs_find_pair(seen->keeper->read, first, second);

	if (pair != NULL)
	{
		size_t number = pair - seen->keeper->read.pairs;

		if (seen->of_pair[number] == 0)
			seen->pairs[seen->count++] = number;
		seen->of_pair[number] |= first < second ? A_SHOWN_FIRST : B_SHOWN_FIRST;
	}
	return true;
}

void
keeper_complete_half_pairs(Keeper *keeper)
{
	RsHost *host = &keeper->host->core;
	OrdersSeen seen = {.keeper = keeper};
	JudgmentsScan scan = {.layout = &keeper->table.layout,
	                      .match = &keeper->table.match,
	                      .visit = note_order,
	                      .context = &seen};
	RsBatch missing;
	bool past_votes;
	size_t found = 0;

	if (!keeper->both_orders || keeper->read.count == 0)
		return;
	seen.of_pair = RS_NEW_ZEROED(host, uint8, keeper->read.count);
	seen.pairs = RS_NEW(host, size_t, keeper->read.count);
	transactions_begin_step(&keeper->transactions, GetTransactionSnapshot());
	judgments_scan(&scan);
	transactions_end_step(&keeper->transactions);
	missing = rs_batch_new(host, rifflesort_batch_size);
	past_votes = seen.count == 1;
	for (size_t at = 0; at < seen.count; at++)
	{
		RsPair pair = keeper->read.pairs[seen.pairs[at]];
		uint8 orders = seen.of_pair[seen.pairs[at]];

		rs_tick(host, 1);
		past_votes |= orders == BOTH_ORDERS;
		if (past_votes && orders != BOTH_ORDERS && found++ < (size_t) missing.room)
			rs_batch_add_pair(&missing, orders == B_SHOWN_FIRST ? pair.a : pair.b,
			                  orders == B_SHOWN_FIRST ? pair.b : pair.a, 0);
	}
	if (found <= (size_t) missing.room)
		keeper_ask_missing_orders(keeper, missing.questions, missing.count);
	rs_release(host, seen.of_pair);
	rs_release(host, seen.pairs);
	rs_release(host, missing.questions);
	keeper_read_new_answers(keeper);
}
