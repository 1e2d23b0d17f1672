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

/* The column of that name. Among just two columns, the one at `place` will do. */
static ResultColumn
find_column(const Signature *signature, TupleDesc columns, const char *name, int place)
{
	int found = columns->natts == 2 ? place : -1;

	for (int index = 0; index < columns->natts; index++)
		if (pg_strcasecmp(NameStr(TupleDescAttr(columns, index)->attname), name) == 0)
			found = index;
	if (found < 0 || TupleDescAttr(columns, found)->attisdropped)
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
		                errmsg("comparator %s returns no column \"%s\"",
		                       format_procedure(signature->function), name),
		                errhint("%s", signature->words->signature_hint)));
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
find_columns(ComparatorRows *rows, const Signature *signature, FuncExpr *call)
{
	const Wording *words = signature->words;
	TupleDesc columns = get_expr_result_tupdesc((Node *) call, true);
	Oid answer;

	if (columns == NULL)
		ereport(ERROR,
		        (errcode(ERRCODE_DATATYPE_MISMATCH),
		         errmsg("comparator %s returns a set of type %s", format_procedure(call->funcid),
		                format_type_be(call->funcresulttype)),
		         errhint("%s", words->signature_hint)));
	rows->number = find_column(signature, columns, words->question, 0);
	rows->answer = find_column(signature, columns, words->answer, 1);
	answer = rows->answer.base;
	if (!type_is_integer(rows->number.base))
		refuse_column(call->funcid, words->question, rows->number, words->signature_hint);
	if (signature->takes_lists && !type_is_integer(get_element_type(answer)))
		refuse_column(call->funcid, words->answer, rows->answer, words->signature_hint);
	/* An integer 1 would mean `a` in a judgments table, but `b` from a comparator of one pair. */
	if (!signature->takes_lists && answer != BOOLOID &&
	    (!type_is_number(answer) || type_is_integer(answer)))
		refuse_column(call->funcid, words->answer, rows->answer,
		              "Return boolean, or a probability as real, double precision or numeric.");
}

ComparatorRows
comparator_rows(const Signature *signature, FuncExpr *call)
{
	ComparatorRows rows = {.context = CreateStandaloneExprContext()};

	find_columns(&rows, signature, call);
	rows.argument_memory =
	    AllocSetContextCreate(CurrentMemoryContext, "rifflesort batch", ALLOCSET_DEFAULT_SIZES);
	rows.context->ecxt_param_exec_vals = palloc0(2 * sizeof(ParamExecData));
	assign_expr_collations(NULL, (Node *) call);
	/* Planning fills in default arguments. */
	rows.state = ExecInitFunctionResultSet(expression_planner((Expr *) call), rows.context, NULL);
	return rows;
}

static void
pass_pairs(ComparatorRows *rows, const ValueType *type, const Datum *shown,
           const RsQuestion *questions, int32 count)
{
	int32 *items = palloc(count * sizeof(int32));

	for (int side = 0; side < 2; side++)
	{
		for (int32 at = 0; at < count; at++)
			items[at] = questions[at].items[side];
		rows->context->ecxt_param_exec_vals[side].value = value_array(type, shown, items, count);
	}
}

static void
pass_lists(ComparatorRows *rows, const ValueType *type, const Datum *shown,
           const RsQuestion *questions, int32 count)
{
	ParamExecData *arguments = rows->context->ecxt_param_exec_vals;
	int32 *starts = rows->list_starts = palloc0((count + 1) * sizeof(int32));
	int32 *items;
	Datum *lists;

	for (int32 list = 0; list < count; list++)
		starts[list + 1] = starts[list] + questions[list].size;
	items = palloc(starts[count] * sizeof(int32));
	lists = palloc(starts[count] * sizeof(Datum));
	for (int32 list = 0; list < count; list++)
		for (int32 at = 0; at < questions[list].size; at++)
		{
			items[starts[list] + at] = questions[list].items[at];
			lists[starts[list] + at] = Int32GetDatum(list + 1);
		}
	arguments[0].value = value_array(type, shown, items, starts[count]);
	arguments[1].value = PointerGetDatum(
	    construct_array(lists, starts[count], INT4OID, sizeof(int32), true, TYPALIGN_INT));
}

void
comparator_rows_begin(ComparatorRows *rows, const ValueType *type, const Datum *shown,
                      const RsQuestion *questions, int32 count, bool are_lists)
{
	MemoryContext previous = MemoryContextSwitchTo(rows->argument_memory);

	MemoryContextReset(rows->argument_memory);
	(are_lists ? pass_lists : pass_pairs)(rows, type, shown, questions, count);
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
	NullableDatum number = field_of(returned, rows->number);

	return (AnswerRow){!number.isnull,
	                   number.isnull ? 0 : value_as_int64(rows->number.base, number.value),
	                   field_of(returned, rows->answer)};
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
	previous = MemoryContextSwitchTo(rows->context->ecxt_per_tuple_memory);
	result.value = ExecMakeFunctionResultSet(rows->state, rows->context, rows->argument_memory,
	                                         &result.isnull, &progress);
	rows->finished = progress != ExprMultipleResult;
	if (progress == ExprEndResult || result.isnull)
		*row = (AnswerRow){.has_number = false};
	else
		*row = read_row(rows, DatumGetHeapTupleHeader(result.value));
	MemoryContextSwitchTo(previous);
	return progress != ExprEndResult;
}
