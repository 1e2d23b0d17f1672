/* One row of a judgments relation of lists. */
#ifndef LIST_ROWS_H
#define LIST_ROWS_H

#include "core/judgments/lists.h"
#include "input/judgments_layout.h"

/* Without its NULL items. Everything lives in the memory context in which it was read. */
typedef struct ListRow
{
	const JudgmentsLayout *layout;
	Datum array;    /* the items as they are stored, for messages */
	Datum *items;   /* of the match type */
	double *places; /* or RS_UNPLACED */
	int32 size;
} ListRow;

/*
 * `places` is NULL if the relation has no such column. `to_match` casts an item to `match`.
 * Raises an error that shows a bad row.
 */
extern ListRow list_row_read(const JudgmentsLayout *layout, const Cast *to_match,
                             const ValueType *match, Datum items, NullableDatum places);

/*
 * The row as the core takes it, given a number for each item. Items with a negative number are left
 * out, as if they had not taken part. Raises an error if a number is there twice.
 */
extern RsList list_row_numbered(const ListRow *row, int32 *numbers);

#endif
