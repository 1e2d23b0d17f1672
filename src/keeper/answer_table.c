/* The judgments table as the keeper writes to it: its shape, the right to insert, and the rows. */
#include "postgres.h"

#include "catalog/namespace.h"
#include "catalog/pg_type.h"
#include "commands/trigger.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "rewrite/rewriteHandler.h"
#include "storage/lmgr.h"
#include "tcop/utility.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "keeper/answer_table.h"
#include "server/views.h"

static char *
advice_for(const Column *key, bool for_lists)
{
	char *type = format_type_be(key->type.oid);

	return psprintf("Use a table like this: CREATE TABLE judgments (%s);",
	                for_lists
	                    ? psprintf("items %s[] NOT NULL, places integer[]", type)
	                    : psprintf("a %s NOT NULL, b %s NOT NULL, a_wins float8", type, type));
}

static bool
holds_fractions(const JudgmentsLayout *layout)
{
	const ValueType *type = &layout->a_wins.type;
	int32 typmod = layout->a_wins.typmod;
	Datum half;

	if (type->base != NUMERICOID)
		return type->base == FLOAT4OID || type->base == FLOAT8OID;
	getBaseTypeAndTypmod(type->oid, &typmod);
	half = DirectFunctionCall3(numeric_in, CStringGetDatum("0.5"), ObjectIdGetDatum(InvalidOid),
	                           Int32GetDatum(typmod));
	return value_as_double(NUMERICOID, half) == 0.5;
}

/* The readers' hints suggest a view, which is no help to someone who needs a table to write to. */
static void
replace_hint(void *table)
{
	if (geterrcode() == ERRCODE_UNDEFINED_COLUMN || geterrcode() == ERRCODE_DATATYPE_MISMATCH)
		errhint("%s", ((const AnswerTable *) table)->advice);
}

static void
require_list_columns(const JudgmentsLayout *layout)
{
	if (layout->places.number == InvalidAttrNumber)
		ereport(ERROR,
		        (errcode(ERRCODE_UNDEFINED_COLUMN),
		         errmsg("judgments table \"%s\" cannot hold the answers of a list comparator",
		                layout->name),
		         errdetail("They need the columns (items, places), and no columns of pairs.")));
}

static void
require_pair_columns(const JudgmentsLayout *layout)
{
	if (layout_has_lists(layout))
		ereport(ERROR,
		        (errcode(ERRCODE_UNDEFINED_COLUMN),
		         errmsg("judgments table \"%s\" holds lists, but the comparator answers pairs",
		                layout->name)));
	if (layout->a_wins.number == InvalidAttrNumber)
		ereport(ERROR,
		        (errcode(ERRCODE_UNDEFINED_COLUMN),
		         errmsg("judgments table \"%s\" has (winner, loser) instead of (a, b, a_wins)",
		                layout->name),
		         errdetail("Votes can hold neither a tie nor a missing answer.")));
	if (!holds_fractions(layout))
		ereport(ERROR,
		        (errcode(ERRCODE_DATATYPE_MISMATCH),
		         errmsg("column \"%s\" of judgments table \"%s\" has type %s", layout->a_wins.name,
		                layout->name,
		                format_type_with_typemod(layout->a_wins.type.oid, layout->a_wins.typmod)),
		         errdetail("It must hold fractions, since a tie is stored as 0.5.")));
}

static void
read_layout(AnswerTable *table, Oid relation)
{
	ErrorContextCallback context = {error_context_stack, replace_hint, table};

	error_context_stack = &context;
	table->layout = judgments_layout(relation);
	(table->for_lists ? require_list_columns : require_pair_columns)(&table->layout);
	table->match = judgments_match_type(&table->layout, &table->key_type);
	error_context_stack = context.previous;
}

/* The Columns that an INSERT names. */
static List *
columns_written(const AnswerTable *table)
{
	JudgmentsLayout *layout = unconstify(JudgmentsLayout *, &table->layout);
	List *columns = table->for_lists ? list_make2(&layout->items, &layout->places)
	                                 : list_make3(&layout->a, &layout->b, &layout->a_wins);

	return table->sets_weight ? lappend(columns, &layout->weight) : columns;
}

static void
require_right_to_insert(const AnswerTable *table)
{
	const JudgmentsLayout *layout = &table->layout;
	const List *columns = columns_written(table);
	const ListCell *cell;

	if (pg_class_aclcheck(layout->relation, GetUserId(), ACL_INSERT) == ACLCHECK_OK)
		return;
	foreach (cell, columns)
		if (pg_attribute_aclcheck(layout->relation, ((Column *) lfirst(cell))->number, GetUserId(),
		                          ACL_INSERT) != ACLCHECK_OK)
			ereport(
			    ERROR,
			    (errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
			     errmsg("permission denied to insert into column \"%s\" of judgments table \"%s\"",
			            ((Column *) lfirst(cell))->name, layout->name),
			     errhint("%s", table->advice)));
}

AnswerTable
answer_table(BackendHost *host, Oid relation, const Column *key, bool for_lists,
             const char *procedure)
{
	AnswerTable table = {
	    .key_type = key->type, .for_lists = for_lists, .advice = advice_for(key, for_lists)};
	const JudgmentsLayout *layout = &table.layout;
	const ListCell *cell;

	if (for_lists && !OidIsValid(get_array_type(key->type.oid)))
		ereport(ERROR,
		        (errcode(ERRCODE_DATATYPE_MISMATCH),
		         errmsg("keys of type %s cannot be stored in lists", format_type_be(key->type.oid)),
		         errhint("Give a key column that is not an array.")));
	read_layout(&table, relation);
	if ((relation_is_updatable(relation, NIL, true, NULL) & (1 << CMD_INSERT)) == 0)
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
		                errmsg("rows cannot be inserted into \"%s\"", layout->name),
		                errhint("%s", table.advice)));
	table.sets_weight = layout->weight.number != InvalidAttrNumber &&
	                    column_lacks_a_value(relation, layout->weight.number);
	if (!isTempNamespace(get_rel_namespace(relation)))
		PreventCommandIfReadOnly(procedure);
	require_right_to_insert(&table);
	table.holders = holders_of(relation);
	foreach (cell, table.holders)
		table.is_foreign |= get_rel_relkind(lfirst_oid(cell)) == RELKIND_FOREIGN_TABLE;
	table.matcher = value_set_create(host, &table.match, SAME_IF_EQUAL);
	return table;
}

/* This is SET CONSTRAINTS ALL IMMEDIATE. */
void
check_deferred_constraints(void)
{
	AfterTriggerSetState(makeNode(ConstraintsSetStmt));
}

/* Needs a connection to SPI. The parameters are two keys and a chance, or else two arrays. */
static SPIPlanPtr
prepare_insert(const AnswerTable *table)
{
	Oid key = table->key_type.oid;
	Oid *types = palloc(3 * sizeof(Oid));

	types[0] = table->for_lists ? get_array_type(key) : key;
	types[1] = table->for_lists ? INT4ARRAYOID : key;
	types[2] = FLOAT8OID;
	/* The name is looked up afresh, since no lock stops a schema from being renamed. */
	return prepare_query(psprintf("INSERT INTO %s (%s) VALUES ($1, $2%s%s)",
	                              relation_lock(table->layout.relation),
	                              column_names(columns_written(table)),
	                              table->for_lists ? "" : ", $3", table->sets_weight ? ", 1" : ""),
	                     3, types, CURSOR_OPT_GENERIC_PLAN);
}

static int
insert_pair(const AnswerTable *table, SPIPlanPtr insert, const Datum *keys,
            const RsQuestion *answer)
{
	double chance = answer->chance;
	/* A chance too small for a real would be refused as an underflow. */
	Datum values[] = {
	    keys[answer->items[0]], keys[answer->items[1]],
	    Float8GetDatum(table->layout.a_wins.type.base == FLOAT4OID ? (float) chance : chance)};

	return SPI_execute_plan(insert, values, chance == RS_NO_ANSWER ? "  n" : NULL, false, 0);
}

static int
insert_list(const AnswerTable *table, SPIPlanPtr insert, const Datum *keys,
            const RsQuestion *answer)
{
	Datum places[RS_MAX_QUESTION_SIZE];
	bool unplaced[RS_MAX_QUESTION_SIZE];
	Datum values[3] = {value_array(&table->key_type, keys, answer->items, answer->size)};

	for (int32 at = 0; at < answer->size; at++)
	{
		places[at] = Int32GetDatum(rs_places_of(answer)[at]);
		unplaced[at] = rs_places_of(answer)[at] == 0;
	}
	values[1] =
	    PointerGetDatum(construct_md_array(places, unplaced, 1, (int[]){answer->size}, (int[]){1},
	                                       INT4OID, sizeof(int32), true, TYPALIGN_INT));
	return SPI_execute_plan(insert, values, answer->chance == RS_NO_ANSWER ? " nn" : "  n", false,
	                        0);
}

void
answer_table_lock(const AnswerTable *table)
{
	LockRelationOid(table->layout.relation, RowExclusiveLock);
	if (get_rel_relkind(table->layout.relation) != RELKIND_VIEW)
		return;
	/* Rewriting the statement locks the tables that it comes down to. */
	SPI_connect();
	prepare_insert(table);
	SPI_finish();
}

void
answer_table_insert(const AnswerTable *table, const Datum *keys, const RsQuestion *answers,
                    int32 count, void (*before_row)(void))
{
	SPIPlanPtr insert;

	if (before_row != NULL)
		before_row();
	SPI_connect();
	insert = prepare_insert(table);
	for (int32 at = 0; at < count; at++)
	{
		int status;

		if (before_row != NULL)
			before_row();
		status = (table->for_lists ? insert_list : insert_pair)(table, insert, keys, &answers[at]);
		if (status < 0)
			elog(ERROR, "could not store an answer: %s", SPI_result_code_string(status));
	}
	SPI_finish();
}
