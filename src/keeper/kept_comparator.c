/*
 * The comparator that the keeper gives the core. Each call of it is one transaction: lock
 * the table, ask the user's function about a pair or a batch, insert a row for each answer with `a`
 * the item shown first, and commit. All that can fail is tried before the asking, when failing
 * costs nothing.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "input/comparator.h"
#include "keeper/attempt.h"
#include "keeper/keeper.h"
#include "keeper/storing.h"

/* The questions of one call of the user's function. */
typedef struct Call
{
	Keeper *keeper;
	RsQuestion *questions;
	int32 count;
	PairRows rows;
	Comparator *comparator;
} Call;

/*
 * What a function caches between calls need not survive a commit, so each call starts anew. By then
 * ALTER TYPE may have made it a comparator of the other kind, whose answers would not fit.
 */
static Comparator *
fresh_comparator(const Keeper *keeper)
{
	Comparator *comparator =
	    comparator_create(keeper->comparator, &keeper->items.shown_type, NO_COMPARATOR_CONTEXT);
	bool takes_lists = comparator->signature.takes_lists;

	if (takes_lists != keeper->table.for_lists || takes_lists != (keeper->kept.list_size > 0))
		ereport(ERROR,
		        (errcode(ERRCODE_OBJECT_IN_USE),
		         errmsg("the result type of comparator %s changed while in use", comparator->name),
		         errhint("Do not alter it during a call.")));
	return comparator;
}

static void
call_comparator(void *context)
{
	const Call *call = context;

	comparator_ask(call->comparator, call->keeper->host, call->keeper->items.shown, call->questions,
	               call->count);
}

/* Returns the error that cut a batch short, where the answers before it can be kept. */
static ErrorData *
ask(Call call)
{
	Keeper *keeper = call.keeper;
	bool may_commit = keeper->transactions.may_commit;
	ErrorData *error = NULL;

	/* Reading may have opened a remote transaction, which must not idle while the judge works. */
	if (may_commit && (keeper->table.is_foreign || keeper->reads_between_calls))
		transactions_commit(&keeper->transactions);
	transactions_begin_step(&keeper->transactions, GetTransactionSnapshot());
	answer_table_lock(&keeper->table);
	call.comparator = fresh_comparator(keeper);
	if (keeper->host->calls == 0)
		answer_table_rehearse(&keeper->table, keeper->items.keys, call.questions, call.rows,
		                      may_commit);
	if (may_commit && call.comparator->signature.takes_batches)
		error = attempt(call_comparator, &call);
	else
		call_comparator(&call);
	transactions_end_step(&keeper->transactions);
	return error;
}

/* No answer, a loss, a tie, a win or a fraction: a view or a policy may hide any one of them. */
static uint32
kind_of(double chance)
{
	static const double kinds[] = {RS_NO_ANSWER, 0, 0.5, 1};
	size_t kind = 0;

	while (kind < lengthof(kinds) && chance != kinds[kind])
		kind++;
	return 1U << kind;
}

/* The rehearsal knows neither the answers nor what a commit does to a row. */
static void
read_back_first_of_its_kind(Keeper *keeper, const RsQuestion *answer)
{
	if (keeper->kinds_read_back & kind_of(answer->chance))
		return;
	keeper->kinds_read_back |= kind_of(answer->chance);
	transactions_begin_step(&keeper->transactions, GetTransactionSnapshot());
	answer_table_require_row(&keeper->table, keeper->items.keys, answer);
	transactions_end_step(&keeper->transactions);
}

/*
 * Two of an answer's items that a reading of the table is sure to hold as a pair. For a list they
 * are the best and the second best, with the first that were shown standing in for any it lacks.
 */
static void
find_witnesses(const Keeper *keeper, const RsQuestion *answer, int32 items[2])
{
	int32 best = 0;
	int32 second = -1;

	for (int32 at = 0; keeper->table.for_lists && at < answer->size; at++)
	{
		best = rs_places_of(answer)[at] == 1 ? at : best;
		second = rs_places_of(answer)[at] == 2 ? at : second;
	}
	items[0] = answer->items[best];
	items[1] = answer->items[second >= 0 ? second : best == 0];
}

static void
note_stored(Keeper *keeper, const RsQuestion *answer)
{
	if (keeper->unread_count == keeper->unread_capacity)
	{
		keeper->unread_capacity += keeper->unread_capacity / 4 + 64;
		keeper->unread = rs_resize(&keeper->host->core, keeper->unread, keeper->unread_capacity,
		                           sizeof(*keeper->unread));
	}
	find_witnesses(keeper, answer, keeper->unread[keeper->unread_count++]);
	keeper->stored++;
	keeper->ties += answer->chance == 0.5;
	keeper->unanswered += answer->chance == RS_NO_ANSWER;
	read_back_first_of_its_kind(keeper, answer);
}

static bool
is_half_pair(Call call, int32 at)
{
	return call.rows == ROWS_IN_BOTH_ORDERS &&
	       ((at ^ 1) >= call.count || call.questions[at ^ 1].chance == RS_PASSED_OVER);
}

static void
ask_and_keep(Call call)
{
	Keeper *keeper = call.keeper;
	MemoryContext previous = MemoryContextSwitchTo(keeper->call_memory);
	RsQuestion *answers = palloc(call.count * sizeof(RsQuestion));
	double asked_at = transactions_seconds(&keeper->transactions);
	ErrorData *error = ask(call);
	int32 answered = 0;

	/* Half pairs are stored behind the whole ones, where the next call looks for them. */
	for (int halves = 0; halves < 2; halves++)
		for (int32 at = 0; at < call.count; at++)
			if (call.questions[at].chance != RS_PASSED_OVER && is_half_pair(call, at) == halves)
				answers[answered++] = call.questions[at];
	store_answers(&keeper->transactions, &keeper->table, keeper->items.keys, answers, answered,
	              transactions_seconds(&keeper->transactions) - asked_at, error);
	keeper->passed_over += call.count - answered;
	for (int32 at = 0; at < answered; at++)
		note_stored(keeper, &answers[at]);
	MemoryContextSwitchTo(previous);
	MemoryContextReset(keeper->call_memory);
}

int64
keeper_calls_allowed(Keeper *keeper)
{
	int64 left = keeper->cap - keeper->host->calls;
	int per_pair = keeper->both_orders ? 2 : 1;

	if (left >= per_pair &&
	    transactions_seconds(&keeper->transactions) >= keeper->host->most_seconds)
		keeper->out_of_time = true;
	if (keeper->out_of_time)
		return 0;
	/* A table that cannot be rehearsed with must store one pair before a batch is risked on it. */
	return keeper->table.is_foreign && keeper->stored == 0 ? Min(left, per_pair) : left;
}

static int64_t
calls_allowed(void *keeper)
{
	return keeper_calls_allowed(keeper);
}

static void
compare_and_keep(void *context, RsQuestion *questions, int32_t count)
{
	Keeper *keeper = context;

	ask_and_keep((Call){keeper, questions, count,
	                    keeper->both_orders ? ROWS_IN_BOTH_ORDERS : ROW_IN_EITHER_ORDER, NULL});
}

RsComparator
kept_comparator(Keeper *keeper, RsComparator sizes, bool both_orders)
{
	keeper->both_orders = both_orders;
	keeper->kept =
	    (RsComparator){compare_and_keep, calls_allowed, keeper, sizes.batch_size, sizes.list_size};
	return keeper->kept;
}

void
keeper_ask_missing_orders(Keeper *keeper, RsQuestion *questions, int32 count)
{
	while (count > 0)
	{
		int32 size = (int32) Min(Min(count, keeper->kept.batch_size), keeper_calls_allowed(keeper));

		if (size == 0)
			return;
		ask_and_keep((Call){keeper, questions, size, ROW_IN_MISSING_ORDER, NULL});
		questions += size;
		count -= size;
	}
}
