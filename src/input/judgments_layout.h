/* The shape of a judgments relation, and the type in which its items are matched. */
#ifndef JUDGMENTS_LAYOUT_H
#define JUDGMENTS_LAYOUT_H

#include "server/relations.h"

typedef struct JudgmentsLayout
{
	Oid relation;
	const char *name; /* for messages */
	const char *sql;  /* quoted, with its schema */
	Column a;         /* or winner */
	Column b;         /* or loser */
	Column a_wins;    /* has no number in the votes shape */
	Column weight;    /* may have no number */
} JudgmentsLayout;

/* Locks the relation. Raises an error unless it has one of the two shapes, with usable types. */
extern JudgmentsLayout judgments_layout(Oid relation);

/* The column that the SQL argument `argument` names, in any letter case, or an error. */
extern Column judgments_column(const JudgmentsLayout *layout, const char *name,
                               const char *argument);

/*
 * The type to which items and both item columns are cast to be matched: the items' own, unless a
 * column's is wider. Never a domain. `items` is NULL when the relation itself supplies them.
 */
extern ValueType judgments_match_type(const JudgmentsLayout *layout, const ValueType *items);

#endif
