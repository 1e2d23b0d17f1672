/*
 * The table is the procedure's only memory, so a stored pair that a reading misses is paid for
 * again. That happens under an old snapshot, and behind a view or a policy that hides some rows.
 * Both are errors here.
 */
#include "postgres.h"

#include "access/xact.h"
#include "common/hashfn.h"
#include "utils/guc.h"
#include "utils/memutils.h"

#include "core/judgments/tally.h"
#include "keeper/keeper.h"

/* Returns a hash of the pairs, by which two readings can be compared. */
static uint64
read_under(Keeper *keeper, Snapshot snapshot)
{
	MemoryContext previous = MemoryContextSwitchTo(keeper->call_memory);
	uint64 hash = 0;

	transactions_begin_step(&keeper->transactions, snapshot);
	keeper->read = keeper->reader.read(keeper->reader.context);
	for (size_t at = 0; at < keeper->read.count; at++)
	{
		hash = hash_bytes_extended((const unsigned char *) &keeper->read.pairs[at], sizeof(RsPair),
		                           hash);
		rs_tick(&keeper->host->core, 1);
	}
	transactions_end_step(&keeper->transactions);
	MemoryContextSwitchTo(previous);
	MemoryContextReset(keeper->call_memory);
	return hash;
}

/* The first reading has sent the table's notices, which later ones must not repeat. */
static uint64
read_quietly_under(Keeper *keeper, Snapshot snapshot)
{
	int settings = NewGUCNestLevel();
	uint64 hash;

	set_config_option("client_min_messages", "error", PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE,
	                  true, 0, false);
	hash = read_under(keeper, snapshot);
	AtEOXact_GUC(true, settings);
	return hash;
}

void
keeper_read_answers(Keeper *keeper, AnswerReader reader)
{
	uint64 hash;

	keeper->reader = reader;
	/* A new transaction sees all that the calls before this one stored, on any server. */
	if (keeper->transactions.may_commit)
		transactions_commit(&keeper->transactions);
	hash = read_under(keeper, GetTransactionSnapshot());
	/* Under REPEATABLE READ, a transaction cannot see what was stored since it began. */
	if (IsolationUsesXactSnapshot() && read_quietly_under(keeper, GetLatestSnapshot()) != hash)
		ereport(ERROR, (errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
		                errmsg("judgments in \"%s\" have changed since this transaction began",
		                       keeper->table.layout.name),
		                errdetail("Pairs that it cannot see would be paid for again."),
		                errhint("Retry the transaction, or make the call outside of one.")));
}

void
keeper_read_new_answers(Keeper *keeper)
{
	if (keeper->unread_count == 0)
		return;
	read_quietly_under(keeper, GetTransactionSnapshot());
	for (size_t at = 0; at < keeper->unread_count; at++)
	{
		if (rs_find_pair(keeper->read, keeper->unread[at][0], keeper->unread[at][1]) == NULL)
			answer_table_refuse_hidden_row(&keeper->table);
		rs_tick(&keeper->host->core, 8);
	}
	keeper->unread_count = 0;
}
