/* From the elements of an array or the rows of a relation to the core's item numbers. */
#include "postgres.h"

#include "catalog/pg_collation.h"
#include "nodes/nodeFuncs.h"
#include "utils/arrayaccess.h"
#include "utils/lsyscache.h"

#include "core/base/keyed_sort.h"
#include "core/base/random.h"
#include "core/judgments/job.h"
#include "input/items.h"
#include "server/value_image.h"

Oid
collation_of_arguments(FunctionCallInfo fcinfo, int first, int last)
{
	const Node *call = fcinfo->flinfo->fn_expr;
	Oid chosen = InvalidOid;

	if (call == NULL || !IsA(call, FuncExpr))
		return PG_GET_COLLATION();
	for (int at = first; at <= last; at++)
	{
		Oid collation = exprCollation(list_nth(((const FuncExpr *) call)->args, at));

		/* The call's collation is the parser's choice among these, unless an option won. */
		if (OidIsValid(collation) && collation == PG_GET_COLLATION())
			return collation;
		if (!OidIsValid(chosen) || chosen == DEFAULT_COLLATION_OID)
			chosen = collation;
	}
	return chosen;
}

ValueType
element_type_of_argument(FunctionCallInfo fcinfo, int argument)
{
	Oid array_type = get_fn_expr_argtype(fcinfo->flinfo, argument);
	Oid element_type = get_base_element_type(array_type);

	/* As for some columns of pg_stats, which are declared anyarray. */
	if (!OidIsValid(element_type))
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
		                errmsg("could not determine the type of the items"),
		                errhint("Cast the array to a specific type, such as integer[].")));
	return value_type(element_type, collation_of_arguments(fcinfo, argument, argument));
}

Elements
elements_of_array(BackendHost *host, NullableDatum array, const ValueType *type)
{
	Elements elements = {.type = *type, .key_type = *type};
	AnyArrayType *flat;
	array_iter cursor;

	if (array.isnull)
		return elements;
	/* A flat array holds no toasted element. */
	flat = (AnyArrayType *) DatumGetArrayTypeP(array.value);
	elements.count = ArrayGetNItems(AARR_NDIM(flat), AARR_DIMS(flat));
	elements.values = RS_NEW(&host->core, NullableDatum, elements.count);
	elements.keys = elements.values;
	array_iter_setup(&cursor, flat);
	for (int32 at = 0; at < elements.count; at++)
	{
		NullableDatum *element = &elements.values[at];

		element->value = array_iter_next(&cursor, &element->isnull, at, type->length,
		                                 type->by_value, type->alignment);
		backend_host_read_row(host, at + 1, 0);
	}
	return elements;
}

typedef struct RowReader
{
	BackendHost *host;
	Elements elements;
	bool separate_keys;
	bool has_groups; /* their numbers are the last field */
	int32 capacity;
	double expected_rows;
} RowReader;

static NullableDatum
copy_of_column(const TupleTableSlot *row, int column, const ValueType *type)
{
	if (row->tts_isnull[column])
		return (NullableDatum){.isnull = true};
	return (NullableDatum){.value = value_copy(type, row->tts_values[column])};
}

static void
keep_row(void *context, const TupleTableSlot *row)
{
	RowReader *reader = context;
	Elements *elements = &reader->elements;
	RsHost *host = &reader->host->core;
	MemoryContext previous = MemoryContextSwitchTo(reader->host->memory);

	if (elements->count == 0)
	{
		require_type_of_field(row, 0, &elements->type);
		if (reader->separate_keys)
			require_type_of_field(row, 1, &elements->key_type);
	}
	if (elements->count == reader->capacity)
	{
		require_room_for_item(elements->count);
		reader->capacity = Min(reader->capacity + reader->capacity / 2 + 16, RS_MAX_ITEMS);
		elements->values = RS_RESIZE(host, elements->values, NullableDatum, reader->capacity);
		elements->keys = reader->separate_keys
		                     ? RS_RESIZE(host, elements->keys, NullableDatum, reader->capacity)
		                     : elements->values;
		if (reader->has_groups)
			elements->groups = RS_RESIZE(host, elements->groups, int32, reader->capacity);
	}
	elements->values[elements->count] = copy_of_column(row, 0, &elements->type);
	if (reader->separate_keys)
		elements->keys[elements->count] = copy_of_column(row, 1, &elements->key_type);
	if (reader->has_groups)
		elements->groups[elements->count] =
		    (int32) DatumGetInt64(row->tts_values[1 + reader->separate_keys]) - 1;
	elements->count++;
	MemoryContextSwitchTo(previous);
	backend_host_read_row(reader->host, elements->count, reader->expected_rows);
}

Elements
elements_of_relation(BackendHost *host, Oid relation, const Column *key, const Column *group,
                     bool whole_rows)
{
	char *name = relation_lock(relation);
	bool has_key = key->number != InvalidAttrNumber;
	RowReader reader = {.host = host,
	                    .separate_keys = whole_rows && has_key,
	                    .has_groups = group->number != InvalidAttrNumber,
	                    .expected_rows = relation_expected_rows(relation)};
	/* A bare "r" could be a column, and a bare "r.*" would be spread into columns. */
	const char *fields = whole_rows ? "COALESCE(r.*)" : key->sql;

	reader.elements.type =
	    whole_rows ? value_type(get_rel_type_id(relation), InvalidOid) : key->type;
	reader.elements.key_type = has_key ? key->type : reader.elements.type;
	if (reader.separate_keys)
		fields = psprintf("%s, %s", fields, key->sql);
	if (reader.has_groups)
		fields = psprintf("%s, pg_catalog.dense_rank() OVER (ORDER BY r.%s)", fields, group->sql);
	visit_rows(psprintf("SELECT %s FROM %s r", fields, name), NULL, keep_row, &reader);
	return reader.elements;
}

/* Fills items->keys, and returns each element's number in it, or NOT_IN_SET. */
static int32 *
gather_keys(BackendHost *host, Items *items, const ValueType *match)
{
	const Elements *elements = &items->elements;
	Cast cast = match != NULL ? cast_between(&elements->key_type, match) : NO_CAST;
	int32 *numbers = RS_NEW(&host->core, int32, elements->count);
	MemoryContext previous;

	items->keys = match != NULL ? value_set_create(host, match, SAME_IF_EQUAL)
	                            : value_set_create(host, &elements->key_type, SAME_IF_IDENTICAL);
	if (cast.state == NULL)
		value_set_borrow_values(items->keys);
	previous = scratch_begin();
	for (int32 at = 0; at < elements->count; at++)
	{
		NullableDatum key = elements->keys[at];

		numbers[at] =
		    key.isnull ? NOT_IN_SET : value_set_add(items->keys, cast_apply(&cast, key.value));
		backend_host_read_row(host, at + 1, 0);
		scratch_next(host);
	}
	scratch_end(previous);
	items->count = value_set_count(items->keys);
	return numbers;
}

int32 *
numbers_in_order(RsHost *host, int32 count)
{
	int32 *numbers = RS_NEW(host, int32, count);

	for (int32 number = 0; number < count; number++)
	{
		numbers[number] = number;
		rs_tick(host, 1);
	}
	return numbers;
}

/* Renumbers the items so that those of a group are together, and still shuffled within it. */
static void
number_by_group(RsHost *host, Items *items, const int32 *key_numbers)
{
	const Elements *elements = &items->elements;
	RsKeyed *order = RS_NEW(host, RsKeyed, items->count);

	for (int32 at = 0; at < elements->count; at++)
	{
		int32 key = key_numbers[at];

		if (key != NOT_IN_SET)
			order[key] = (RsKeyed){elements->groups[at] +
			                           (double) items->item_of_key[key] / (2.0 * items->count),
			                       key};
		rs_tick(host, 1);
	}
	rs_sort_keyed(host, order, items->count);
	items->group_starts = RS_NEW(host, int32, items->count + 1);
	items->group_of_key = RS_NEW(host, int32, items->count);
	for (int32 item = 0; item < items->count; item++)
	{
		if (item == 0 || (int32) order[item].key != (int32) order[item - 1].key)
			items->group_starts[items->group_count++] = item;
		items->item_of_key[order[item].item] = item;
		items->group_of_key[order[item].item] = items->group_count - 1;
		rs_tick(host, 1);
	}
	items->group_starts[items->group_count] = items->count;
	rs_release(host, order);
}

/*
 * A counting sort of the elements by item, with the keyless ones as one more item at the end. It
 * turns `numbers`, which are by element, from those of keys into those of items.
 */
static void
group_members(RsHost *host, Items *items, int32 *numbers)
{
	items->starts = RS_NEW_ZEROED(host, int32, items->count + 2);
	items->members = RS_NEW(host, int32, items->elements.count);
	for (int32 at = 0; at < items->elements.count; at++)
	{
		numbers[at] = numbers[at] == NOT_IN_SET ? items->count : items->item_of_key[numbers[at]];
		items->starts[numbers[at]]++;
		rs_tick(host, 2);
	}
	for (int32 item = 0; item <= items->count; item++)
		items->starts[item + 1] += items->starts[item];
	for (int32 at = items->elements.count - 1; at >= 0; at--)
	{
		items->members[--items->starts[numbers[at]]] = at;
		rs_tick(host, 2);
	}
}

/* Elements with one key may differ otherwise. Their order must not depend on the input's. */
static void
shuffle_members(BackendHost *host, const Elements *elements, int32 *members, int32 count,
                uint64 seed)
{
	RsKeyed *order = RS_NEW(&host->core, RsKeyed, count);
	MemoryContext previous = scratch_begin();

	for (int32 at = 0; at < count; at++)
	{
		NullableDatum element = elements->values[members[at]];
		uint64 hash = element.isnull ? 0 : image_hash(&elements->type, element.value);

		order[at] = (RsKeyed){rs_fraction_of(rs_hash_pair(seed, hash, 0)), members[at]};
		scratch_next(host);
	}
	scratch_end(previous);
	rs_sort_keyed(&host->core, order, count);
	for (int32 at = 0; at < count; at++)
		members[at] = order[at].item;
	rs_release(&host->core, order);
}

Items
items_create(BackendHost *host, const Elements *elements, const ValueType *match,
             Numbering numbering)
{
	Items items = {.elements = *elements};
	int32 *key_numbers = gather_keys(host, &items, match);

	items.item_of_key = numbering.in_input_order ? numbers_in_order(&host->core, items.count)
	                                             : value_set_shuffle(items.keys, numbering.seed);
	if (elements->groups != NULL)
		number_by_group(&host->core, &items, key_numbers);
	group_members(&host->core, &items, key_numbers);
	rs_release(&host->core, key_numbers);
	for (int32 item = 0; item <= items.count && !numbering.in_input_order; item++)
	{
		int32 members = items.starts[item + 1] - items.starts[item];

		if (members > 1)
			shuffle_members(host, elements, items.members + items.starts[item], members,
			                numbering.seed);
		rs_tick(&host->core, 1);
	}
	return items;
}

Items
items_of_set(BackendHost *host, ValueSet *keys, const ValueType *type, uint64 seed)
{
	int32 count = value_set_count(keys);
	NullableDatum *values = RS_NEW(&host->core, NullableDatum, count);
	Items items = {
	    .elements = {*type, *type, values, values, count, NULL},
	    .count = count,
	    .keys = keys,
	    .item_of_key = value_set_shuffle(keys, seed),
	    .members = numbers_in_order(&host->core, count + 2),
	};

	/* Item i is element i alone, and no element lacks a key. */
	items.starts = items.members;
	items.starts[count + 1] = count;
	for (int32 key = 0; key < count; key++)
	{
		values[items.item_of_key[key]] = (NullableDatum){.value = value_set_member(keys, key)};
		rs_tick(&host->core, 1);
	}
	return items;
}

Datum *
items_list(RsHost *host, const Items *items, const NullableDatum *values)
{
	Datum *list = RS_NEW(host, Datum, items->count);

	for (int32 item = 0; item < items->count; item++)
	{
		list[item] = values[item_element(items, item)].value;
		rs_tick(host, 1);
	}
	return list;
}
