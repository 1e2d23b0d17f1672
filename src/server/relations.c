/* Finding a user's relations and columns, naming them in SQL, and reading rows. */
#include "postgres.h"

#include "access/relation.h"
#include "access/stratnum.h"
#include "access/sysattr.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_collation.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/plancache.h"
#include "utils/rel.h"
#include "utils/ruleutils.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"
#include "utils/typcache.h"

#include "server/relations.h"
#include "server/rights.h"
#include "server/snapshots.h"

char *
relation_lock(Oid relation)
{
	Relation opened = try_relation_open(relation, AccessShareLock);
	char kind;
	char *name;

	if (opened == NULL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_TABLE),
		                errmsg("relation with OID %u does not exist", relation),
		                errhint("Give the name of a table or view.")));
	kind = opened->rd_rel->relkind;
	if (kind != RELKIND_RELATION && kind != RELKIND_VIEW && kind != RELKIND_MATVIEW &&
	    kind != RELKIND_PARTITIONED_TABLE && kind != RELKIND_FOREIGN_TABLE)
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
		                errmsg("\"%s\" is not a table or view", RelationGetRelationName(opened)),
		                errhint("Give a table, view, materialized view or foreign table.")));
	name = quote_qualified_identifier(get_namespace_name(RelationGetNamespace(opened)),
	                                  RelationGetRelationName(opened));
	relation_close(opened, NoLock);
	return name;
}

List *
relation_columns(Oid relation)
{
	Relation opened = relation_open(relation, NoLock);
	List *columns = NIL;

	for (int index = 0; index < RelationGetNumberOfAttributes(opened); index++)
	{
		Form_pg_attribute attribute = TupleDescAttr(RelationGetDescr(opened), index);
		Column *column;

		if (attribute->attisdropped)
			continue;
		column = palloc(sizeof(Column));
		column->number = attribute->attnum;
		column->name = pstrdup(NameStr(attribute->attname));
		column->sql = quote_identifier(column->name);
		column->type = value_type(attribute->atttypid, attribute->attcollation);
		column->typmod = attribute->atttypmod;
		columns = lappend(columns, column);
	}
	relation_close(opened, NoLock);
	return columns;
}

char *
column_names(const List *columns)
{
	StringInfoData names;
	const ListCell *cell;

	initStringInfo(&names);
	foreach (cell, columns)
		appendStringInfo(&names, "%s%s", names.len > 0 ? ", " : "",
		                 ((const Column *) lfirst(cell))->sql);
	return names.data;
}

double
relation_expected_rows(Oid relation)
{
	Relation opened = relation_open(relation, NoLock);
	double rows = opened->rd_rel->reltuples;

	relation_close(opened, NoLock);
	return rows;
}

Column
relation_column(Oid relation, const char *name, const char *argument)
{
	List *columns = relation_columns(relation);
	const ListCell *cell;

	foreach (cell, columns)
	{
		const Column *column = lfirst(cell);

		if (strcmp(column->name, name) == 0)
			return *column;
	}
	ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
	                errmsg("column \"%s\" of relation \"%s\" does not exist", name,
	                       get_rel_name(relation)),
	                errdetail("Its columns are: %s.", column_names(columns)),
	                errhint("Name one of them with %s => '...'.", argument)));
}

Column
relation_key(Oid relation, NullableDatum key)
{
	Oid constraint;
	int member;

	if (!key.isnull)
		return relation_column(relation, NameStr(*DatumGetName(key.value)), "key");
	if (!bms_get_singleton_member(get_primary_key_attnos(relation, true, &constraint), &member))
		ereport(ERROR,
		        (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		         errmsg("relation \"%s\" has no single-column primary key", get_rel_name(relation)),
		         errhint("Name the column that identifies its rows with key => '...'.")));
	return relation_column(
	    relation,
	    get_attname(relation, (AttrNumber) (member + FirstLowInvalidHeapAttributeNumber), false),
	    "key");
}

static bool
may_name(Oid catalog, Oid object)
{
	int cache = get_object_catcache_oid(catalog);

	return may_use_schema(
	    GetSysCacheOid1(cache, get_object_attnum_namespace(catalog), ObjectIdGetDatum(object)));
}

char *
column_equals(const Column *column, const ValueType *match, const char *parameter)
{
	TypeCacheEntry *entry =
	    lookup_type_cache(match->base, TYPECACHE_EQ_OPR | TYPECACHE_BTREE_OPFAMILY);
	Oid across_types = get_opfamily_member(entry->btree_opf, column->type.base, match->base,
	                                       BTEqualStrategyNumber);
	bool equal_either_way =
	    !OidIsValid(match->collation) || match->collation == column->type.collation ||
	    (OidIsValid(column->type.collation) && get_collation_isdeterministic(match->collation) &&
	     get_collation_isdeterministic(column->type.collation));
	Oid equals = OidIsValid(across_types) ? across_types : entry->eq_opr;
	const char *operand = column->sql;
	Oid left;
	Oid right;
	StringInfoData condition;

	op_input_types(equals, &left, &right);
	if (!may_name(OperatorRelationId, equals) ||
	    (!equal_either_way && !may_name(CollationRelationId, match->collation)) ||
	    (column->type.oid != match->oid && !may_name(TypeRelationId, match->oid)))
		return NULL;
	/*
	 * The clause casts each side to the operator's type, unless told that it has that type. A cast
	 * to anyenum or anyarray fails on a domain, a length limit or other elements, so we write ours.
	 */
	if (!IsPolymorphicType(left))
	{
		left = column->type.oid;
		right = match->oid;
	}
	else if (column->type.oid != match->oid)
		operand =
		    psprintf("%s::%s", operand,
		             format_type_extended(match->oid, -1,
		                                  FORMAT_TYPE_TYPEMOD_GIVEN | FORMAT_TYPE_FORCE_QUALIFY));
	initStringInfo(&condition);
	generate_operator_clause(&condition, operand, left, equals, parameter, right);
	if (!equal_either_way)
		appendStringInfo(&condition, " COLLATE %s", generate_collation_name(match->collation));
	return condition.data;
}

void
require_type_of_field(const TupleTableSlot *row, int field, const ValueType *type)
{
	const FormData_pg_attribute *found = TupleDescAttr(row->tts_tupleDescriptor, field);

	if (found->atttypid != type->oid && getBaseType(found->atttypid) != type->base)
		ereport(ERROR, (errcode(ERRCODE_OBJECT_IN_USE),
		                errmsg("column \"%s\" changed to type %s while in use",
		                       NameStr(found->attname), format_type_be(found->atttypid)),
		                errhint("Do not alter a relation during a call that reads it.")));
}

/* Hands rows to a visitor as the executor makes them, so that none is stored. */
typedef struct VisitingReceiver
{
	DestReceiver receiver;
	RowVisitor visit;
	void *context;
	MemoryContext row_memory;
} VisitingReceiver;

static bool
receive_row(TupleTableSlot *row, DestReceiver *receiver)
{
	VisitingReceiver *visiting = (VisitingReceiver *) receiver;
	MemoryContext previous = MemoryContextSwitchTo(visiting->row_memory);

	slot_getallattrs(row);
	visiting->visit(visiting->context, row);
	MemoryContextSwitchTo(previous);
	if (!visiting->row_memory->isReset)
		MemoryContextReset(visiting->row_memory);
	return true;
}

SPIPlanPtr
prepare_query(const char *query, int count, Oid *parameter_types, int cursor_options)
{
	SPIPlanPtr prepared = SPI_prepare_cursor(query, count, parameter_types, cursor_options);

	if (prepared == NULL)
		elog(ERROR, "could not prepare \"%s\": %s", query, SPI_result_code_string(SPI_result));
	return prepared;
}

PlannedStmt *
plan_of_query(SPIPlanPtr prepared)
{
	CachedPlan *cached = SPI_plan_get_cached_plan(prepared);
	PlannedStmt *plan = copyObjectImpl(linitial(cached->stmt_list));

	ReleaseCachedPlan(cached, cached->is_saved ? CurrentResourceOwner : NULL);
	return plan;
}

/* The plan's relationOids will not do: they include OIDs among its constants, even an index's. */
List *
relations_in_plan(const PlannedStmt *plan)
{
	List *relations = NIL;
	const ListCell *cell;

	foreach (cell, plan->rtable)
		if (lfirst_node(RangeTblEntry, cell)->rtekind == RTE_RELATION)
			relations = lappend_oid(relations, lfirst_node(RangeTblEntry, cell)->relid);
	return relations;
}

void
visit_prepared_rows(SPIPlanPtr prepared, const PlannedStmt *plan, ParamListInfo parameters,
                    RowVisitor visit, void *context)
{
	VisitingReceiver visiting = {
	    .receiver = *None_Receiver,
	    .visit = visit,
	    .context = context,
	    .row_memory =
	        AllocSetContextCreate(CurrentMemoryContext, "rifflesort row", ALLOCSET_SMALL_SIZES),
	};
	SPIExecuteOptions options = {
	    .params = parameters, .read_only = true, .dest = &visiting.receiver};
	int status;

	visiting.receiver.receiveSlot = receive_row;
	push_snapshot_for(relations_in_plan(plan));
	status = SPI_execute_plan_extended(prepared, &options);
	if (status < 0)
		elog(ERROR, "could not read a relation: %s", SPI_result_code_string(status));
	PopActiveSnapshot();
}

void
visit_rows(const char *query, ParamListInfo parameters, RowVisitor visit, void *context)
{
	int count = parameters != NULL ? parameters->numParams : 0;
	Oid *types;
	SPIPlanPtr prepared;

	SPI_connect();
	types = palloc(count * sizeof(Oid));
	for (int at = 0; at < count; at++)
		types[at] = parameters->params[at].ptype;
	prepared = prepare_query(query, count, types, CURSOR_OPT_PARALLEL_OK);
	visit_prepared_rows(prepared, plan_of_query(prepared), parameters, visit, context);
	SPI_finish();
}
