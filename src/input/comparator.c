/*
 * Calls a user's comparator. It runs as an executor expression, which gives it the casts,
 * collation, polymorphism and NULL handling of a call written in SQL.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/syscache.h"
#include "utils/timestamp.h"

#include "core/judgments/judge.h"
#include "input/comparator.h"
#include "input/handover.h"
#include "server/cached_plans.h"
#include "server/client_text.h"
#include "server/rights.h"
#include "server/settings.h"

/* Large items go in smaller batches, so that their arrays stay well below the server's 1 GB. */
#define LARGEST_ARRAY_BYTES ((Size) 128 * 1024 * 1024)

Comparator *
comparator_create(Oid function, const ValueType *type, ComparatorContext context)
{
	Signature signature = comparator_signature(function, OidIsValid(context.type));
	FuncExpr *call = comparator_expression(signature, type, context);
	Oid result = getBaseType(call->funcresulttype);
	Comparator *comparator = palloc0(sizeof(Comparator));
	const ExprContext *runs_in;

	if (!signature.takes_batches && !signature.takes_lists && result != BOOLOID &&
	    !type_is_number(result))
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
		                errmsg("comparator %s returns type %s", format_procedure(function),
		                       format_type_be(call->funcresulttype)),
		                errhint(SIGNATURE_HINT)));
	require_right_to_call(function);
	comparator->signature = signature;
	comparator->name = make_fit_for_client(format_procedure(function));
	comparator->type = *type;
	if (signature.takes_batches)
		comparator->rows = comparator_rows(&signature, call);
	else
		comparator->formula = formula_compile((Node *) call);
	runs_in = signature.takes_batches ? comparator->rows.context : comparator->formula.context;
	comparator->answers = (Answers){&comparator->signature,
	                                signature.takes_batches ? comparator->rows.answer.base : result,
	                                runs_in->ecxt_per_tuple_memory,
	                                {0}};
	return comparator;
}

void
require_pair_comparator(const Comparator *comparator, const char *what)
{
	if (comparator->signature.takes_lists)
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
 * Describing an item runs its output function, which reads the catalogs and needs stack and memory.
 * An error from it would replace the real one. A notice may be sent in the middle of a wait for a
 * lock, so only errors qualify. Nor is it safe while interrupts are held: under a buffer lock,
 * during an abort, or within another description.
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

	HOLD_INTERRUPTS();
	initStringInfo(&text);
	for (int32 at = 0; at < question->size; at++)
		appendStringInfo(&text, "%s%s", at > 0 ? comparator->signature.words->separator : "",
		                 value_describe(&comparator->type, comparator->shown[question->items[at]]));
	RESUME_INTERRUPTS();
	return text.data;
}

static void
name_the_question(void *argument)
{
	const Comparator *comparator = argument;
	const Wording *words = comparator->signature.words;
	MemoryContext previous = MemoryContextSwitchTo(comparator->answers.scratch);

	if (comparator->count > 1)
		errcontext("comparator %s, %s %d %ss", comparator->name, words->activity, comparator->count,
		           words->question);
	else if (may_describe(comparator))
		errcontext("comparator %s, %s %s", comparator->name, words->activity,
		           describe_question(comparator, comparator->questions));
	else
		errcontext("comparator %s", comparator->name);
	MemoryContextSwitchTo(previous);
}

static void
raise_fault(Comparator *comparator)
{
	const Fault *fault = &comparator->answers.fault;

	if (fault->question != NULL)
	{
		comparator->questions = fault->question;
		comparator->count = 1;
	}
	ereport(ERROR, (errcode(fault->code),
	                errmsg("comparator %s returned %s", comparator->name, fault->what),
	                errhint("%s", fault->hint)));
}

/* Nothing keeps a function from being dropped, by another session or by itself. */
static void
require_existence(Comparator *comparator)
{
	comparator->last_seen = function_changes;
	if (!SearchSysCacheExists1(PROCOID, ObjectIdGetDatum(comparator->signature.function)))
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_FUNCTION),
		                errmsg("comparator %s was dropped while in use", comparator->name),
		                errhint("CREATE OR REPLACE FUNCTION changes it without dropping it.")));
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
	const Wording *words = comparator->signature.words;

	if (!host->has_had_answer && ++host->empty_batches >= RS_MAX_TRIES)
		ereport(
		    ERROR,
		    (errcode(ERRCODE_NO_DATA_FOUND),
		     errmsg("comparator %s returned no row", comparator->name),
		     errhint(
		         "Return a row for each %s. Give a NULL %s for a %s that cannot be answered, and it is not asked again.",
		         words->question, words->answer, words->question)));
}

static void
ask_batch(Comparator *comparator, BackendHost *host, RsQuestion *questions, int32 count)
{
	ErrorContextCallback *context = error_context_stack;
	Handover handover = handover_begin(host);
	RsQuestion *taken = questions;
	int32 received = 0;
	AnswerRow row;

	comparator_rows_begin(&comparator->rows, &comparator->type, comparator->shown, questions, count,
	                      comparator->signature.takes_lists);
	/* A comparator that has returned twice as many rows as it should may never stop. */
	while (received <= 2 * count && comparator_rows_next(&comparator->rows, &row))
	{
		bool has_last;

		take_row(&comparator->answers, row, comparator->rows.list_starts, taken, count);
		has_last = taken[count - 1].chance != RS_PASSED_OVER;
		if (taken == questions && !has_last && row.has_number && row.number == 0)
			taken = set_aside(questions, count);
		else if (taken != questions && has_last)
			taken = memcpy(questions, taken, count * sizeof(RsQuestion));
		if (comparator->answers.fault.code != 0 && !host->keeps_answers)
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
	if (received == 0 && comparator->answers.fault.code == 0)
		note_empty_batch(comparator, host);
	host->calls += Max(count - received, 0);
}

static void
ask_one(Comparator *comparator, BackendHost *host, RsQuestion *question)
{
	const Datum *shown = comparator->shown;
	bool is_list = comparator->signature.takes_lists;
	Datum first = is_list ? value_array(&comparator->type, shown, question->items, question->size)
	                      : shown[question->items[0]];

	take_answer(&comparator->answers,
	            formula_run(&comparator->formula, first, shown[question->items[1]]), 0, question);
	if (is_list)
		pfree(DatumGetPointer(first));
	host->calls++;
}

void
comparator_ask(Comparator *comparator, BackendHost *host, const Datum *shown, RsQuestion *questions,
               int32 count)
{
	ErrorContextCallback context = {error_context_stack, name_the_question, comparator};

	Assert(count == 1 || (count > 1 && comparator->signature.takes_batches));
	/* In a large job the items are seldom in the cache. They can be fetched during the checks. */
	RS_PREFETCH(&shown[questions->items[0]]);
	RS_PREFETCH(&shown[questions->items[1]]);
	if (host->first_call == 0)
		host->first_call = GetCurrentTimestamp();
	backend_host_poll(host);
	check_stack_depth();
	if (comparator->last_seen != function_changes)
		require_existence(comparator);
	comparator->shown = shown;
	comparator->questions = questions;
	comparator->count = count;
	comparator->answers.fault.code = 0;
	error_context_stack = &context;
	if (comparator->signature.takes_batches)
		ask_batch(comparator, host, questions, count);
	else
		ask_one(comparator, host, questions);
	if (comparator->answers.fault.code != 0)
		raise_fault(comparator);
	error_context_stack = context.previous;
}
