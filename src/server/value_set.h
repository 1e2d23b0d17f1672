/* Distinct SQL values, numbered from 0 as they arrive. */
#ifndef VALUE_SET_H
#define VALUE_SET_H

#include "server/backend_host.h"
#include "server/values.h"

typedef enum Sameness
{
	SAME_IF_IDENTICAL, /* stored alike, which every type can tell */
	SAME_IF_EQUAL      /* by the type's own equality; an error if it has none */
} Sameness;

#define NOT_IN_SET (-1)

typedef struct ValueSet ValueSet;

extern bool type_has_equality(const ValueType *type);

extern ValueSet *value_set_create(BackendHost *host, const ValueType *type, Sameness sameness);

/* Promises that the values to be added are flat and outlive the set, which then copies none. */
extern void value_set_borrow_values(ValueSet *set);

/*
 * Returns the value's number, and copies it if it is new. Of several spellings of one value, such
 * as 1.0 and 1.00, the one that is kept does not depend on which came first. This and the next two
 * may leave garbage in the current memory context.
 */
extern int32 value_set_add(ValueSet *set, Datum value);
extern int32 value_set_find(const ValueSet *set, Datum value);
/* Whether the set would take two values as one. They need not be in it. */
extern bool value_set_same(const ValueSet *set, Datum one, Datum other);
/* Warms the cache for a few dozen values that are about to be added or looked for. */
extern void value_set_expect(const ValueSet *set, const Datum *values, int count);

extern int32 value_set_count(const ValueSet *set);
extern Datum value_set_member(const ValueSet *set, int32 number);

/* Each member's place in an order that only the members and the seed decide. */
extern int32 *value_set_shuffle(const ValueSet *set, uint64 seed);

/* Raises an error if there are already as many items as the core can number. */
extern void require_room_for_item(int32 count);

#endif
