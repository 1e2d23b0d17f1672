/* The distinct values of a column of items, judges or groups, each with a number: its key. */
#ifndef RATINGS_LABELS_H
#define RATINGS_LABELS_H

#include "core/ratings/vote_table.h"
#include "server/value_set.h"

/* NULL is a label too, and always has this key. */
#define KEY_OF_NULL 0

typedef struct Labels
{
	BackendHost *host;
	ValueType type;
	ValueSet *values; /* NULL if there is no such column, so that NULL is the only label */
	Cast to_text;
} Labels;

extern Labels labels_create(BackendHost *host, const ValueType *type, Sameness sameness);
extern Labels labels_of_no_column(BackendHost *host);

/* Adds the value if it is new. May leave garbage in the current memory context. */
static inline int32
labels_add(Labels *labels, Datum value, bool is_null)
{
	return is_null ? KEY_OF_NULL : value_set_add(labels->values, value) + 1;
}

/* Keys are below this. */
extern int32 labels_count(const Labels *labels);

/* The text lasts until the next call. */
extern NullableDatum labels_text(const Labels *labels, int32 key);

/* The key of the label that has this text, or NOT_IN_SET. */
extern int32 labels_find_text(const Labels *labels, Datum wanted);

/* An order that only the values decide. */
extern RsCanonicalOrder labels_canonical_order(const Labels *labels);

/* All keys, as ORDER BY would sort their values: NULL is last. */
extern int32 *labels_sorted(const Labels *labels);

#endif
