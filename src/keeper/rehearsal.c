/*
 * Finds out whether the judgments table would refuse an answer, change its keys or hide it. As far
 * as possible, that is done before the answer is paid for.
 */
#include "postgres.h"

#include "parser/parse_coerce.h"
#include "utils/snapmgr.h"

#include "input/judgments_scan.h"
#include "keeper/answer_table.h"
#include "keeper/attempt.h"

static void
explain_early_error(void *name)
{
	errcontext("checking that answers can be stored in \"%s\"", (const char *) name);
}

static void
refuse_key(const AnswerTable *table, const Column *column, Datum key)
{
	ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
	                errmsg("column \"%s\" of judgments table \"%s\" cannot hold the key %s",
	                       column->name, table->layout.name, value_describe(&table->key_type, key)),
	                errhint("%s", table->advice)));
}

static void
check_keys_in(const AnswerTable *table, const Column *column, BackendHost *host, const Datum *keys,
              int32 count)
{
	Node *assignment = coerce_to_target_type(NULL, formula_input(0, &table->key_type),
	                                         table->key_type.oid, column->type.oid, column->typmod,
	                                         COERCION_ASSIGNMENT, COERCE_IMPLICIT_CAST, -1);
	Cast to_match = cast_between(&column->type, &table->match);
	Cast key_to_match = cast_between(&table->key_type, &table->match);
	Cast to_column;
	MemoryContext previous;

	if (assignment == NULL)
		refuse_key(table, column, keys[0]);
	to_column = formula_compile(assignment);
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
	ErrorContextCallback context = {error_context_stack, explain_early_error, table->layout.name};

	if (count == 0)
		return;
	error_context_stack = &context;
	check_keys_in(table, &table->layout.a, host, keys, count);
	check_keys_in(table, &table->layout.b, host, keys, count);
	error_context_stack = context.previous;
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
	     errhint("%s", table->advice)));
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

void
answer_table_require_row(const AnswerTable *table, const Datum *keys, const RsQuestion *question)
{
	const char *is_a = column_equals(&table->layout.a, &table->match, "$1");
	const char *is_b = column_equals(&table->layout.b, &table->match, "$2");
	Cast to_match = cast_between(&table->key_type, &table->match);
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
		parameters->params[side] = (ParamExternData){
		    .value = value_copy(&table->match, cast_apply(&to_match, keys[question->items[side]])),
		    .pflags = PARAM_FLAG_CONST,
		    .ptype = table->match.oid};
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
	ErrorContextCallback context = {error_context_stack, explain_early_error,
	                                trial->table->layout.name};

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
		/* These made-up places do no harm, since the comparator's answer overwrites them. */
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
