/*
 * Runs a batch comparator as the executor runs a set-returning function in a select list. In FROM
 * it would gather all rows first; this way a function that yields them one by one is heard as it
 * goes, and what it said before an error is not lost.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "funcapi.h"
#include "optimizer/optimizer.h"
#include "parser/parse_collate.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/regproc.h"
#include "utils/typcache.h"

#include "input/comparator_lists.h"
#include "input/comparator_rows.h"
#include "input/comparator_signature.h"

typedef struct ResultColumn
{
	int index;
	Oid type;
	Oid base; /* type, without domains */
} ResultColumn;

struct ComparatorRows
{
	ValueType item_type;
	bool takes_lists;
	const int32 *list_starts;
	ResultColumn number;
	ResultColumn answer;
	SetExprState *state;
	ExprContext *context;
	MemoryContext argument_memory; /* lasts from the first row of a call to the last */
	bool finished;
};

/* The column of that name. Among just two columns, the one at `place` will do. */
static ResultColumn
find_column(Oid function, TupleDesc columns, const char *name, int place)
{
	int found = columns->natts == 2 ? place : -1;

	for (int index = 0; index < columns->natts; index++)
		if (pg_strcasecmp(NameStr(TupleDescAttr(columns, index)->attname), name) == 0)
			found = index;
	if (found < 0 || TupleDescAttr(columns, found)->attisdropped)
		ereport(ERROR,
		        (errcode(ERRCODE_DATATYPE_MISMATCH),
		         errmsg("comparator %s returns no column \"%s\"", format_procedure(function), name),
		         errhint("%s", function_orders_lists(function) ? LIST_SIGNATURE_HINT
		                                                       : BATCH_SIGNATURE_HINT)));
	return (ResultColumn){found, TupleDescAttr(columns, found)->atttypid,
	                      getBaseType(TupleDescAttr(columns, found)->atttypid)};
}

static void
refuse_column(Oid function, const char *name, ResultColumn column, const char *hint)
{
	ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
	                errmsg("comparator %s returns \"%s\" as type %s", format_procedure(function),
	                       name, format_type_be(column.type)),
	                errhint("%s", hint)));
}

static void
find_list_columns(ComparatorRows *rows, Oid function, TupleDesc columns)
{
	rows->number = find_column(function, columns, "list", 0);
	rows->answer = find_column(function, columns, "best_first", 1);
	if (!type_is_integer(rows->number.base))
		refuse_column(function, "list", rows->number, LIST_SIGNATURE_HINT);
	if (!type_is_integer(get_element_type(rows->answer.base)))
		refuse_column(function, "best_first", rows->answer, LIST_SIGNATURE_HINT);
}

static void
find_columns(ComparatorRows *rows, FuncExpr *call)
{
	TupleDesc columns = get_expr_result_tupdesc((Node *) call, true);

	if (columns == NULL)
		ereport(ERROR,
		        (errcode(ERRCODE_DATATYPE_MISMATCH),
		         errmsg("comparator %s returns a set of type %s", format_procedure(call->funcid),
		                format_type_be(call->funcresulttype)),
		         errhint(BATCH_SIGNATURE_HINT)));
	if (rows->takes_lists)
	{
		find_list_columns(rows, call->funcid, columns);
		return;
	}
	rows->number = find_column(call->funcid, columns, "pair", 0);
	rows->answer = find_column(call->funcid, columns, "a_wins", 1);
	if (!type_is_integer(rows->number.base))
		refuse_column(call->funcid, "pair", rows->number, BATCH_SIGNATURE_HINT);
	/* An integer 1 would mean `a` in a judgments table, but `b` from a comparator of one pair. */
	if (rows->answer.base != BOOLOID &&
	    (!type_is_number(rows->answer.base) || type_is_integer(rows->answer.base)))
		refuse_column(call->funcid, "a_wins", rows->answer,
		              "Return boolean, or a probability as real, double precision or numeric.");
}

ComparatorRows *
comparator_rows_create(FuncExpr *call, const ValueType *item_type)
{
	ComparatorRows *rows = palloc0(sizeof(ComparatorRows));

	rows->takes_lists = function_orders_lists(call->funcid);
	find_columns(rows, call);
	rows->item_type = *item_type;
	rows->argument_memory =
	    AllocSetContextCreate(CurrentMemoryContext, "rifflesort batch", ALLOCSET_DEFAULT_SIZES);
	rows->context = CreateStandaloneExprContext();
	rows->context->ecxt_param_exec_vals = palloc0(2 * sizeof(ParamExecData));
	assign_expr_collations(NULL, (Node *) call);
	/* Planning fills in default arguments. */
	rows->state = ExecInitFunctionResultSet(expression_planner((Expr *) call), rows->context, NULL);
	return rows;
}

Oid
comparator_rows_answer_type(const ComparatorRows *rows)
{
	return rows->answer.base;
}

MemoryContext
comparator_rows_memory(const ComparatorRows *rows)
{
	return rows->context->ecxt_per_tuple_memory;
}

static Datum
one_side_of_pairs(const ValueType *type, const Datum *shown, const RsQuestion *questions,
                  int32 count, int side)
{
	Datum *values = palloc(count * sizeof(Datum));

	for (int32 at = 0; at < count; at++)
		values[at] = shown[questions[at].items[side]];
	return PointerGetDatum(
	    construct_array(values, count, type->oid, type->length, type->by_value, type->alignment));
}

void
comparator_rows_begin(ComparatorRows *rows, const Datum *shown, const RsQuestion *questions,
                      int32 count)
{
	ParamExecData *arguments = rows->context->ecxt_param_exec_vals;
	MemoryContext previous = MemoryContextSwitchTo(rows->argument_memory);

	MemoryContextReset(rows->argument_memory);
	if (rows->takes_lists)
	{
		ListArguments lists = list_arguments(&rows->item_type, shown, questions, count);

		arguments[0].value = lists.items;
		arguments[1].value = lists.lists;
		rows->list_starts = lists.starts;
	}
	else
		for (int side = 0; side < 2; side++)
			arguments[side].value =
			    one_side_of_pairs(&rows->item_type, shown, questions, count, side);
	rows->finished = false;
	MemoryContextSwitchTo(previous);
}

int32
comparator_rows_start_of(const ComparatorRows *rows, int32 question)
{
	return rows->list_starts[question];
}

/* Goes by the row's own description, as a named result type can be altered during the call. */
static NullableDatum
field_of(HeapTupleHeader row, ResultColumn column)
{
	HeapTupleData tuple = {.t_len = HeapTupleHeaderGetDatumLength(row), .t_data = row};
	TupleDesc columns =
	    lookup_rowtype_tupdesc(HeapTupleHeaderGetTypeId(row), HeapTupleHeaderGetTypMod(row));
	NullableDatum field;

	if (column.index >= columns->natts ||
	    TupleDescAttr(columns, column.index)->atttypid != column.type)
		ereport(ERROR, (errcode(ERRCODE_OBJECT_IN_USE),
		                errmsg("the result type of the comparator changed while in use"),
		                errhint("Do not alter it during a call.")));
	field.value = heap_getattr(&tuple, column.index + 1, columns, &field.isnull);
	ReleaseTupleDesc(columns);
	return field;
}

static AnswerRow
read_row(const ComparatorRows *rows, HeapTupleHeader returned)
{
	AnswerRow row = {field_of(returned, rows->number), field_of(returned, rows->answer)};

	if (!row.number.isnull && rows->number.base != INT8OID)
		row.number.value =
		    Int64GetDatum((int64) value_as_double(rows->number.base, row.number.value));
	return row;
}

bool
comparator_rows_next(ComparatorRows *rows, AnswerRow *row)
{
	MemoryContext previous;
	ExprDoneCond progress;
	NullableDatum result;

	if (rows->finished)
		return false;
	ResetExprContext(rows->context);
	previous = MemoryContextSwitchTo(comparator_rows_memory(rows));
	result.value = ExecMakeFunctionResultSet(rows->state, rows->context, rows->argument_memory,
	                                         &result.isnull, &progress);
	rows->finished = progress != ExprMultipleResult;
	if (progress == ExprEndResult || result.isnull)
		*row = (AnswerRow){{.isnull = true}, {.isnull = true}};
	else
		*row = read_row(rows, DatumGetHeapTupleHeader(result.value));
	MemoryContextSwitchTo(previous);
	return progress != ExprEndResult;
}
