/* Between questions about lists and the arrays in which a comparator takes and answers them. */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/lsyscache.h"

#include "input/comparator_lists.h"

ListArguments
list_arguments(const ValueType *type, const Datum *shown, const RsQuestion *questions, int32 count)
{
	int32 *starts = palloc(count * sizeof(int32));
	int32 total = 0;
	Datum *items;
	Datum *lists;

	for (int32 list = 0; list < count; list++)
	{
		starts[list] = total;
		total += questions[list].size;
	}
	items = palloc(total * sizeof(Datum));
	lists = palloc(total * sizeof(Datum));
	for (int32 list = 0; list < count; list++)
		for (int32 at = 0; at < questions[list].size; at++)
		{
			items[starts[list] + at] = shown[questions[list].items[at]];
			lists[starts[list] + at] = Int32GetDatum(list + 1);
		}
	return (ListArguments){
	    PointerGetDatum(construct_array(items, total, type->oid, type->length, type->by_value,
	                                    type->alignment)),
	    PointerGetDatum(construct_array(lists, total, INT4OID, sizeof(int32), true, TYPALIGN_INT)),
	    starts};
}

static const char *
describe_fault(ArrayType *answer, const char *fault)
{
	ValueType type = value_type(get_array_type(ARR_ELEMTYPE(answer)), InvalidOid);

	return psprintf("%s, %s", value_describe(&type, PointerGetDatum(answer)), fault);
}

/* Whether it was in the first half. For one in the very middle, the item numbers toss a coin. */
static bool
is_shown_early(const RsQuestion *question, int32 position)
{
	return 2 * position + (question->items[0] < question->items[1]) < question->size;
}

const char *
take_best_first(NullableDatum answer, int32 start, RsQuestion *question)
{
	int32 places[RS_MAX_QUESTION_SIZE] = {0};
	int32 placed = 0;
	double chance = RS_NO_ANSWER;
	ArrayType *array =
	    answer.isnull ? construct_empty_array(INT4OID) : DatumGetArrayTypeP(answer.value);
	ArrayIterator subscripts = array_create_iterator(array, 0, NULL);
	NullableDatum next;

	while (array_iterate(subscripts, &next.value, &next.isnull))
	{
		double position =
		    next.isnull ? -1 : value_as_double(ARR_ELEMTYPE(array), next.value) - start - 1;

		if (position < 0 || position >= question->size)
			return describe_fault(array, psprintf("but the list has the subscripts %d to %d",
			                                      start + 1, start + question->size));
		if (places[(int32) position] != 0)
			return describe_fault(array, "which repeats a subscript");
		places[(int32) position] = ++placed;
		if (placed == 1)
			chance = is_shown_early(question, (int32) position);
	}
	memcpy(rs_places_of(question), places, question->size * sizeof(int32));
	question->chance = chance;
	return NULL;
}
