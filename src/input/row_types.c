/* Holds row types open. */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/typcache.h"

#include "input/row_types.h"

/* What an array, a range or a multirange is made of, or InvalidOid. */
static Oid
component_type(Oid base)
{
	if (type_is_range(base))
		return get_range_subtype(base);
	return type_is_multirange(base) ? get_multirange_range(base) : get_element_type(base);
}

/* Opens the row types among `types` and all those within them. Frees that list. */
static List *
hold_all(List *types)
{
	List *held = NIL;

	for (int next = 0; next < list_length(types); next++)
	{
		Oid base = getBaseType(list_nth_oid(types, next));
		Relation opened;

		if (OidIsValid(component_type(base)))
			types = list_append_unique_oid(types, component_type(base));
		if (!OidIsValid(get_typ_typrelid(base)))
			continue;
		opened = relation_open(get_typ_typrelid(base), AccessShareLock);
		held = lappend(held, opened);
		for (int index = 0; index < RelationGetNumberOfAttributes(opened); index++)
		{
			const FormData_pg_attribute *field = TupleDescAttr(RelationGetDescr(opened), index);

			if (!field->attisdropped)
				types = list_append_unique_oid(types, field->atttypid);
		}
	}
	list_free(types);
	return held;
}

List *
row_types_hold(Oid type)
{
	return hold_all(list_make1_oid(type));
}

static List *add_types_in(List *types, Oid type, Datum value);

static List *
add_types_in_row(List *types, HeapTupleHeader row)
{
	HeapTupleData tuple = {.t_len = HeapTupleHeaderGetDatumLength(row), .t_data = row};
	TupleDesc fields;

	if (HeapTupleHeaderGetTypeId(row) != RECORDOID)
		return list_append_unique_oid(types, HeapTupleHeaderGetTypeId(row));
	fields = lookup_rowtype_tupdesc(RECORDOID, HeapTupleHeaderGetTypMod(row));
	for (int index = 0; index < fields->natts; index++)
	{
		bool is_null;
		Datum value = heap_getattr(&tuple, index + 1, fields, &is_null);

		if (!is_null && !TupleDescAttr(fields, index)->attisdropped)
			types = add_types_in(types, TupleDescAttr(fields, index)->atttypid, value);
	}
	ReleaseTupleDesc(fields);
	return types;
}

static List *
add_types_in(List *types, Oid type, Datum value)
{
	ArrayIterator rows;
	NullableDatum row;

	check_stack_depth();
	if (type == RECORDOID)
		return add_types_in_row(types, DatumGetHeapTupleHeader(value));
	if (type != RECORDARRAYOID)
		return list_append_unique_oid(types, type);
	rows = array_create_iterator(DatumGetArrayTypeP(value), 0, NULL);
	while (array_iterate(rows, &row.value, &row.isnull))
		if (!row.isnull)
			types = add_types_in(types, RECORDOID, row.value);
	return types;
}

List *
row_types_hold_value(Oid type, Datum value)
{
	return hold_all(add_types_in(NIL, type, value));
}

List *
row_types_hold_elements(BackendHost *host, const Elements *elements)
{
	/* A list grows in the context that it was made in. */
	List *types = list_make1_oid(elements->type.oid);
	MemoryContext previous;

	if (elements->type.oid != RECORDOID)
		return hold_all(types);
	previous = scratch_begin();
	for (int32 at = 0; at < elements->count; at++)
	{
		if (!elements->values[at].isnull)
			types = add_types_in(types, RECORDOID, elements->values[at].value);
		scratch_next(host);
	}
	scratch_end(previous);
	return hold_all(types);
}

void
row_types_release(const List *held)
{
	const ListCell *cell;

	foreach (cell, held)
		relation_close(lfirst(cell), NoLock);
}

/* A dropped column has no type. One that was added is NULL in the older rows. */
bool
row_type_keeps_columns(TupleDesc before, TupleDesc now)
{
	for (int at = 0; at < before->natts; at++)
		if (at >= now->natts ||
		    TupleDescAttr(before, at)->atttypid != TupleDescAttr(now, at)->atttypid)
			return false;
	return true;
}
