/*
 * TRUNCATE and the forms of ALTER TABLE that rewrite a table are not MVCC-safe: to a snapshot from
 * before their commit the table looks empty (see "Caveats" in the manual's chapter on concurrency
 * control). A plain query escapes that by locking its tables before it takes its snapshot. A
 * function learns of its relations only when its query is running, so it has to check afterwards.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/relation.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "executor/tuptable.h"
#include "miscadmin.h"
#include "tcop/pquery.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "server/snapshots.h"

/* The number of the relation's file as the snapshot sees it; InvalidOid if it sees no relation. */
static Oid
file_seen_by(Snapshot snapshot, Oid relation)
{
	Relation catalog = relation_open(RelationRelationId, AccessShareLock);
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple entry;
	Oid file;

	ScanKeyInit(&key, Anum_pg_class_oid, BTEqualStrategyNumber, F_OIDEQ,
	            ObjectIdGetDatum(relation));
	scan = systable_beginscan(catalog, ClassOidIndexId, true, snapshot, 1, &key);
	entry = systable_getnext(scan);
	file = HeapTupleIsValid(entry) ? ((Form_pg_class) GETSTRUCT(entry))->relfilenode : InvalidOid;
	systable_endscan(scan);
	relation_close(catalog, AccessShareLock);
	return file;
}

/* Whether another transaction, which the snapshot cannot see, gave the relation its file. */
static bool
has_newer_file(Snapshot snapshot, Oid relation)
{
	HeapTuple entry = SearchSysCache1(RELOID, ObjectIdGetDatum(relation));
	TransactionId writer;
	Oid file;
	Oid seen;

	if (!HeapTupleIsValid(entry))
		return false;
	writer = HeapTupleHeaderGetXmin(entry->t_data);
	file = ((Form_pg_class) GETSTRUCT(entry))->relfilenode;
	ReleaseSysCache(entry);
	if (!OidIsValid(file) || TransactionIdPrecedes(writer, snapshot->xmin) ||
	    TransactionIdIsCurrentTransactionId(writer))
		return false;
	seen = file_seen_by(snapshot, relation);
	/* A partition that was added since is rightly empty to a transaction that may not see it. */
	if (!OidIsValid(seen) && IsolationUsesXactSnapshot() && get_rel_relispartition(relation))
		return false;
	return seen != file;
}

/* VACUUM FULL and CLUSTER make a new file too, but older snapshots still see its rows. */
static bool
shows_rows_of_others(Snapshot snapshot, Oid relation)
{
	Relation opened = relation_open(relation, NoLock);
	TupleTableSlot *row = table_slot_create(opened, NULL);
	TableScanDesc scan = table_beginscan(opened, snapshot, 0, NULL);
	bool found = false;

	while (!found && table_scan_getnextslot(scan, ForwardScanDirection, row))
	{
		bool is_null;

		CHECK_FOR_INTERRUPTS();
		found = !TransactionIdIsCurrentTransactionId(
		    DatumGetTransactionId(slot_getsysattr(row, MinTransactionIdAttributeNumber, &is_null)));
	}
	table_endscan(scan);
	ExecDropSingleTupleTableSlot(row);
	relation_close(opened, NoLock);
	return found;
}

void
push_snapshot_for(const List *relations)
{
	Snapshot calling;
	const ListCell *cell;

	/* Right after a COMMIT there is no active snapshot. */
	EnsurePortalSnapshotExists();
	calling = GetActiveSnapshot();
	foreach (cell, relations)
	{
		Oid relation = lfirst_oid(cell);

		if (!has_newer_file(calling, relation))
			continue;
		if (!IsolationUsesXactSnapshot())
		{
			PushCopiedSnapshot(GetTransactionSnapshot());
			/* Of this transaction's own writes, it must see no more than the query does. */
			GetActiveSnapshot()->curcid = calling->curcid;
			return;
		}
		if (!shows_rows_of_others(calling, relation))
			ereport(
			    ERROR,
			    (errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
			     errmsg("\"%s\" was truncated, rewritten or created after this transaction began",
			            get_rel_name(relation)),
			     errdetail("The transaction would see it as empty."),
			     errhint("Retry the transaction.")));
	}
	PushActiveSnapshot(calling);
}
