/*
 * The judgments table as the keeper writes to it. Most of this file finds out, before an
 * answer is paid for, whether the table would refuse it, change its keys or hide it.
 */
#include "postgres.h"

#include "access/relation.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "parser/parse_coerce.h"
#include "rewrite/rewriteHandler.h"
#include "storage/lmgr.h"
#include "tcop/utility.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "keeper/answer_table.h"
#include "keeper/attempt.h"
#include "input/judgments_scan.h"
#include "server/views.h"

static int
hint_create_table(const AnswerTable *table)
{
	char *type = format_type_be(table->key_type.oid);

	if (table->for_lists)
		return errhint(
		    "Use a table like this: CREATE TABLE judgments (items %s[] NOT NULL, places integer[]);",
		    type);
	return errhint(
	    "Use a table like this: CREATE TABLE judgments (a %s NOT NULL, b %s NOT NULL, a_wins float8);",
	    type, type);
}

static int32
typmod_of(const JudgmentsLayout *layout, const Column *column)
{
	Oid type;
	int32 typmod;
	Oid collation;

	get_atttypetypmodcoll(layout->relation, column->number, &type, &typmod, &collation);
	/* A domain over an array holds the modifier of its elements. */
	if (column->number == layout->items.number)
		getBaseTypeAndTypmod(type, &typmod);
	return typmod;
}

static bool
holds_fractions(const JudgmentsLayout *layout)
{
	const ValueType *type = &layout->a_wins.type;
	int32 typmod = typmod_of(layout, &layout->a_wins);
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
		hint_create_table(table);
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
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
		                errmsg("column \"%s\" of judgments table \"%s\" has type %s",
		                       layout->a_wins.name, layout->name,
		                       format_type_with_typemod(layout->a_wins.type.oid,
		                                                typmod_of(layout, &layout->a_wins))),
		                errdetail("It must hold fractions, since a tie is stored as 0.5.")));
}

static void
read_layout(AnswerTable *table, Oid relation)
{
	ErrorContextCallback context = {
	    .previous = error_context_stack, .callback = replace_hint, .arg = table};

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
			     hint_create_table(table)));
}

AnswerTable
answer_table(BackendHost *host, Oid relation, const Column *key, bool for_lists,
             const char *procedure)
{
	AnswerTable table = {.key_type = key->type, .for_lists = for_lists};
	const JudgmentsLayout *layout = &table.layout;
	Relation opened;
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
		                hint_create_table(&table)));

	opened = relation_open(relation, NoLock);
	table.sets_weight = layout->weight.number != InvalidAttrNumber &&
	                    column_lacks_a_value(relation, layout->weight.number);
	if (!opened->rd_islocaltemp)
		PreventCommandIfReadOnly(procedure);
	relation_close(opened, NoLock);
	require_right_to_insert(&table);
	table.holders = holders_of(relation);
	foreach (cell, table.holders)
		table.is_foreign |= get_rel_relkind(lfirst_oid(cell)) == RELKIND_FOREIGN_TABLE;
	table.matcher = value_set_create(host, &table.match, SAME_IF_EQUAL);
	return table;
}

static void
explain_early_error(void *layout)
{
	errcontext("checking that answers can be stored in \"%s\"",
	           ((const JudgmentsLayout *) layout)->name);
}

static void
refuse_key(const AnswerTable *table, const Column *column, Datum key)
{
	ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
	                errmsg("column \"%s\" of judgments table \"%s\" cannot hold the key %s",
	                       column->name, table->layout.name, value_describe(&table->key_type, key)),
	                hint_create_table(table)));
}

static void
check_keys_in(const AnswerTable *table, const Column *column, BackendHost *host, const Datum *keys,
              int32 count)
{
	Node *assignment = coerce_to_target_type(
	    NULL, formula_input(0, &table->key_type), table->key_type.oid, column->type.oid,
	    typmod_of(&table->layout, column), COERCION_ASSIGNMENT, COERCE_IMPLICIT_CAST, -1);
	Cast to_match = cast_between(&column->type, &table->match);
	Cast key_to_match = cast_between(&table->key_type, &table->match);
	Cast to_column;
	MemoryContext previous;

	if (assignment == NULL)
		refuse_key(table, column, keys[0]);
	to_column = (Cast){formula_compile(assignment)};
	previous = scratch_begin();
	for (int32 item = 0; item < count; item++)
	{
		Datum stored = cast_apply(&to_column, keys[item]);

		if (!value_set_same(table->matcher, cast_apply(&to_match, stored),
		                    cast_apply(&key_to_match, keys[item])))
			refuse_key(table, column, keys[item]);
		scratch_next(host);
	}
	scratch_end(previous);
}

void
answer_table_check_keys(const AnswerTable *table, BackendHost *host, const Datum *keys, int32 count)
{
	ErrorContextCallback context = {.previous = error_context_stack,
	                                .callback = explain_early_error,
	                                .arg = unconstify(JudgmentsLayout *, &table->layout)};

	if (count == 0)
		return;
	error_context_stack = &context;
	check_keys_in(table, &table->layout.a, host, keys, count);
	check_keys_in(table, &table->layout.b, host, keys, count);
	error_context_stack = context.previous;
}

void
check_deferred_constraints(void)
{
	int status;

	SPI_connect();
	status = SPI_execute("SET CONSTRAINTS ALL IMMEDIATE", false, 0);
	if (status < 0)
		elog(ERROR, "could not check constraints: %s", SPI_result_code_string(status));
	SPI_finish();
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

void
answer_table_refuse_hidden_row(const AnswerTable *table)
{
	ereport(
	    ERROR,
	    (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
	     errmsg("a row inserted into \"%s\" cannot be read back from it", table->layout.name),
	     errdetail(
	         "It is hidden by a trigger, a rule, a policy or the condition of a view, is deleted at commit, or has no weight above 0."),
	     hint_create_table(table)));
}

typedef struct RowSearch
{
	const ValueSet *matcher;
	const ParamExternData *wanted; /* the first two items */
	bool found;
} RowSearch;

static bool
look_at_row(void *context, const Judgment *judgment)
{
	RowSearch *search = context;
	const Datum *shown =
	    judgment->list != NULL ? judgment->list->items : (Datum[]){judgment->a, judgment->b};

	search->found |= value_set_same(search->matcher, shown[0], search->wanted[0].value) &&
	                 value_set_same(search->matcher, shown[1], search->wanted[1].value);
	return true;
}

static ParamExternData
key_parameter(const AnswerTable *table, Datum key)
{
	Cast cast = cast_between(&table->key_type, &table->match);

	return (ParamExternData){
	    .value = cast_apply(&cast, key), .pflags = PARAM_FLAG_CONST, .ptype = table->match.oid};
}

void
answer_table_require_row(const AnswerTable *table, const Datum *keys, const RsQuestion *question)
{
	const char *is_a = column_equals(&table->layout.a, &table->match, "$1");
	const char *is_b = column_equals(&table->layout.b, &table->match, "$2");
	ParamListInfo parameters = makeParamList(2);
	RowSearch search = {table->matcher, parameters->params, false};
	JudgmentsScan scan = {
	    .layout = &table->layout,
	    .match = &table->match,
	    .condition = !table->for_lists && is_a != NULL && is_b != NULL
	                     ? psprintf("%s AND %s", is_a, is_b)
	                     : "true",
	    .parameters = parameters,
	    .visit = look_at_row,
	    .context = &search,
	};

	for (int side = 0; side < 2; side++)
		parameters->params[side] = key_parameter(table, keys[question->items[side]]);
	/* The row may be this transaction's own. */
	PushCopiedSnapshot(GetActiveSnapshot());
	UpdateActiveSnapshotCommandId();
	judgments_scan(&scan);
	PopActiveSnapshot();
	if (!search.found)
		answer_table_refuse_hidden_row(table);
}

typedef struct Trial
{
	const AnswerTable *table;
	const Datum *keys;
	const RsQuestion *rows;
	int32 count;
	bool will_commit;
} Trial;

static void
try_rows(void *argument)
{
	const Trial *trial = argument;
	ErrorContextCallback context = {.previous = error_context_stack,
	                                .callback = explain_early_error,
	                                .arg = unconstify(JudgmentsLayout *, &trial->table->layout)};

	error_context_stack = &context;
	answer_table_insert(trial->table, trial->keys, trial->rows, trial->count, NULL);
	if (trial->will_commit)
		check_deferred_constraints();
	answer_table_require_row(trial->table, trial->keys, trial->rows);
	error_context_stack = context.previous;
}

void
answer_table_rehearse(const AnswerTable *table, const Datum *keys, const RsQuestion *question,
                      PairRows rows, bool will_commit)
{
	int32 reversed[] = {question->items[1], question->items[0]};
	RsQuestion wins[] = {{.items = question->items, .chance = 1}, {.items = reversed, .chance = 1}};
	Trial trial = {table, keys, wins, rows == ROWS_IN_BOTH_ORDERS ? 2 : 1, will_commit};

	if (table->is_foreign)
		return;
	if (table->for_lists)
	{
		/* The places are the comparator's to overwrite. */
		for (int32 at = 0; at < question->size; at++)
			rs_places_of(question)[at] = question->size - at;
		wins[0].size = question->size;
	}
	attempt_and_undo(try_rows, &trial);
	/* A check, trigger or policy that wants a < b would let every other pair through. */
	trial.rows++;
	if (rows == ROW_IN_EITHER_ORDER && !table->for_lists)
		attempt_and_undo(try_rows, &trial);
}
