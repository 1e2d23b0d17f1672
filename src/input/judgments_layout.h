/* The shape of a judgments relation, and the type in which its items are matched. */
#ifndef JUDGMENTS_LAYOUT_H
#define JUDGMENTS_LAYOUT_H

#include "server/relations.h"

typedef struct JudgmentsLayout
{
	Oid relation;
	char *name; /* for messages */
	/* These may be winner and loser. For lists both are `items`, with the type of its elements. */
	Column a;
	Column b;
	/* Each of these has no number if the relation's shape lacks it. */
	Column a_wins;
	Column items;
	Column places;
	Column weight;
	ValueType place_type; /* of the elements of `places` */
	bool has_sides;       /* it tells the order in which items were shown */
} JudgmentsLayout;

static inline bool
layout_has_lists(const JudgmentsLayout *layout)
{
	return layout->items.number != InvalidAttrNumber;
}

/* Locks the relation. Raises an error unless it has one of the shapes, with usable types. */
extern JudgmentsLayout judgments_layout(Oid relation);

/* Raises an error if it holds lists. `what` is the feature that cannot read them. */
extern void require_pairs(const JudgmentsLayout *layout, const char *what);

/* The column that the SQL argument `argument` names, in any letter case, or an error. */
extern Column judgments_column(const JudgmentsLayout *layout, const char *name,
                               const char *argument);

/*
 * The type to which items and both item columns are cast to be matched: the items' own, unless a
 * column's is wider. Never a domain. `items` is NULL when the relation itself supplies them.
 */
extern ValueType judgments_match_type(const JudgmentsLayout *layout, const ValueType *items);

/* A sum of weights as a number of judgments. */
extern int64 judgment_count(double weight);

#endif
