/*
 * llm_compare() and llm_order(). Each returns one row per call, as its answer arrives. A function
 * that gathered its rows first would lose them all to an error or a cancel.
 */
#include "postgres.h"

#include <math.h>

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "funcapi.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "batch.h"

PG_FUNCTION_INFO_V1(rifflesort_llm_compare);
PG_FUNCTION_INFO_V1(rifflesort_llm_order);

typedef struct Elements
{
	Datum *values;
	bool *nulls;
	int count;
} Elements;

typedef struct Call
{
	Batch *batch;
	Question *questions;
	int count;
	/* For lists. */
	Datum *texts;    /* those that are not NULL, which the questions point into */
	int *subscripts; /* of each of those, from 1 */
	int *numbers;    /* by question: that of its list */
} Call;

/* From a copy, since the arguments need not outlive the first call. NULL counts as empty. */
static Elements
elements_of(FunctionCallInfo fcinfo, int argument, Oid type)
{
	Elements elements = {0};

	if (!PG_ARGISNULL(argument))
		deconstruct_array(PG_GETARG_ARRAYTYPE_P_COPY(argument), type, type == TEXTOID ? -1 : 4,
		                  type != TEXTOID, TYPALIGN_INT, &elements.values, &elements.nulls,
		                  &elements.count);
	return elements;
}

/* A pair with a NULL text gets no answer. */
static void
read_pairs(Call *call, Elements a, Elements b)
{
	Datum *texts = palloc(2 * (size_t) a.count * sizeof(Datum));

	call->count = a.count;
	for (int at = 0; at < a.count; at++, texts += 2)
	{
		texts[0] = a.values[at];
		texts[1] = b.values[at];
		call->questions[at] =
		    (Question){.texts = texts, .count = a.nulls[at] || b.nulls[at] ? 0 : 2, .a_wins = NAN};
	}
}

/* A NULL text is not shown, and so ends behind the others. */
static void
read_lists(Call *call, Elements items, Elements lists)
{
	int *orders = palloc0(items.count * sizeof(int));
	int shown = 0;

	call->texts = palloc(items.count * sizeof(Datum));
	call->subscripts = palloc(items.count * sizeof(int));
	call->numbers = palloc(items.count * sizeof(int));
	for (int at = 0; at < items.count; at++)
	{
		int number = DatumGetInt32(lists.values[at]);
		Question *question;

		if (lists.nulls[at] || (at > 0 && number < call->numbers[call->count - 1]))
			ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			                errmsg("the numbers in lists must ascend, and not be NULL"),
			                errhint("Give the items of list 1, then those of list 2, and so on.")));
		if (at == 0 || number > call->numbers[call->count - 1])
		{
			call->numbers[call->count] = number;
			call->questions[call->count++] =
			    (Question){.texts = call->texts + shown, .order = orders + shown};
		}
		if (items.nulls[at])
			continue;
		call->texts[shown] = items.values[at];
		call->subscripts[shown++] = at + 1;
		question = &call->questions[call->count - 1];
		/* A text on its own is in order already. */
		question->ordered = ++question->count == 1;
	}
}

static void
begin_call(FunctionCallInfo fcinfo, Task task)
{
	FuncCallContext *context = SRF_FIRSTCALL_INIT();
	MemoryContext previous = MemoryContextSwitchTo(context->multi_call_memory_ctx);
	Elements first = elements_of(fcinfo, 0, TEXTOID);
	Elements second = elements_of(fcinfo, 1, task == TASK_PAIR ? TEXTOID : INT4OID);
	Call *call = palloc0(sizeof(Call));
	TupleDesc columns;

	if (PG_ARGISNULL(2))
		ereport(ERROR,
		        (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("question must not be NULL"),
		         errhint("Say what to judge by, as in 'Which is the clearer?'.")));
	if (first.count != second.count)
		ereport(ERROR, (errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
		                errmsg("the arrays have %d and %d elements", first.count, second.count),
		                errhint("They must be equally long.")));
	if (get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE)
		elog(ERROR, "the SQL declaration does not return rows");
	context->tuple_desc = BlessTupleDesc(columns);
	call->questions = palloc(first.count * sizeof(Question));
	(task == TASK_PAIR ? read_pairs : read_lists)(call, first, second);
	call->batch =
	    batch_begin(open_server(PG_ARGISNULL(3) ? NULL : NameStr(*PG_GETARG_NAME(3))), task,
	                text_to_cstring(PG_GETARG_TEXT_PP(2)), call->questions, call->count);
	context->user_fctx = call;
	MemoryContextSwitchTo(previous);
}

static Datum
subscripts_in_order(const Call *call, const Question *question)
{
	const int *subscripts = call->subscripts + (question->texts - call->texts);
	Datum *values = palloc(question->ordered * sizeof(Datum));

	for (int at = 0; at < question->ordered; at++)
		values[at] = Int32GetDatum(subscripts[question->order[at]]);
	return PointerGetDatum(
	    construct_array(values, question->ordered, INT4OID, 4, true, TYPALIGN_INT));
}

static Datum
next_row(FunctionCallInfo fcinfo, Task task)
{
	FuncCallContext *context;
	const Call *call;
	const Question *question;
	Datum values[2];
	bool nulls[2] = {false};

	if (SRF_IS_FIRSTCALL())
		begin_call(fcinfo, task);
	context = SRF_PERCALL_SETUP();
	call = context->user_fctx;
	question = batch_next(call->batch);
	if (question == NULL)
		SRF_RETURN_DONE(context);
	if (task == TASK_PAIR)
	{
		values[0] = Int32GetDatum(question - call->questions + 1);
		values[1] = Float8GetDatum(question->a_wins);
		nulls[1] = isnan(question->a_wins);
	}
	else
	{
		values[0] = Int32GetDatum(call->numbers[question - call->questions]);
		values[1] = subscripts_in_order(call, question);
		nulls[1] = question->ordered == 0;
	}
	SRF_RETURN_NEXT(context,
	                HeapTupleGetDatum(heap_form_tuple(context->tuple_desc, values, nulls)));
}

/* llm_compare(a, b, question, server) */
Datum
rifflesort_llm_compare(PG_FUNCTION_ARGS)
{
	return next_row(fcinfo, TASK_PAIR);
}

/* llm_order(items, lists, question, server) */
Datum
rifflesort_llm_order(PG_FUNCTION_ARGS)
{
	return next_row(fcinfo, TASK_LIST);
}
