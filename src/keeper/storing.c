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

#include "keeper/attempt.h"
#include "keeper/storing.h"

/* How long a cancel waits for one INSERT. */
#define CANCEL_GRACE_MS 500

typedef struct Storing
{
	bool will_commit;
	const AnswerTable *table;
	const Datum *keys;
	const RsQuestion *answers; /* those of the attempt under way */
	int32 count;
	ErrorData *first_error;
	int cancels;
	bool has_stored;
} Storing;

/* A process has few timers and cannot give one back, so all calls share this one. */
static TimeoutId cancel_timer = MAX_TIMEOUTS;

static void
renew_cancel(void)
{
	QueryCancelPending = true;
	InterruptPending = true;
}

static void
restart_grace(void)
{
	if (cancel_timer == MAX_TIMEOUTS)
		cancel_timer = RegisterTimeout(USER_TIMEOUT, renew_cancel);
	enable_timeout_after(cancel_timer, CANCEL_GRACE_MS);
}

static void
insert_answers(void *context)
{
	const Storing *storing = context;

	PushActiveSnapshot(GetTransactionSnapshot());
	answer_table_insert(storing->table, storing->keys, storing->answers, storing->count,
	                    storing->cancels > 0 ? restart_grace : NULL);
	if (storing->will_commit)
		check_deferred_constraints();
	PopActiveSnapshot();
}

/* Returns whether it was a cancel. */
static bool
note_error(Storing *storing, ErrorData *error)
{
	bool is_cancel = error->sqlerrcode == ERRCODE_QUERY_CANCELED;

	storing->cancels += is_cancel;
	if (storing->first_error == NULL)
		storing->first_error = error;
	else
		FreeErrorData(error);
	return is_cancel;
}

/* It recurses on halves, so its depth is only the logarithm of the batch size. */
static void
insert_all_that_will_go(Storing *storing, const RsQuestion *answers,
                        int32 count) /* NOLINT(misc-no-recursion) */
{
	ErrorData *error;

	if (count == 0 || storing->cancels > 1)
		return;
	storing->answers = answers;
	storing->count = count;
	error = attempt(insert_answers, storing);
	storing->has_stored |= error == NULL;
	if (error == NULL)
		return;
	if (note_error(storing, error))
		insert_all_that_will_go(storing, answers, count);
	else if (count > 1)
	{
		insert_all_that_will_go(storing, answers, count / 2);
		insert_all_that_will_go(storing, answers + count / 2, count - count / 2);
	}
}

void
store_answers(Transactions *transactions, const AnswerTable *table, const Datum *keys,
              const RsQuestion *answers, int32 count, double cost, ErrorData *error)
{
	Storing storing = {.will_commit = transactions->may_commit,
	                   .table = table,
	                   .keys = keys,
	                   .answers = answers,
	                   .count = count};

	if (!storing.will_commit)
	{
		Assert(error == NULL);
		insert_answers(&storing);
		return;
	}
	if (error != NULL)
		note_error(&storing, error);
	insert_all_that_will_go(&storing, answers, count);
	/* The commit can hang too, on a foreign server. */
	if (storing.cancels > 0)
		restart_grace();
	if (storing.has_stored || storing.first_error == NULL)
		transactions_commit_answers(transactions, cost);
	if (storing.cancels > 0)
		disable_timeout(cancel_timer, false);
	if (storing.first_error != NULL)
		ReThrowError(storing.first_error);
}
