/* The transactions and locks of one call of rifflesort_collect. */
#include "postgres.h"

#include <math.h>

#include "access/relation.h"
#include "access/xact.h"
#include "access/xlog.h"
#include "catalog/pg_class.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "replication/syncrep.h"
#include "storage/latch.h"
#include "storage/lmgr.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/timeout.h"
#include "utils/wait_event.h"

#include "collect/transactions.h"
#include "input/row_types.h"
#include "server/relations.h"

/* An answer that took this many seconds cost more than a flush to disk does, so it gets its own. */
#define DEAR_ANSWER_SECONDS 0.005
/* Cheaper answers share a flush, so a crash loses at most this much of the judge's work. */
#define SECONDS_BETWEEN_FLUSHES 0.1
/* How long a cancel waits for an INSERT that is blocked. */
#define CANCEL_GRACE_MS 100
/* How often a call with a deadline looks whether its turn has come. */
#define TURN_POLL_MS 20

/*
 * Calls take turns by a lock on the table's entry in pg_class. The server locks relations under
 * another kind of tag, so this lock holds up neither writers nor VACUUM; and unlike an advisory
 * lock, SQL cannot take it. TURN_LOCK lasts as long as answers may be uncommitted, and
 * RUNNING_LOCK, which conflicts with nothing, as long as the call.
 */
#define TURN_LOCK ExclusiveLock
#define RUNNING_LOCK AccessShareLock

typedef struct Pin
{
	Oid relation;
	TupleDesc columns; /* as they were when it was pinned */
} Pin;

static LOCKTAG
turn_tag(Oid judgments)
{
	LOCKTAG tag;

	SET_LOCKTAG_OBJECT(tag, MyDatabaseId, RelationRelationId, judgments, 0);
	return tag;
}

Transactions
transactions_begin(FunctionCallInfo fcinfo)
{
	Node *call = fcinfo->context;
	Transactions transactions = {.may_commit = call != NULL && IsA(call, CallContext) &&
	                                           !castNode(CallContext, call)->atomic &&
	                                           !IsSubTransaction()};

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
		if (transactions->may_commit)
			LockRelationIdForSession(&(LockRelId){pin->relation, MyDatabaseId}, AccessShareLock);
		transactions->pinned = lappend(transactions->pinned, pin);
	}
	row_types_release(held);
}

/* A dropped column has no type. One that was added is NULL in the rows that we hold. */
static bool
keeps_columns(TupleDesc before, TupleDesc now)
{
	for (int at = 0; at < before->natts; at++)
		if (TupleDescAttr(before, at)->atttypid != TupleDescAttr(now, at)->atttypid)
			return false;
	return true;
}

List *
transactions_hold_pinned(const Transactions *transactions)
{
	List *held = NIL;
	const ListCell *cell;

	foreach (cell, transactions->pinned)
	{
		const Pin *pin = lfirst(cell);
		Relation opened = try_relation_open(pin->relation, AccessShareLock);

		if (opened == NULL || !keeps_columns(pin->columns, RelationGetDescr(opened)))
			ereport(
			    ERROR,
			    (errcode(ERRCODE_OBJECT_IN_USE),
			     errmsg(
			         "a relation or row type that rifflesort_collect uses was altered or dropped"),
			     errdetail("Its OID is %u.", pin->relation),
			     errhint("Neither the comparator nor a trigger may change it during the call.")));
		held = lappend(held, opened);
	}
	return held;
}

static void
commit(void)
{
	SPI_connect_ext(SPI_OPT_NONATOMIC);
	SPI_commit();
	SPI_finish();
}

static void
keep_count(void *count, const TupleTableSlot *row)
{
	*(int64 *) count = DatumGetInt64(row->tts_values[0]);
}

static int64
rows_seen_by(Snapshot snapshot, Oid relation)
{
	int64 count;

	PushCopiedSnapshot(snapshot);
	visit_rows(psprintf("SELECT pg_catalog.count(*) FROM %s", relation_lock(relation)), NULL,
	           keep_count, &count);
	PopActiveSnapshot();
	return count;
}

/* Under REPEATABLE READ, a transaction cannot see what was stored since it began. */
static void
refuse_stale_snapshot(Oid judgments)
{
	if (IsolationUsesXactSnapshot() && rows_seen_by(GetTransactionSnapshot(), judgments) !=
	                                       rows_seen_by(GetLatestSnapshot(), judgments))
		ereport(ERROR, (errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
		                errmsg("judgments in \"%s\" have changed since this transaction began",
		                       get_rel_name(judgments)),
		                errdetail("Pairs that it cannot see would be paid for again."),
		                errhint("Retry the transaction, or make the call outside of one.")));
}

static bool
wait_for_turn(const Transactions *transactions, const LOCKTAG *tag, double deadline)
{
	while (LockAcquire(tag, TURN_LOCK, transactions->may_commit, isfinite(deadline)) ==
	       LOCKACQUIRE_NOT_AVAIL)
	{
		if (transactions_seconds(transactions) >= deadline)
			return false;
		WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, TURN_POLL_MS,
		          PG_WAIT_EXTENSION);
		ResetLatch(MyLatch);
		CHECK_FOR_INTERRUPTS();
	}
	return true;
}

bool
transactions_take_turn(Transactions *transactions, Oid judgments, double deadline)
{
	LOCKTAG tag = turn_tag(judgments);

	if (!wait_for_turn(transactions, &tag, deadline))
		return false;
	if (LockAcquire(&tag, RUNNING_LOCK, transactions->may_commit, false) != LOCKACQUIRE_OK)
		ereport(ERROR, (errcode(ERRCODE_OBJECT_IN_USE),
		                errmsg("this session is already collecting judgments into \"%s\"",
		                       get_rel_name(judgments)),
		                errhint("Give the inner call a judgments table of its own.")));
	transactions->locked = judgments;
	if (transactions->may_commit)
		commit();
	else
		refuse_stale_snapshot(judgments);
	return true;
}

static void
flush(Transactions *transactions)
{
	XLogFlush(XactLastCommitEnd);
	transactions->flushed_at = transactions_seconds(transactions);
}

static void
commit_answer(Transactions *transactions, double cost)
{
	/* A flush of ours cannot stand in for the word of a synchronous standby. */
	bool may_wait =
	    cost < DEAR_ANSWER_SECONDS && SyncRepStandbyNames[0] == '\0' &&
	    transactions_seconds(transactions) - transactions->flushed_at < SECONDS_BETWEEN_FLUSHES;

	if (may_wait)
		set_config_option("synchronous_commit", "off", PGC_USERSET, PGC_S_SESSION, GUC_ACTION_LOCAL,
		                  true, 0, false);
	commit();
	if (!may_wait)
		flush(transactions);
}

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

void
transactions_keep(Transactions *transactions, double cost, void (*store)(void *context),
                  void *context)
{
	/* A comparator that waits on the network often notices no cancel, and returns its answer. */
	bool cancel_put_off = transactions->may_commit && QueryCancelPending;

	if (cancel_put_off)
	{
		QueryCancelPending = false;
		enable_timeout_after(cancel_timer(), CANCEL_GRACE_MS);
	}
	store(context);
	if (transactions->may_commit)
		commit_answer(transactions, cost);
	if (cancel_put_off)
	{
		disable_timeout(cancel_timer(), false);
		renew_cancel();
		CHECK_FOR_INTERRUPTS();
	}
}

void
transactions_end(Transactions *transactions)
{
	LOCKTAG tag = turn_tag(transactions->locked);
	const ListCell *cell;

	foreach (cell, transactions->may_commit ? transactions->pinned : NIL)
		UnlockRelationIdForSession(
		    &(LockRelId){((const Pin *) lfirst(cell))->relation, MyDatabaseId}, AccessShareLock);
	if (!OidIsValid(transactions->locked))
		return;
	LockRelease(&tag, RUNNING_LOCK, transactions->may_commit);
	if (transactions->may_commit)
	{
		flush(transactions);
		LockRelease(&tag, TURN_LOCK, true);
	}
}
