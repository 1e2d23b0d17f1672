/* Checks and unpacks the arrays of a row of lists. */
#include "postgres.h"

#include "utils/array.h"

#include "input/list_rows.h"

typedef struct Unpacked
{
	Datum *values;
	bool *nulls;
	int count;
} Unpacked;

static void
refuse_row(const ListRow *row, int code, const char *fault, const char *hint)
{
	ereport(ERROR,
	        (errcode(code),
	         errmsg("a list in judgments relation \"%s\" %s", row->layout->name, fault),
	         errdetail("Its items are %s.", value_describe(&row->layout->items.type, row->array)),
	         errhint("%s", hint)));
}

static Unpacked
unpack(const ListRow *row, Datum value, const ValueType *type)
{
	ArrayType *array = DatumGetArrayTypeP(value);
	int count = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
	Unpacked unpacked;

	if (count > RS_MAX_LIST_SIZE)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		                errmsg("a list in judgments relation \"%s\" has %d entries",
		                       row->layout->name, count),
		                errhint("A list holds up to %d. Cut it into shorter ones that overlap.",
		                        RS_MAX_LIST_SIZE)));
	if (ARR_NDIM(array) > 1)
		refuse_row(row, ERRCODE_ARRAY_SUBSCRIPT_ERROR, "has more than one dimension",
		           "Give each list a row of its own.");
	deconstruct_array(array, type->oid, type->length, type->by_value, type->alignment,
	                  &unpacked.values, &unpacked.nulls, &unpacked.count);
	return unpacked;
}

static double
place_at(const ListRow *row, Unpacked places, int at)
{
	double place;

	if (!row->layout->has_sides)
		return at;
	if (places.count == 0 || places.nulls[at])
		return RS_UNPLACED;
	place = value_as_double(row->layout->place_type.base, places.values[at]);
	if (!isfinite(place))
		refuse_row(row, ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE, "has a place that is not finite",
		           "A place is a number, or NULL for an item that is behind all the others.");
	return place;
}

ListRow
list_row_read(const JudgmentsLayout *layout, const Cast *to_match, const ValueType *match,
              Datum items, NullableDatum places)
{
	ListRow row = {.layout = layout, .array = items};
	Unpacked shown = unpack(&row, items, &layout->a.type);
	Unpacked given = {0};

	if (!places.isnull)
	{
		given = unpack(&row, places.value, &layout->place_type);
		if (given.count != shown.count)
			refuse_row(&row, ERRCODE_ARRAY_SUBSCRIPT_ERROR,
			           psprintf("has %d items and %d places", shown.count, given.count),
			           "Give one place for each item. It may be NULL.");
	}
	row.items = shown.values;
	row.places = palloc(shown.count * sizeof(double));
	for (int at = 0; at < shown.count; at++)
	{
		if (shown.nulls[at])
			continue;
		row.places[row.size] = place_at(&row, given, at);
		/* The result of a cast lasts only until the next. */
		row.items[row.size++] = to_match->state == NULL
		                            ? shown.values[at]
		                            : value_copy(match, cast_apply(to_match, shown.values[at]));
	}
	return row;
}

RsList
list_row_numbered(const ListRow *row, int32 *numbers)
{
	double *places = palloc(row->size * sizeof(double));
	int32 size = 0;

	for (int32 at = 0; at < row->size; at++)
	{
		if (numbers[at] < 0)
			continue;
		for (int32 earlier = 0; earlier < size; earlier++)
			if (numbers[earlier] == numbers[at])
				refuse_row(row, ERRCODE_CARDINALITY_VIOLATION, "names an item twice",
				           "Keep only its best place.");
		places[size] = row->places[at];
		numbers[size++] = numbers[at];
	}
	return (RsList){numbers, places, size};
}
