/*
 * A turn is a lock on the pg_class entry of each table that holds the judgments, so that a table,
 * its views and its partitions all exclude each other. The server locks relations under another
 * kind of tag, so this lock holds up neither writers nor VACUUM; and unlike an advisory lock, SQL
 * cannot take or release it.
 */
#include "postgres.h"

#include <math.h>

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_class.h"
#include "catalog/pg_foreign_table.h"
#include "foreign/foreign.h"
#include "miscadmin.h"
#include "storage/latch.h"
#include "storage/lock.h"
#include "storage/proc.h"
#include "utils/lsyscache.h"
#include "utils/wait_event.h"

#include "keeper/turns.h"
#include "server/views.h"

/* How often a call with a deadline looks whether its turn has come. */
#define TURN_POLL_MS 20

/*
 * TURN_LOCK lasts as long as answers may be uncommitted. RUNNING_LOCK, which no other session is
 * kept waiting by, lasts as long as the call, and shows up a call from within the comparator.
 */
#define TURN_LOCK ExclusiveLock
#define RUNNING_LOCK AccessShareLock

#if PG_VERSION_NUM >= 170000
#define LockHeldByMe(tag, mode) LockHeldByMe(tag, mode, false)
#endif

static LOCKTAG
turn_tag(Oid relation)
{
	LOCKTAG tag;

	SET_LOCKTAG_OBJECT(tag, MyDatabaseId, RelationRelationId, relation, 0);
	return tag;
}

static bool
is_in_use(Oid relation)
{
	LOCKTAG tag;

	SET_LOCKTAG_RELATION(tag, MyDatabaseId, relation);
	return LockHeldByMe(&tag, AccessShareLock) || LockHeldByMe(&tag, RowShareLock) ||
	       LockHeldByMe(&tag, RowExclusiveLock);
}

List *
foreign_servers_in_use(void)
{
	Relation catalog = table_open(ForeignTableRelationId, AccessShareLock);
	SysScanDesc scan = systable_beginscan(catalog, InvalidOid, false, NULL, 0, NULL);
	List *servers = NIL;
	HeapTuple entry;

	while (HeapTupleIsValid(entry = systable_getnext(scan)))
	{
		const FormData_pg_foreign_table *table = (Form_pg_foreign_table) GETSTRUCT(entry);

		if (is_in_use(table->ftrelid))
			servers = list_append_unique_oid(servers, table->ftserver);
	}
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return servers;
}

/*
 * postgres_fdw keeps one remote snapshot for a whole transaction, even under READ COMMITTED, and
 * has no way to look past it. It is good only if it is taken during the turn.
 */
static void
refuse_stale_server(const AnswerTable *table, Oid relation, const List *stale_servers)
{
	LOCKTAG tag = turn_tag(relation);

	if (get_rel_relkind(relation) == RELKIND_FOREIGN_TABLE && !LockHeldByMe(&tag, TURN_LOCK) &&
	    list_member_oid(stale_servers, GetForeignTable(relation)->serverid))
		ereport(
		    ERROR,
		    (errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
		     errmsg("this transaction may not see the latest judgments in \"%s\"",
		            table->layout.name),
		     errdetail(
		         "It has already used their foreign server, and pairs stored there since would be paid for again."),
		     errhint("Make the call outside a transaction block, or first within it.")));
}

/* The server's own wait has no limit but lock_timeout, so one with a deadline has to poll. */
static bool
wait_for_turn(const Transactions *transactions, Oid relation, double deadline)
{
	LOCKTAG tag = turn_tag(relation);
	double timeout =
	    LockTimeout > 0 ? transactions_seconds(transactions) + LockTimeout / 1000.0 : INFINITY;

	while (LockAcquire(&tag, TURN_LOCK, transactions->may_commit, isfinite(deadline)) ==
	       LOCKACQUIRE_NOT_AVAIL)
	{
		double now = transactions_seconds(transactions);

		if (now >= timeout && timeout < deadline)
			ereport(ERROR, (errcode(ERRCODE_LOCK_NOT_AVAILABLE),
			                errmsg("canceling statement due to lock timeout"),
			                errdetail("Another call is collecting judgments into \"%s\".",
			                          get_rel_name(relation)),
			                errhint("Call again when it has ended.")));
		if (now >= deadline)
			return false;
		WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, TURN_POLL_MS,
		          PG_WAIT_EXTENSION);
		ResetLatch(MyLatch);
		CHECK_FOR_INTERRUPTS();
	}
	return true;
}

static void
release_first(const Transactions *transactions, const List *relations, int count)
{
	for (int at = 0; at < count; at++)
	{
		LOCKTAG tag = turn_tag(list_nth_oid(relations, at));

		LockRelease(&tag, TURN_LOCK, transactions->may_commit);
	}
}

bool
turn_take(const Transactions *transactions, const AnswerTable *table, double deadline,
          const List *stale_servers)
{
	LOCKTAG running = turn_tag(table->layout.relation);
	const ListCell *cell;

	foreach (cell, table->holders)
		refuse_stale_server(table, lfirst_oid(cell), stale_servers);
	foreach (cell, table->holders)
		if (!wait_for_turn(transactions, lfirst_oid(cell), deadline))
		{
			release_first(transactions, table->holders, foreach_current_index(cell));
			return false;
		}
	if (LockAcquire(&running, RUNNING_LOCK, transactions->may_commit, false) != LOCKACQUIRE_OK)
		ereport(ERROR, (errcode(ERRCODE_OBJECT_IN_USE),
		                errmsg("this session is already collecting judgments into \"%s\"",
		                       table->layout.name),
		                errhint("Give the inner call a judgments table of its own.")));
	return true;
}

void
turn_end(const Transactions *transactions, const AnswerTable *table)
{
	LOCKTAG running = turn_tag(table->layout.relation);

	LockRelease(&running, RUNNING_LOCK, transactions->may_commit);
	if (transactions->may_commit)
		release_first(transactions, table->holders, list_length(table->holders));
}

bool
turn_is_taken(Oid relation)
{
	const List *holders = holders_of(relation);
	const ListCell *cell;

	foreach (cell, holders)
	{
		LOCKTAG tag = turn_tag(lfirst_oid(cell));

		if (LockAcquire(&tag, ShareLock, false, true) == LOCKACQUIRE_NOT_AVAIL)
			return true;
		LockRelease(&tag, ShareLock, false);
	}
	return false;
}
