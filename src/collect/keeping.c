/*
 * Between the comparator's return and the commit, an answer exists only in memory, and any error
 * would lose it. So the inserts run in a subtransaction, and the error waits until what can be
 * stored has been:
 *
 * - After a cancel or a timeout they are tried once more. A second cancel ends that, and so does
 *   an INSERT that hangs.
 * - After another error the batch is halved again and again, so that a row that the table refuses,
 *   such as a NULL in a NOT NULL column, does not take the others with it.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/snapmgr.h"
#include "utils/timeout.h"

#include "collect/attempt.h"
#include "collect/keeping.h"

/* How long a cancel waits for one INSERT. */
#define CANCEL_GRACE_MS 500

typedef struct Keeping
{
	bool will_commit;
	const AnswerTable *table;
	const Items *items;
	const Answer *answers; /* those of the attempt under way */
	int32 count;
	ErrorData *first_error;
	int cancels;
	bool has_stored;
} Keeping;

static void
renew_cancel(void)
{
	QueryCancelPending = true;
	InterruptPending = true;
}

/* A process has few timers and cannot give one back, so all calls share this one. */
static TimeoutId
cancel_timer(void)
{
	static TimeoutId timer = MAX_TIMEOUTS;

	if (timer == MAX_TIMEOUTS)
		timer = RegisterTimeout(USER_TIMEOUT, renew_cancel);
	return timer;
}

static void
restart_grace(void)
{
	enable_timeout_after(cancel_timer(), CANCEL_GRACE_MS);
}

static void
insert_answers(void *context)
{
	const Keeping *keeping = context;

	PushActiveSnapshot(GetTransactionSnapshot());
	answer_table_insert(keeping->table, keeping->items, keeping->answers, keeping->count,
	                    keeping->cancels > 0 ? restart_grace : NULL);
	if (keeping->will_commit)
		check_deferred_constraints();
	PopActiveSnapshot();
}

/* Returns whether it was a cancel. */
static bool
note_error(Keeping *keeping, ErrorData *error)
{
	bool is_cancel = error->sqlerrcode == ERRCODE_QUERY_CANCELED;

	keeping->cancels += is_cancel;
	if (keeping->first_error == NULL)
		keeping->first_error = error;
	else
		FreeErrorData(error);
	return is_cancel;
}

/* The depth is the logarithm of the batch size. */
static void
insert_all_that_will_go(Keeping *keeping, const Answer *answers,
                        int32 count) /* NOLINT(misc-no-recursion) */
{
	ErrorData *error;

	if (count == 0 || keeping->cancels > 1)
		return;
	keeping->answers = answers;
	keeping->count = count;
	error = attempt(insert_answers, keeping);
	keeping->has_stored |= error == NULL;
	if (error == NULL)
		return;
	if (note_error(keeping, error))
		insert_all_that_will_go(keeping, answers, count);
	else if (count > 1)
	{
		insert_all_that_will_go(keeping, answers, count / 2);
		insert_all_that_will_go(keeping, answers + count / 2, count - count / 2);
	}
}

void
keep_answers(Transactions *transactions, const AnswerTable *table, const Items *items,
             const Answer *answers, int32 count, double cost, ErrorData *error)
{
	Keeping keeping = {.will_commit = transactions->may_commit,
	                   .table = table,
	                   .items = items,
	                   .answers = answers,
	                   .count = count};

	if (!keeping.will_commit)
	{
		Assert(error == NULL);
		insert_answers(&keeping);
		return;
	}
	if (error != NULL)
		note_error(&keeping, error);
	insert_all_that_will_go(&keeping, answers, count);
	/* The commit can hang too, on a foreign server. */
	if (keeping.cancels > 0)
		restart_grace();
	if (keeping.has_stored || keeping.first_error == NULL)
		transactions_commit_answers(transactions, cost);
	if (keeping.cancels > 0)
		disable_timeout(cancel_timer(), false);
	if (keeping.first_error != NULL)
		ReThrowError(keeping.first_error);
}
