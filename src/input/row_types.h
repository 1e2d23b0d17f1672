/*
 * Keeps a user's function, be it a comparator or part of a view, from changing the layout of rows
 * that we hold, which would crash whatever read them next. The server refuses to alter a relation
 * or composite type that its session has open.
 */
#ifndef ROW_TYPES_H
#define ROW_TYPES_H

#include "input/items.h"

/* Opens the named row types that values of `type` are or contain. Release them before a COMMIT. */
extern List *row_types_hold(Oid type);
/* The same for elements, which may be anonymous rows: only their values say what they contain. */
extern List *row_types_hold_elements(BackendHost *host, const Elements *elements);
extern List *row_types_hold_value(Oid type, Datum value);
extern void row_types_release(const List *held);

/* For a type that was not held: whether rows of the older layout can be read under the newer. */
extern bool row_type_keeps_columns(TupleDesc before, TupleDesc now);

#endif
