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
	ResultColumn pair;
	ResultColumn a_wins;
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
		         errhint(BATCH_SIGNATURE_HINT)));
	return (ResultColumn){found, TupleDescAttr(columns, found)->atttypid,
	                      getBaseType(TupleDescAttr(columns, found)->atttypid)};
}

static bool
is_integer(Oid type)
{
	return type == INT2OID || type == INT4OID || type == INT8OID;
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
find_columns(ComparatorRows *rows, FuncExpr *call)
{
	TupleDesc columns = get_expr_result_tupdesc((Node *) call, true);

	if (columns == NULL)
		ereport(ERROR,
		        (errcode(ERRCODE_DATATYPE_MISMATCH),
		         errmsg("comparator %s returns a set of type %s", format_procedure(call->funcid),
		                format_type_be(call->funcresulttype)),
		         errhint(BATCH_SIGNATURE_HINT)));
	rows->pair = find_column(call->funcid, columns, "pair", 0);
	rows->a_wins = find_column(call->funcid, columns, "a_wins", 1);
	if (!is_integer(rows->pair.base))
		refuse_column(call->funcid, "pair", rows->pair, BATCH_SIGNATURE_HINT);
	/* An integer 1 would mean `a` in a judgments table, but `b` from a comparator of one pair. */
	if (rows->a_wins.base != BOOLOID &&
	    (!type_is_number(rows->a_wins.base) || is_integer(rows->a_wins.base)))
		refuse_column(call->funcid, "a_wins", rows->a_wins,
		              "Return boolean, or a probability as real, double precision or numeric.");
}

ComparatorRows *
comparator_rows_create(FuncExpr *call, const ValueType *item_type)
{
	ComparatorRows *rows = palloc0(sizeof(ComparatorRows));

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
	return rows->a_wins.base;
}

MemoryContext
comparator_rows_memory(const ComparatorRows *rows)
{
	return rows->context->ecxt_per_tuple_memory;
}

void
comparator_rows_begin(ComparatorRows *rows, const Datum *shown, const RsQuestion *questions,
                      int32 count)
{
	const ValueType *type = &rows->item_type;
	MemoryContext previous = MemoryContextSwitchTo(rows->argument_memory);
	Datum *values;

	MemoryContextReset(rows->argument_memory);
	values = palloc(count * sizeof(Datum));
	for (int side = 0; side < 2; side++)
	{
		for (int32 at = 0; at < count; at++)
			values[at] = shown[questions[at].items[side]];
		rows->context->ecxt_param_exec_vals[side].value = PointerGetDatum(construct_array(
		    values, count, type->oid, type->length, type->by_value, type->alignment));
	}
	rows->finished = false;
	MemoryContextSwitchTo(previous);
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
	AnswerRow row = {field_of(returned, rows->pair), field_of(returned, rows->a_wins)};

	if (!row.pair.isnull && rows->pair.base != INT8OID)
		row.pair.value = Int64GetDatum((int64) value_as_double(rows->pair.base, row.pair.value));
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
