/* Checks what a comparator returns, and turns it into chances and places. */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/float.h"
#include "utils/memutils.h"

#include "input/comparator_answers.h"

static void
note_fault(Answers *answers, const RsQuestion *question, int code, const char *what,
           const char *hint)
{
	MemoryContext memory = MemoryContextGetParent(answers->scratch);

	if (answers->fault.code == 0)
		answers->fault = (Fault){code, MemoryContextStrdup(memory, what),
		                         MemoryContextStrdup(memory, hint), question};
}

static void
take_number(Answers *answers, Datum answer, RsQuestion *question)
{
	double number = value_as_double(answers->type, answer);

	if (type_is_integer(answers->type))
		question->chance = number == 0 ? 0.5 : number < 0;
	else if (number >= 0 && number <= 1)
		question->chance = number;
	else
		note_fault(
		    answers, question, ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE,
		    psprintf("%s, which is not a probability", float8out_internal(number)),
		    psprintf("Return the probability, from 0 to 1, that the first item comes first.%s",
		             answers->signature->takes_batches
		                 ? ""
		                 : " For a negative, zero or positive result, return an integer type."));
}

/* Whether it was in the first half. For one in the very middle, the item numbers toss a coin. */
static bool
is_shown_early(const RsQuestion *question, int32 position)
{
	return 2 * position + (question->items[0] < question->items[1]) < question->size;
}

/* Sets the answer from an array of subscripts, best first, or else returns what is wrong. */
static const char *
read_order(ArrayType *best_first, int32 start, RsQuestion *question)
{
	int32 places[RS_MAX_QUESTION_SIZE] = {0};
	int32 placed = 0;
	double chance = RS_NO_ANSWER;
	ArrayIterator subscripts = array_create_iterator(best_first, 0, NULL);
	NullableDatum next;

	while (array_iterate(subscripts, &next.value, &next.isnull))
	{
		double position =
		    next.isnull ? -1 : value_as_double(ARR_ELEMTYPE(best_first), next.value) - start - 1;

		if (position < 0 || position >= question->size)
			return psprintf("but the list has the subscripts %d to %d", start + 1,
			                start + question->size);
		if (places[(int32) position] != 0)
			return "which repeats a subscript";
		places[(int32) position] = ++placed;
		if (placed == 1)
			chance = is_shown_early(question, (int32) position);
	}
	memcpy(rs_places_of(question), places, question->size * sizeof(int32));
	question->chance = chance;
	return NULL;
}

static void
take_order(Answers *answers, NullableDatum answer, int32 start, RsQuestion *question)
{
	const char *defect = read_order(answer.isnull ? construct_empty_array(INT4OID)
	                                              : DatumGetArrayTypeP(answer.value),
	                                start, question);
	ValueType type;

	if (defect == NULL)
		return;
	type = value_type(answers->type, InvalidOid);
	note_fault(answers, question, ERRCODE_ARRAY_SUBSCRIPT_ERROR,
	           psprintf("%s, %s", value_describe(&type, answer.value), defect),
	           "Return subscripts into the array of items, best first, and each at most once.");
}

void
take_answer(Answers *answers, NullableDatum answer, int32 start, RsQuestion *question)
{
	MemoryContext previous = MemoryContextSwitchTo(answers->scratch);

	if (answers->signature->takes_lists)
		take_order(answers, answer, start, question);
	else if (answer.isnull || answers->type == BOOLOID)
		question->chance = answer.isnull ? RS_NO_ANSWER : DatumGetBool(answer.value);
	else
		take_number(answers, answer.value, question);
	MemoryContextSwitchTo(previous);
}

void
take_row(Answers *answers, AnswerRow row, const int32 *starts, RsQuestion *questions, int32 count)
{
	const Wording *words = answers->signature->words;

	if (!row.has_number)
		note_fault(answers, NULL, ERRCODE_NULL_VALUE_NOT_ALLOWED,
		           psprintf("a row whose %s is NULL", words->question),
		           psprintf("%s Only %s may be NULL.", words->numbering_hint, words->answer));
	else if (row.number < 1 || row.number > count)
		note_fault(
		    answers, NULL, ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE,
		    psprintf("%s %lld of a batch of %d", words->question, (long long) row.number, count),
		    words->numbering_hint);
	else if (questions[row.number - 1].chance != RS_PASSED_OVER)
		note_fault(answers, NULL, ERRCODE_CARDINALITY_VIOLATION,
		           psprintf("%s %lld twice", words->question, (long long) row.number),
		           psprintf("Return at most one row for each %s.", words->question));
	else
		take_answer(answers, row.answer, starts != NULL ? starts[row.number - 1] : 0,
		            &questions[row.number - 1]);
}
