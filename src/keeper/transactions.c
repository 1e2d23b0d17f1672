/*
 * The keeper commits after each call of the comparator, since only a commit makes a paid
 * answer outlive an error. A commit also ends locks and local settings, so this file carries those
 * from one transaction to the next.
 *
 * Its own transactions run at READ COMMITTED, whatever the default. Taking turns (turns.c) is what
 * keeps calls apart, and a serialization failure would only throw an answer away.
 */
#include "postgres.h"

#include "access/relation.h"
#include "access/xact.h"
#include "access/xlog.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "replication/syncrep.h"
#include "storage/lmgr.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "keeper/local_settings.h"
#include "keeper/transactions.h"
#include "input/row_types.h"
#include "server/relations.h"

/* An answer that took this many seconds cost more than a flush to disk does, so it gets its own. */
#define DEAR_ANSWER_SECONDS 0.005
/* Cheaper answers share a flush, so a crash loses at most this much of the judge's work. */
#define SECONDS_BETWEEN_FLUSHES 0.1

typedef struct Pin
{
	Oid relation;
	TupleDesc columns; /* as they were when it was pinned */
} Pin;

Transactions
transactions_begin(FunctionCallInfo fcinfo, const char *procedure)
{
	Node *call = fcinfo->context;
	Transactions transactions = {.procedure = procedure,
	                             .may_commit = call != NULL && IsA(call, CallContext) &&
	                                           !castNode(CallContext, call)->atomic &&
	                                           !IsSubTransaction()};

	if (transactions.may_commit)
		transactions.settings = local_settings_save();
	INSTR_TIME_SET_CURRENT(transactions.start);
	return transactions;
}

double
transactions_seconds(const Transactions *transactions)
{
	instr_time now;

	INSTR_TIME_SET_CURRENT(now);
	INSTR_TIME_SUBTRACT(now, transactions->start);
	return INSTR_TIME_GET_DOUBLE(now);
}

void
transactions_lock(Transactions *transactions, const List *relations)
{
	const ListCell *cell;

	if (!transactions->may_commit)
		return;
	foreach (cell, relations)
	{
		LockRelationIdForSession(&(LockRelId){lfirst_oid(cell), MyDatabaseId}, AccessShareLock);
		transactions->locked = lappend_oid(transactions->locked, lfirst_oid(cell));
	}
}

void
transactions_pin(Transactions *transactions, Oid relation)
{
	List *held;
	const ListCell *cell;

	relation_lock(relation);
	held = row_types_hold(get_rel_type_id(relation));
	foreach (cell, held)
	{
		Relation opened = lfirst(cell);
		Pin *pin = palloc(sizeof(Pin));

		*pin = (Pin){RelationGetRelid(opened), CreateTupleDescCopy(RelationGetDescr(opened))};
		transactions_lock(transactions, list_make1_oid(pin->relation));
		transactions->pinned = lappend(transactions->pinned, pin);
	}
	row_types_release(held);
}

void
transactions_begin_step(Transactions *transactions, Snapshot snapshot)
{
	const ListCell *cell;

	Assert(transactions->held == NIL);
	PushCopiedSnapshot(snapshot);
	UpdateActiveSnapshotCommandId();
	foreach (cell, transactions->pinned)
	{
		const Pin *pin = lfirst(cell);
		Relation opened = try_relation_open(pin->relation, AccessShareLock);

		if (opened == NULL || !row_type_keeps_columns(pin->columns, RelationGetDescr(opened)))
			ereport(
			    ERROR,
			    (errcode(ERRCODE_OBJECT_IN_USE),
			     errmsg("a relation or row type that %s uses was altered or dropped",
			            transactions->procedure),
			     errdetail("Its OID is %u.", pin->relation),
			     errhint("Neither the comparator nor a trigger may change it during the call.")));
		transactions->held = lappend(transactions->held, opened);
	}
}

void
transactions_end_step(Transactions *transactions)
{
	row_types_release(transactions->held);
	transactions->held = NIL;
	PopActiveSnapshot();
}

/* The next transaction has the default isolation level, and no snapshot yet. */
static void
commit(const Transactions *transactions)
{
	SPI_connect_ext(SPI_OPT_NONATOMIC);
	SPI_commit();
	SPI_finish();
	local_settings_restore(transactions->settings);
}

void
transactions_commit(Transactions *transactions)
{
	commit(transactions);
	XactIsoLevel = XACT_READ_COMMITTED;
	transactions->has_committed = true;
}

static void
flush(Transactions *transactions)
{
	XLogFlush(XactLastCommitEnd);
	transactions->flushed_at = transactions_seconds(transactions);
}

void
transactions_commit_answers(Transactions *transactions, double cost)
{
	/* With a synchronous standby every commit waits, since a later flush here would not. */
	bool may_wait =
	    cost < DEAR_ANSWER_SECONDS && SyncRepStandbyNames[0] == '\0' &&
	    transactions_seconds(transactions) - transactions->flushed_at < SECONDS_BETWEEN_FLUSHES;

	if (may_wait)
		set_config_option("synchronous_commit", "off", PGC_USERSET, PGC_S_SESSION, GUC_ACTION_LOCAL,
		                  true, 0, false);
	transactions_commit(transactions);
	if (!may_wait)
		flush(transactions);
}

void
transactions_end(Transactions *transactions)
{
	const ListCell *cell;

	if (!transactions->may_commit)
		return;
	if (transactions->has_committed)
	{
		/* The caller goes on in this last transaction, so it must not be one of ours. */
		commit(transactions);
		flush(transactions);
	}
	foreach (cell, transactions->locked)
		UnlockRelationIdForSession(&(LockRelId){lfirst_oid(cell), MyDatabaseId}, AccessShareLock);
}
