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
#include "input/row_types.h"

/* An integer 1 would mean `a` in a judgments table, but `b` from a comparator of one pair. */
static bool
can_be_a_wins(Oid base)
{
	return base == BOOLOID || (type_is_number(base) && !type_is_integer(base));
}

/* The column of that name, if its type `fits`. Among just two columns, the one at `place` will do.
 */
static ResultColumn
find_column(const Signature *signature, TupleDesc columns, const char *name, int place,
            bool (*fits)(Oid base))
{
	const char *hint = signature->words->signature_hint;
	int found = columns->natts == 2 ? place : -1;
	Oid type;

	for (int index = 0; index < columns->natts; index++)
		if (pg_strcasecmp(NameStr(TupleDescAttr(columns, index)->attname), name) == 0)
			found = index;
	if (found < 0 || TupleDescAttr(columns, found)->attisdropped)
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
		                errmsg("comparator %s returns no column \"%s\"",
		                       format_procedure(signature->function), name),
		                errhint("%s", hint)));
	type = TupleDescAttr(columns, found)->atttypid;
	if (fits == can_be_a_wins)
		hint = "Return boolean, or a probability as real, double precision or numeric.";
	if (!fits(getBaseType(type)))
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
		                errmsg("comparator %s returns \"%s\" as type %s",
		                       format_procedure(signature->function), name, format_type_be(type)),
		                errhint("%s", hint)));
	return (ResultColumn){found, getBaseType(type)};
}

ComparatorRows
comparator_rows(const Signature *signature, FuncExpr *call)
{
	const Wording *words = signature->words;
	ComparatorRows rows = {.columns = get_expr_result_tupdesc((Node *) call, true),
	                       .context = CreateStandaloneExprContext()};

	if (rows.columns == NULL)
		ereport(ERROR,
		        (errcode(ERRCODE_DATATYPE_MISMATCH),
		         errmsg("comparator %s returns a set of type %s", format_procedure(call->funcid),
		                format_type_be(call->funcresulttype)),
		         errhint("%s", words->signature_hint)));
	rows.number = find_column(signature, rows.columns, words->question, 0, type_is_integer);
	rows.answer = find_column(signature, rows.columns, words->answer, 1,
	                          signature->takes_lists ? type_is_array_of_integers : can_be_a_wins);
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

/* A named result type can be altered during the call. The rows might then have either layout. */
static AnswerRow
read_row(const ComparatorRows *rows, HeapTupleHeader returned)
{
	HeapTupleData tuple = {.t_len = HeapTupleHeaderGetDatumLength(returned), .t_data = returned};
	TupleDesc columns = lookup_rowtype_tupdesc(HeapTupleHeaderGetTypeId(returned),
	                                           HeapTupleHeaderGetTypMod(returned));
	NullableDatum number;
	NullableDatum answer;

	if (!row_type_keeps_columns(rows->columns, columns))
		ereport(ERROR, (errcode(ERRCODE_OBJECT_IN_USE),
		                errmsg("the result type of the comparator changed while in use"),
		                errhint("Do not alter it during a call.")));
	number.value = heap_getattr(&tuple, rows->number.index + 1, columns, &number.isnull);
	answer.value = heap_getattr(&tuple, rows->answer.index + 1, columns, &answer.isnull);
	ReleaseTupleDesc(columns);
	return (AnswerRow){!number.isnull,
	                   number.isnull ? 0 : value_as_int64(rows->number.base, number.value), answer};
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
