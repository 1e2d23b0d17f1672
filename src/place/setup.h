/* What the calls of noisy_rank or noisy_search in one query share: types, plans and the judge. */
#ifndef PLACING_SETUP_H
#define PLACING_SETUP_H

#include "input/comparator.h"
#include "input/judgments_layout.h"
#include "input/options.h"
#include "place/rows.h"

/* The arguments that a setup depends on. */
typedef struct PlacingTarget
{
	Oid relation; /* InvalidOid for an array */
	const char *rank_column;
	const char *item_column;
	Sources sources;
	bool needs_keys; /* answers will be stored, so rows with a NULL key are left out */
} PlacingTarget;

typedef struct PlacingSetup
{
	BackendHost *host; /* holds this struct */
	OrderedRows rows;  /* of a relation. For an array, only the type is set. */

	/* The item and the rows' items are both cast to the type that the comparator is shown. */
	ValueType shown;
	Cast item_to_shown;
	Cast row_to_shown;
	Comparator *comparator; /* or NULL */

	/* Equal keys make one item. A key is what is shown, or this column of it. */
	AttrNumber key_column;
	ValueType key;
	Cast to_key;
	JudgmentsLayout layout; /* its relation is InvalidOid when there is none */
} PlacingSetup;

/* For items of this type in a relation. It lives in a host of its own, under the current context.
 */
extern PlacingSetup *placing_setup_create(const PlacingTarget *target, const ValueType *item);

/*
 * Checks the target against the item, argument 0, or finds that done by an earlier call. Until
 * placing_setup_keep() the setup belongs to the current memory context, so that an error frees it
 * and a comparator that re-enters the same call makes its own. That function frees the setup unless
 * the same query may call again.
 */
extern PlacingSetup *placing_setup_take(FunctionCallInfo fcinfo, const PlacingTarget *target);
extern void placing_setup_keep(FunctionCallInfo fcinfo, PlacingSetup *setup);

/* Makes the relation's rows ready to be sought, by reading them all if it lacks an index. */
extern void placing_setup_open_rows(PlacingSetup *setup, bool judgments_alone);

#endif
