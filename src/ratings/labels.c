/* A set of SQL values that also has a place for NULL. Key k is member k - 1 of the set. */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "utils/datum.h"
#include "utils/typcache.h"

#include "ratings/labels.h"

Labels
labels_create(BackendHost *host, const ValueType *type, Sameness sameness)
{
	ValueType text_type = value_type(TEXTOID, InvalidOid);

	return (Labels){.host = host,
	                .type = *type,
	                .values = value_set_create(host, type, sameness),
	                .to_text = cast_between(type, &text_type)};
}

Labels
labels_of_no_column(BackendHost *host)
{
	return (Labels){.host = host};
}

int32
labels_count(const Labels *labels)
{
	return 1 + (labels->values == NULL ? 0 : value_set_count(labels->values));
}

NullableDatum
labels_text(const Labels *labels, int32 key)
{
	if (key == KEY_OF_NULL)
		return (NullableDatum){.isnull = true};
	return (NullableDatum){
	    .value = cast_apply(&labels->to_text, value_set_member(labels->values, key - 1))};
}

int32
labels_find_text(const Labels *labels, Datum wanted)
{
	int32 found = NOT_IN_SET;
	MemoryContext previous = scratch_begin();

	for (int32 key = KEY_OF_NULL + 1; key < labels_count(labels) && found == NOT_IN_SET; key++)
	{
		if (datum_image_eq(labels_text(labels, key).value, wanted, false, -1))
			found = key;
		scratch_next(labels->host);
	}
	/* Strings have an equality of their own, as citext does, and any text converts to one. */
	if (found == NOT_IN_SET && TypeCategory(labels->type.base) == TYPCATEGORY_STRING)
	{
		ValueType text_type = value_type(TEXTOID, InvalidOid);
		Cast from_text = cast_between(&text_type, &labels->type);
		int32 member = value_set_find(labels->values, cast_apply(&from_text, wanted));

		found = member == NOT_IN_SET ? NOT_IN_SET : member + 1;
	}
	scratch_end(previous);
	return found;
}

RsCanonicalOrder
labels_canonical_order(const Labels *labels)
{
	RsHost *host = &labels->host->core;
	int32 count = labels_count(labels);
	int32 *places = RS_NEW(host, int32, count);
	int32 *shuffled = count > 1 ? value_set_shuffle(labels->values, 0) : NULL;

	places[KEY_OF_NULL] = count - 1;
	if (shuffled != NULL)
		memcpy(places + 1, shuffled, (count - 1) * sizeof(int32));
	rs_release(host, shuffled);
	return (RsCanonicalOrder){count, places};
}

typedef struct Sorter
{
	const Labels *labels;
	FmgrInfo *compare;
} Sorter;

static int
compare_keys(const void *one, const void *other, void *context)
{
	const Sorter *sorter = context;
	const Labels *labels = sorter->labels;
	int order = DatumGetInt32(
	    FunctionCall2Coll(sorter->compare, labels->type.collation,
	                      value_set_member(labels->values, *(const int32 *) one - 1),
	                      value_set_member(labels->values, *(const int32 *) other - 1)));

	scratch_next(labels->host);
	return order;
}

int32 *
labels_sorted(const Labels *labels)
{
	RsHost *host = &labels->host->core;
	RsCanonicalOrder canonical = labels_canonical_order(labels);
	int32 *keys = RS_NEW(host, int32, canonical.count);
	TypeCacheEntry *functions;

	for (int32 key = 0; key < canonical.count; key++)
	{
		keys[canonical.place_of_key[key]] = key;
		rs_tick(host, 1);
	}
	rs_release(host, unconstify(int32 *, canonical.place_of_key));
	if (labels->values == NULL)
		return keys;
	functions = lookup_type_cache(labels->type.base, TYPECACHE_CMP_PROC_FINFO);
	if (OidIsValid(functions->cmp_proc))
	{
		MemoryContext previous = scratch_begin();

		qsort_arg(keys, canonical.count - 1, sizeof(int32), compare_keys,
		          &(Sorter){labels, &functions->cmp_proc_finfo});
		scratch_end(previous);
	}
	return keys;
}
