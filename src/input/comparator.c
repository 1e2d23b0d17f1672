/*
 * Calls a user's comparator and turns what it returns into chances. It runs as an executor
 * expression, which gives it the casts, collation, polymorphism and NULL handling of a call written
 * in SQL.
 */
#include "postgres.h"

#include "access/transam.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/float.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

#include "core/judgments/judge.h"
#include "input/comparator.h"
#include "input/comparator_lists.h"
#include "input/comparator_rows.h"
#include "input/handover.h"
#include "server/client_text.h"
#include "server/rights.h"
#include "server/settings.h"

/* Large items go in smaller batches, so that their arrays stay well below the server's 1 GB. */
#define LARGEST_ARRAY_BYTES ((Size) 128 * 1024 * 1024)

struct Comparator
{
	Oid function;
	char *name;
	ValueType type;
	bool takes_lists;
	const char *subject;   /* "pair" or "list" */
	Oid result_type;       /* of an answer, without domains */
	Formula formula;       /* for a comparator of one pair or one list */
	ComparatorRows *rows;  /* for a batch comparator, or else NULL */
	MemoryContext scratch; /* reset for each answer */
	/* For the context of an error. */
	int32 count_at_issue;
	const RsQuestion *first_at_issue;
	const Datum *shown;
};

Comparator *
comparator_create_with_context(Oid function, const ValueType *type, ComparatorContext context)
{
	FuncExpr *call = comparator_expression(function, type, context);
	Comparator *comparator = palloc(sizeof(Comparator));

	*comparator = (Comparator){.function = function,
	                           .name = make_fit_for_client(format_procedure(function)),
	                           .type = *type,
	                           .takes_lists = function_orders_lists(function),
	                           .result_type = getBaseType(call->funcresulttype)};
	comparator->subject = comparator->takes_lists ? "list" : "pair";
	if (!call->funcretset && !comparator->takes_lists && comparator->result_type != BOOLOID &&
	    !type_is_number(comparator->result_type))
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
		                errmsg("comparator %s returns type %s", format_procedure(function),
		                       format_type_be(call->funcresulttype)),
		                errhint(SIGNATURE_HINT)));
	require_right_to_call(function);
	if (call->funcretset)
	{
		comparator->rows = comparator_rows_create(call, type);
		comparator->result_type = comparator_rows_answer_type(comparator->rows);
		comparator->scratch = comparator_rows_memory(comparator->rows);
	}
	else
	{
		Formula formula = formula_compile((Node *) call);

		comparator->formula = formula;
		comparator->scratch = formula.context->ecxt_per_tuple_memory;
	}
	return comparator;
}

Comparator *
comparator_create(Oid function, const ValueType *type)
{
	return comparator_create_with_context(function, type, NO_COMPARATOR_CONTEXT);
}

bool
comparator_is_boolean(const Comparator *comparator)
{
	return comparator->result_type == BOOLOID;
}

bool
comparator_takes_batches(const Comparator *comparator)
{
	return comparator->rows != NULL;
}

bool
comparator_takes_lists(const Comparator *comparator)
{
	return comparator->takes_lists;
}

void
require_pair_comparator(const Comparator *comparator, const char *what)
{
	if (comparator->takes_lists)
		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
		                errmsg("comparator %s orders lists, and cannot be used for %s",
		                       comparator->name, what),
		                errhint("That needs a comparator of pairs.")));
}

BatchLimit
batch_limit(RsHost *host, const ValueType *type, const Datum *items, int32 count,
            int32 per_question)
{
	Size largest = sizeof(Datum);

	for (int32 item = 0; item < count; item++)
	{
		largest = Max(largest, MAXALIGN(datumGetSize(items[item], type->by_value, type->length)));
		rs_tick(host, 1);
	}
	return (BatchLimit){
	    Min(rifflesort_batch_size, Max((int32) (LARGEST_ARRAY_BYTES / largest / per_question), 1)),
	    largest + sizeof(Datum)};
}

/* A notice may carry any SQLSTATE, and only a copy of the message tells its level. */
static bool
is_reporting_an_error(void)
{
	ErrorData *message = CopyErrorData();
	bool is_error = message->elevel >= ERROR;

	FreeErrorData(message);
	return is_error;
}

/*
 * Output functions read the catalogs and need stack and memory, and an error from one would replace
 * the real one. Lesser messages can come in the middle of a wait for a lock; interrupts are held
 * under a buffer lock, during an abort, and while the pair is being described.
 */
static bool
may_describe(const Comparator *comparator)
{
	return geterrcode() != ERRCODE_OUT_OF_MEMORY && INTERRUPTS_CAN_BE_PROCESSED() &&
	       !stack_is_too_deep() && is_reporting_an_error() &&
	       SearchSysCacheExists1(TYPEOID, ObjectIdGetDatum(comparator->type.oid));
}

static char *
describe_question(const Comparator *comparator, const RsQuestion *question)
{
	StringInfoData text;

	initStringInfo(&text);
	appendStringInfoString(&text, comparator->takes_lists ? "ordering " : "comparing ");
	for (int32 at = 0; at < question->size; at++)
		appendStringInfo(&text, "%s%s",
		                 at == 0                   ? ""
		                 : comparator->takes_lists ? ", "
		                                           : " with ",
		                 value_describe(&comparator->type, comparator->shown[question->items[at]]));
	return text.data;
}

static void
name_the_question(void *argument)
{
	Comparator *comparator = argument;
	MemoryContext previous = MemoryContextSwitchTo(comparator->scratch);

	if (comparator->count_at_issue > 1)
		errcontext("comparator %s, %s %d %ss", comparator->name,
		           comparator->takes_lists ? "ordering" : "comparing", comparator->count_at_issue,
		           comparator->subject);
	else if (!may_describe(comparator))
		errcontext("comparator %s", comparator->name);
	else
	{
		char *question;

		HOLD_INTERRUPTS();
		question = describe_question(comparator, comparator->first_at_issue);
		RESUME_INTERRUPTS();
		errcontext("comparator %s, %s", comparator->name, question);
	}
	MemoryContextSwitchTo(previous);
}

static void
set_at_issue(Comparator *comparator, const RsQuestion *first, int32 count)
{
	comparator->first_at_issue = first;
	comparator->count_at_issue = count;
}

/* What is wrong with an answer. It is raised later, so that the answers behind it are heard. */
typedef struct Fault
{
	int code; /* 0: none */
	const char *what;
	const char *hint;
	const RsQuestion *question; /* NULL if the answer is about none */
} Fault;

static void
raise_fault(Comparator *comparator, Fault fault)
{
	if (fault.question != NULL)
		set_at_issue(comparator, fault.question, 1);
	ereport(ERROR,
	        (errcode(fault.code), errmsg("comparator %s returned %s", comparator->name, fault.what),
	         errhint("%s", fault.hint)));
}

static Fault
take_answer(const Comparator *comparator, NullableDatum answer, RsQuestion *question)
{
	Oid type = comparator->result_type;
	MemoryContext previous;
	double number;

	if (answer.isnull || type == BOOLOID)
	{
		question->chance = answer.isnull ? RS_NO_ANSWER : DatumGetBool(answer.value);
		return (Fault){0};
	}
	previous = MemoryContextSwitchTo(comparator->scratch);
	number = value_as_double(type, answer.value);
	MemoryContextSwitchTo(previous);
	if (type_is_integer(type))
		number = number == 0 ? 0.5 : number < 0;
	if (!(number >= 0 && number <= 1))
		return (Fault){
		    ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE,
		    psprintf("%s, which is not a probability", float8out_internal(number)),
		    psprintf("Return the probability, from 0 to 1, that the first item comes first.%s",
		             comparator->rows != NULL
		                 ? ""
		                 : " For a negative, zero or positive result, return an integer type."),
		    question};
	question->chance = number;
	return (Fault){0};
}

static Fault
take_order(const Comparator *comparator, NullableDatum answer, int32 start, RsQuestion *question)
{
	MemoryContext previous = MemoryContextSwitchTo(comparator->scratch);
	const char *fault = take_best_first(answer, start, question);

	MemoryContextSwitchTo(previous);
	if (fault == NULL)
		return (Fault){0};
	return (Fault){ERRCODE_ARRAY_SUBSCRIPT_ERROR, pstrdup(fault),
	               "Return subscripts into the array of items, best first, and each at most once.",
	               question};
}

/* Nothing keeps a function from being dropped, by another session or by itself. */
static void
require_existence(const Comparator *comparator)
{
	if (comparator->function >= FirstNormalObjectId &&
	    !SearchSysCacheExists1(PROCOID, ObjectIdGetDatum(comparator->function)))
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_FUNCTION),
		                errmsg("comparator %s was dropped while in use", comparator->name),
		                errhint("CREATE OR REPLACE FUNCTION changes it without dropping it.")));
}

static Fault
take_row(const Comparator *comparator, AnswerRow row, RsQuestion *questions, int32 count)
{
	int64 number = DatumGetInt64(row.number.value);
	const char *subject = comparator->subject;

	if (row.number.isnull)
		return (Fault){ERRCODE_NULL_VALUE_NOT_ALLOWED, psprintf("a row whose %s is NULL", subject),
		               comparator->takes_lists
		                   ? "Give the number of the list, from 1. Only best_first may be NULL."
		                   : "Give the subscript of the pair, from 1. Only a_wins may be NULL.",
		               NULL};
	if (number < 1 || number > count)
		return (Fault){ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE,
		               psprintf("%s %lld of a batch of %d", subject, (long long) number, count),
		               comparator->takes_lists
		                   ? "Give the number that the list has in the second argument."
		                   : "Give the subscript of the pair in the arrays, from 1.",
		               NULL};
	if (questions[number - 1].chance != RS_PASSED_OVER)
		return (Fault){ERRCODE_CARDINALITY_VIOLATION,
		               psprintf("%s %lld twice", subject, (long long) number),
		               psprintf("Return at most one row for each %s.", subject), NULL};
	if (comparator->takes_lists)
		return take_order(comparator, row.answer,
		                  comparator_rows_start_of(comparator->rows, (int32) number - 1),
		                  &questions[number - 1]);
	return take_answer(comparator, row.answer, &questions[number - 1]);
}

/*
 * A comparator that counts from 0 has each row taken for the wrong pair. So after a pair 0, answers
 * go to a copy of the questions, and count only once the last pair shows that it counts from 1.
 */
static RsQuestion *
set_aside(RsQuestion *questions, int32 count)
{
	RsQuestion *copy =
	    memcpy(palloc(count * sizeof(RsQuestion)), questions, count * sizeof(RsQuestion));

	for (int32 at = 0; at < count; at++)
		questions[at].chance = RS_PASSED_OVER;
	return copy;
}

/* A judge may miss a batch, but one that has never answered is more likely to be miswritten. */
static void
note_empty_batch(const Comparator *comparator, BackendHost *host)
{
	if (!host->has_had_answer && ++host->empty_batches >= RS_MAX_TRIES)
		ereport(
		    ERROR,
		    (errcode(ERRCODE_NO_DATA_FOUND),
		     errmsg("comparator %s returned no row", comparator->name),
		     errhint(
		         "Return a row for each %s. Give a NULL %s for a %s that cannot be answered, and it is not asked again.",
		         comparator->subject, comparator->takes_lists ? "best_first" : "a_wins",
		         comparator->subject)));
}

static void
ask_batch(Comparator *comparator, BackendHost *host, RsQuestion *questions, int32 count)
{
	ErrorContextCallback *context = error_context_stack;
	Handover handover = handover_begin(host);
	RsQuestion *taken = questions;
	Fault first_fault = {0};
	int32 received = 0;
	AnswerRow row;

	comparator_rows_begin(comparator->rows, comparator->shown, questions, count);
	/* Once it has returned twice as many rows as it should, it may never end. */
	while (received <= 2 * count && comparator_rows_next(comparator->rows, &row))
	{
		Fault fault = take_row(comparator, row, taken, count);
		bool has_last = taken[count - 1].chance != RS_PASSED_OVER;

		if (taken == questions && !has_last && !row.number.isnull &&
		    DatumGetInt64(row.number.value) == 0)
			taken = set_aside(questions, count);
		else if (taken != questions && has_last)
			taken = memcpy(questions, taken, count * sizeof(RsQuestion));
		if (first_fault.code == 0)
			first_fault = fault;
		if (fault.code != 0 && !host->keeps_answers)
			break;
		host->calls += ++received <= count;
		host->has_had_answer = true;
		if (handover_may_stop(&handover))
		{
			/* A progress notice is not about any pair. */
			error_context_stack = context->previous;
			backend_host_poll(host);
			error_context_stack = context;
		}
	}
	handover_end(&handover);
	if (first_fault.code != 0)
		raise_fault(comparator, first_fault);
	if (received == 0)
		note_empty_batch(comparator, host);
	host->calls += count - received;
}

static Fault
ask_one(Comparator *comparator, RsQuestion *question)
{
	const Datum *shown = comparator->shown;
	MemoryContext previous;
	ListArguments list;
	Fault fault;

	if (!comparator->takes_lists)
		return take_answer(
		    comparator,
		    formula_run(&comparator->formula, shown[question->items[0]], shown[question->items[1]]),
		    question);
	previous = scratch_begin();
	list = list_arguments(&comparator->type, shown, question, 1);
	fault = take_order(comparator, formula_run(&comparator->formula, list.items, 0), 0, question);
	/* The text of a fault is in this memory, and the error will free it. */
	if (fault.code == 0)
		scratch_end(previous);
	return fault;
}

void
comparator_ask(Comparator *comparator, BackendHost *host, const Datum *shown, RsQuestion *questions,
               int32 count)
{
	ErrorContextCallback context = {
	    .previous = error_context_stack, .callback = name_the_question, .arg = comparator};

	Assert(count == 1 || (count > 1 && comparator_takes_batches(comparator)));
	backend_host_before_call(host);
	check_stack_depth();
	require_existence(comparator);
	comparator->shown = shown;
	set_at_issue(comparator, questions, count);
	error_context_stack = &context;
	if (comparator_takes_batches(comparator))
		ask_batch(comparator, host, questions, count);
	else
	{
		Fault fault = ask_one(comparator, questions);

		if (fault.code != 0)
			raise_fault(comparator, fault);
		host->calls++;
	}
	error_context_stack = context.previous;
}
