/* From the elements of an array or the rows of a relation to the core's item numbers. */
#ifndef ITEMS_H
#define ITEMS_H

#include "utils/array.h"

#include "server/relations.h"
#include "server/value_set.h"

/* The input of a call, flat and detoasted. */
typedef struct Elements
{
	ValueType type;
	ValueType key_type;
	NullableDatum *values;
	NullableDatum *keys; /* the same array as values, unless those are rows with a key column */
	int32 count;
	int32 *groups; /* NULL, or by element the number of its group, from 0 */
} Elements;

/*
 * The collation of the arguments `first` to `last`, which hold items. The call's own will not do,
 * since an option such as `method` has a say in it.
 */
extern Oid collation_of_arguments(FunctionCallInfo fcinfo, int first, int last);

/* The type and collation of the elements of an array argument. */
extern ValueType element_type_of_argument(FunctionCallInfo fcinfo, int argument);

/* Of any number of dimensions; NULL counts as empty. The values may point into the array. */
extern Elements elements_of_array(BackendHost *host, NullableDatum array, const ValueType *type);

/*
 * Reads whole rows, or only `key` if not `whole_rows`. Either column may have no number: then a row
 * is its own key, or there are no groups.
 */
extern Elements elements_of_relation(BackendHost *host, Oid relation, const Column *key,
                                     const Column *group, bool whole_rows);

/* Elements with the same key are one item, and an element with a NULL key is none. */
typedef struct Items
{
	Elements elements;
	int32 count;
	ValueSet *keys;
	int32 *item_of_key; /* by number in `keys` */
	/* Item i is the elements members[starts[i], starts[i + 1]). Those with no key come last. */
	int32 *members;
	int32 *starts;
	/* If the elements have groups, group g is the items from group_starts[g] to the next start. */
	int32 group_count;
	int32 *group_starts;
	int32 *group_of_key; /* NULL if they have none */
} Items;

typedef struct Numbering
{
	bool in_input_order; /* else by a hash of the key and the seed */
	uint64 seed;
} Numbering;

/*
 * `match` is the type in which judgments are matched, from judgments_match_type(). When it is NULL,
 * only identical keys are one item.
 */
extern Items items_create(BackendHost *host, const Elements *elements, const ValueType *match,
                          Numbering numbering);

/* One item and one element for each member of a set of values of `type`, shuffled by the seed. */
extern Items items_of_set(BackendHost *host, ValueSet *keys, const ValueType *type, uint64 seed);

/* By item, the one of `values` that stands for it. They are the elements or their keys. */
extern Datum *items_list(RsHost *host, const Items *items, const NullableDatum *values);

/* 0, 1, ..., count - 1. */
extern int32 *numbers_in_order(RsHost *host, int32 count);

/* The index of the element that stands for the item before a comparator. */
static inline int32
item_element(const Items *items, int32 item)
{
	return items->members[items->starts[item]];
}

#endif
