/* Values as they are stored. */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"

#include "core/base/random.h"
#include "server/value_image.h"

static uint64 hash_of_row(Datum value);

/* Rows are aligned as doubles, which spares most other types the catalog lookup. */
static bool
is_row(Oid type, int16 length, char alignment)
{
	return length == -1 && alignment == TYPALIGN_DOUBLE && type_is_rowtype(type);
}

static uint64
hash_of_value(Datum value, Oid type, bool by_value, int16 length, char alignment)
{
	const struct varlena *plain;

	if (by_value)
		return rs_scramble(word_image(value, length));
	if (is_row(type, length, alignment))
		return hash_of_row(value);
	if (length != -1)
		return hash_bytes_extended((const unsigned char *) DatumGetPointer(value),
		                           (int) datumGetSize(value, false, length), 0);
	plain = PG_DETOAST_DATUM_PACKED(value);
	return hash_bytes_extended((const unsigned char *) VARDATA_ANY(plain),
	                           (int) VARSIZE_ANY_EXHDR(plain), 0);
}

/* Field by field, because a row also holds its type's OID and what is left of dropped columns. */
static uint64
hash_of_row(Datum value)
{
	HeapTupleHeader header = DatumGetHeapTupleHeader(value);
	HeapTupleData tuple = {.t_len = HeapTupleHeaderGetDatumLength(header), .t_data = header};
	TupleDesc fields =
	    lookup_rowtype_tupdesc(HeapTupleHeaderGetTypeId(header), HeapTupleHeaderGetTypMod(header));
	Datum *values = palloc(fields->natts * sizeof(Datum));
	bool *nulls = palloc(fields->natts * sizeof(bool));
	uint64 hash = 0;

	check_stack_depth();
	heap_deform_tuple(&tuple, fields, values, nulls);
	for (int index = 0; index < fields->natts; index++)
	{
		const FormData_pg_attribute *field = TupleDescAttr(fields, index);

		if (!field->attisdropped)
			hash = rs_scramble(hash + (nulls[index] ? 0
			                                        : hash_of_value(values[index], field->atttypid,
			                                                        field->attbyval, field->attlen,
			                                                        field->attalign)));
	}
	ReleaseTupleDesc(fields);
	return hash;
}

uint64
image_hash(const ValueType *type, Datum value)
{
	return hash_of_value(value, type->base, type->by_value, type->length, type->alignment);
}

bool
images_match(const ValueType *type, Datum one, Datum other)
{
	if (type->by_value)
		return word_image(one, type->length) == word_image(other, type->length);
	if (is_row(type->base, type->length, type->alignment))
	{
		/* The server's function wants somewhere to keep notes. */
		FmgrInfo scratch = {.fn_addr = record_image_eq, .fn_mcxt = CurrentMemoryContext};

		return DatumGetBool(FunctionCall2(&scratch, one, other));
	}
	return datum_image_eq(one, other, false, type->length);
}

bool
equality_is_by_image(const ValueType *type)
{
	switch (type->base)
	{
		case INT2OID:
		case INT4OID:
		case INT8OID:
		case OIDOID:
		case UUIDOID:
		case BYTEAOID:
		case DATEOID:
		case TIMESTAMPOID:
		case TIMESTAMPTZOID:
			return true;
		case TEXTOID:
		case VARCHAROID:
			return get_collation_isdeterministic(type->collation);
		default:
			return type_is_enum(type->base);
	}
}
