/*
 * Before an item is placed, its type is checked against the rows, the judge is compiled and the
 * probes are planned; a relation without an index is read whole. That costs more than the search,
 * so the calls that one run of a query makes share it. They all see the same rows, as they share a
 * snapshot. Nothing is kept for longer: a trigger or a PL/pgSQL expression sets up at every call.
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "access/xact.h"
#include "catalog/pg_collation.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/typcache.h"

#include "input/items.h"
#include "input/row_types.h"
#include "place/setup.h"

/* Queries name a relation, so its schema's name counts too. Its own is covered by `layout`. */
typedef struct RelationStamp
{
	Oid oid;
	NameData schema;
	uint64 layout; /* grows with any change to it, or to a row type within it */
} RelationStamp;

/*
 * What can change within a query: its arguments, what a comparator alters, and between two fetches
 * from a cursor, anything. It is compared as bytes.
 */
typedef struct Stamp
{
	RelationStamp ordered;
	RelationStamp judgments;
	NameData rank_column;
	NameData item_column;
	Oid comparator;
	Oid user;
	TimestampTz statement;
	SubTransactionId subtransaction;
} Stamp;

typedef struct KeptSetup
{
	PlacingSetup setup;
	Stamp stamp;
} KeptSetup;

static void
stamp_relation(RelationStamp *stamp, Oid relation)
{
	List *held;
	const ListCell *cell;

	relation_lock(relation);
	stamp->oid = relation;
	namestrcpy(&stamp->schema, get_namespace_name(get_rel_namespace(relation)));
	held = row_types_hold(get_rel_type_id(relation));
	foreach (cell, held)
		stamp->layout +=
		    assign_record_type_identifier(((Relation) lfirst(cell))->rd_rel->reltype, -1);
	row_types_release(held);
}

static void
stamp_now(Stamp *stamp, const PlacingTarget *target)
{
	memset(stamp, 0, sizeof(Stamp));
	if (OidIsValid(target->relation))
	{
		stamp_relation(&stamp->ordered, target->relation);
		namestrcpy(&stamp->rank_column, target->rank_column);
		namestrcpy(&stamp->item_column, target->item_column);
	}
	if (OidIsValid(target->sources.judgments))
		stamp_relation(&stamp->judgments, target->sources.judgments);
	stamp->comparator = target->sources.comparator;
	stamp->user = GetUserId();
	stamp->statement = GetCurrentStatementStartTimestamp();
	stamp->subtransaction = GetCurrentSubTransactionId();
}

/*
 * Whether the call's state ends with the run of a query. PL/pgSQL keeps the state of expressions
 * for longer: a function's under the transaction, and a DO block's in an executor state of its own.
 * The snapshots that a DO block takes are not registered, as a query's always is.
 */
static bool
belongs_to_one_query(const FmgrInfo *call)
{
	return strcmp(call->fn_mcxt->name, "ExecutorState") == 0 &&
	       MemoryContextGetParent(call->fn_mcxt) != TopTransactionContext && ActiveSnapshotSet() &&
	       GetActiveSnapshot()->regd_count > 0;
}

/* The call's own collation will not do: an argument of type name would make it "C". */
static ValueType
type_of_item(const FmgrInfo *call)
{
	Oid type = get_fn_expr_argtype(unconstify(FmgrInfo *, call), 0);

	if (!OidIsValid(type) || !IsA(call->fn_expr, FuncExpr))
		elog(ERROR, "could not determine the type of the item");
	return value_type(type, exprCollation(linitial(castNode(FuncExpr, call->fn_expr)->args)));
}

static bool
casts_implicitly(Oid from, Oid to)
{
	return can_coerce_type(1, &from, &to, COERCION_IMPLICIT);
}

static ValueType
type_shown(const ValueType *item, const Column *column, Oid relation)
{
	const ValueType *stored = &column->type;
	Oid collation = OidIsValid(item->collation) && item->collation != DEFAULT_COLLATION_OID
	                    ? item->collation
	                    : stored->collation;

	if (item->oid == stored->oid)
		return value_type(item->oid, collation);
	if (casts_implicitly(item->base, stored->base))
		return value_type(stored->base, collation);
	if (!casts_implicitly(stored->base, item->base))
		ereport(
		    ERROR,
		    (errcode(ERRCODE_DATATYPE_MISMATCH),
		     errmsg(
		         "an item of type %s cannot be compared with column \"%s\" of \"%s\", which has type %s",
		         format_type_be(item->oid), column->name, get_rel_name(relation),
		         format_type_be(stored->oid)),
		     errhint(
		         "Cast the item, name another column with item_column => '...', or pass a whole row of the relation.")));
	return value_type(item->base, collation);
}

static void
set_judge(PlacingSetup *setup, Sources sources, const ValueType *item, const ValueType *key)
{
	setup->item_to_shown = cast_between(item, &setup->shown);
	setup->row_to_shown = cast_between(&setup->rows.type, &setup->shown);
	if (OidIsValid(sources.comparator))
	{
		setup->comparator =
		    comparator_create(sources.comparator, &setup->shown, NO_COMPARATOR_CONTEXT);
		require_pair_comparator(setup->comparator, "placing");
	}
	setup->key = *key;
	if (OidIsValid(sources.judgments))
	{
		setup->layout = judgments_layout(sources.judgments);
		require_pairs(&setup->layout, "placing");
		setup->key = judgments_match_type(&setup->layout, key);
		/* Making a set checks that the type has an equality, which the queries need. */
		value_set_create(setup->host, &setup->key, SAME_IF_EQUAL);
	}
	setup->to_key = cast_between(key, &setup->key);
}

/* A key that is the rank will not do: a new row's rank is a mere placeholder. */
static bool
has_identifying_key(Oid relation, const Column *rank)
{
	Oid constraint;
	int member;

	return bms_get_singleton_member(get_primary_key_attnos(relation, true, &constraint), &member) &&
	       member + FirstLowInvalidHeapAttributeNumber != rank->number;
}

static void
set_up_relation(PlacingSetup *setup, const PlacingTarget *target, const ValueType *item)
{
	Oid relation = target->relation;
	char *name = relation_lock(relation);
	Oid row_type = get_rel_type_id(relation);
	bool whole_rows = item->base == row_type || typeInheritsFrom(item->base, row_type);
	bool has_judgments = OidIsValid(target->sources.judgments);
	Column rank = relation_column(relation, target->rank_column, "rank_column");
	Column key = {0};

	if (!whole_rows || has_judgments)
		key = relation_column(relation, target->item_column, "item_column");
	else if (has_identifying_key(relation, &rank))
		key = relation_key(relation,
		                   (NullableDatum){.isnull = true}); /* to know the item's own row */

	setup->rows = ordered_relation(relation, name, &rank, whole_rows ? NULL : &key,
	                               target->needs_keys ? &key : NULL);
	setup->shown = whole_rows ? setup->rows.type : type_shown(item, &key, relation);
	if (whole_rows)
		setup->key_column = key.number;
	set_judge(setup, target->sources, item,
	          setup->key_column != InvalidAttrNumber ? &key.type : &setup->shown);
	if (has_judgments && setup->rows.forward != NULL)
		ordered_rows_index_keys(&setup->rows, &key, &setup->key);
}

PlacingSetup *
placing_setup_create(const PlacingTarget *target, const ValueType *item)
{
	BackendHost *host = backend_host_begin();
	PlacingSetup *setup = &((KeptSetup *) palloc0(sizeof(KeptSetup)))->setup;

	setup->host = host;
	if (OidIsValid(target->relation))
		set_up_relation(setup, target, item);
	else
	{
		setup->rows.type = setup->shown = *item;
		set_judge(setup, target->sources, item, item);
	}
	MemoryContextSwitchTo(host->caller_memory);
	return setup;
}

PlacingSetup *
placing_setup_take(FunctionCallInfo fcinfo, const PlacingTarget *target)
{
	FmgrInfo *call = fcinfo->flinfo;
	KeptSetup *kept = call->fn_extra;
	Stamp stamp;
	ValueType item;

	stamp_now(&stamp, target);
	call->fn_extra = NULL;
	if (kept != NULL)
	{
		/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the padding is zeroed */
		if (memcmp(&kept->stamp, &stamp, sizeof(Stamp)) == 0 && belongs_to_one_query(call))
		{
			MemoryContextSetParent(kept->setup.host->memory, CurrentMemoryContext);
			return &kept->setup;
		}
		MemoryContextDelete(kept->setup.host->memory);
	}
	item = type_of_item(call);
	if (!OidIsValid(target->relation))
		item = value_type(item.oid, collation_of_arguments(fcinfo, 0, 1));
	kept = (KeptSetup *) placing_setup_create(target, &item);
	memcpy(&kept->stamp, &stamp, sizeof(Stamp));
	return &kept->setup;
}

void
placing_setup_keep(FunctionCallInfo fcinfo, PlacingSetup *setup)
{
	KeptSetup *kept = (KeptSetup *) setup;

	if (!belongs_to_one_query(fcinfo->flinfo))
	{
		MemoryContextDelete(kept->setup.host->memory);
		return;
	}
	if (fcinfo->flinfo->fn_extra != NULL)
		MemoryContextDelete(((KeptSetup *) fcinfo->flinfo->fn_extra)->setup.host->memory);
	MemoryContextSetParent(kept->setup.host->memory, fcinfo->flinfo->fn_mcxt);
	fcinfo->flinfo->fn_extra = kept;
}

void
placing_setup_open_rows(PlacingSetup *setup, bool judgments_alone)
{
	OrderedRows *rows = &setup->rows;
	/* Stored judgments are of no use alone unless the rows that they name can be found. */
	bool probes_suffice = rows->forward != NULL && (!judgments_alone || rows->by_key != NULL);

	if (!rows->loaded && !probes_suffice)
		ordered_rows_load(rows, setup->host);
}
