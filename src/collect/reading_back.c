/*
 * The table is the procedure's only memory, so a stored pair that a reading misses is paid for
 * again. That happens under an old snapshot, and behind a view or a policy that hides some rows.
 * Both are errors here.
 */
#include "postgres.h"

#include "access/xact.h"
#include "utils/guc.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "collect/reading_back.h"
#include "input/row_types.h"

static StoredJudgments
read_under(Collection *collection, Snapshot snapshot)
{
	JobInput *input = collection->input;
	MemoryContext previous = MemoryContextSwitchTo(collection->call_memory);
	JudgmentsLayout layout = input->layout;
	StoredJudgments stored;
	List *held;

	PushCopiedSnapshot(snapshot);
	UpdateActiveSnapshotCommandId();
	held = transactions_hold_pinned(&collection->transactions);
	/* The name is looked up afresh, since no lock stops a schema from being renamed. */
	layout.sql = relation_lock(layout.relation);
	stored = stored_judgments_among(input->host, &layout, &input->match, &input->items);
	row_types_release(held);
	PopActiveSnapshot();
	MemoryContextSwitchTo(previous);
	MemoryContextReset(collection->call_memory);
	return stored;
}

/* What there was to say about the table has been said. */
static StoredJudgments
read_quietly_under(Collection *collection, Snapshot snapshot)
{
	int settings = NewGUCNestLevel();
	StoredJudgments stored;

	set_config_option("client_min_messages", "error", PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE,
	                  true, 0, false);
	stored = read_under(collection, snapshot);
	AtEOXact_GUC(true, settings);
	return stored;
}

static void
release(RsHost *host, StoredJudgments stored)
{
	rs_release(host, stored.pairs.pairs);
	rs_release(host, stored.judgments_of);
}

static bool
are_same(RsHost *host, RsPairs one, RsPairs other)
{
	if (one.count != other.count)
		return false;
	for (size_t at = 0; at < one.count; at++)
	{
		RsPair left = one.pairs[at];
		RsPair right = other.pairs[at];

		if (left.a != right.a || left.b != right.b || left.a_wins != right.a_wins ||
		    left.b_wins != right.b_wins)
			return false;
		rs_tick(host, 1);
	}
	return true;
}

/* Under REPEATABLE READ, a transaction cannot see what was stored since it began. */
static void
refuse_stale_snapshot(Collection *collection)
{
	JobInput *input = collection->input;
	StoredJudgments latest = read_quietly_under(collection, GetLatestSnapshot());

	if (!are_same(input->job.host, input->job.stored, latest.pairs))
		ereport(ERROR, (errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
		                errmsg("judgments in \"%s\" have changed since this transaction began",
		                       input->layout.name),
		                errdetail("Pairs that it cannot see would be paid for again."),
		                errhint("Retry the transaction, or make the call outside of one.")));
	release(input->job.host, latest);
}

void
read_answers(Collection *collection)
{
	JobInput *input = collection->input;

	input->stored = read_under(collection, GetTransactionSnapshot());
	input->job.stored = input->stored.pairs;
	if (IsolationUsesXactSnapshot())
		refuse_stale_snapshot(collection);
}

void
read_new_answers(Collection *collection)
{
	JobInput *input = collection->input;

	if (collection->unread_count == 0)
		return;
	release(input->job.host, input->stored);
	input->stored = read_quietly_under(collection, GetTransactionSnapshot());
	input->job.stored = input->stored.pairs;
	for (size_t at = 0; at < collection->unread_count; at++)
	{
		if (job_input_stored_pair(input, collection->unread[at]) == NULL)
			answer_table_refuse_hidden_row(&collection->table);
		rs_tick(input->job.host, 8);
	}
	collection->unread_count = 0;
}
