/* The shape of a judgments relation, and the type in which its items are matched. */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "input/judgments_layout.h"

/* A sum such as five times 0.1 can fall just short of a half. With this it always rounds up. */
#define ROUNDING_NUDGE 1e-6

/* Matches in any letter case. If several columns match, only the exact name is not ambiguous. */
static Column
find_column(const JudgmentsLayout *layout, const List *columns, const char *name)
{
	List *candidates = NIL;
	const ListCell *cell;

	foreach (cell, columns)
	{
		Column *column = lfirst(cell);

		if (strcmp(column->name, name) == 0)
			return *column;
		if (pg_strcasecmp(column->name, name) == 0)
			candidates = lappend(candidates, column);
	}
	if (list_length(candidates) > 1)
		ereport(ERROR, (errcode(ERRCODE_AMBIGUOUS_COLUMN),
		                errmsg("judgments relation \"%s\" has more than one column named %s: %s",
		                       layout->name, name, column_names(candidates)),
		                errhint("Pass a view that selects one of them.")));
	return candidates == NIL ? (Column){0} : *(Column *) linitial(candidates);
}

Column
judgments_column(const JudgmentsLayout *layout, const char *name, const char *argument)
{
	Column found = find_column(layout, relation_columns(layout->relation), name);

	return found.number != InvalidAttrNumber ? found
	                                         : relation_column(layout->relation, name, argument);
}

static bool
has_column(const List *columns, const char *name)
{
	const ListCell *cell;

	foreach (cell, columns)
		if (pg_strcasecmp(((const Column *) lfirst(cell))->name, name) == 0)
			return true;
	return false;
}

static void
require_type(const JudgmentsLayout *layout, const Column *column, bool is_usable, const char *hint)
{
	if (column->number != InvalidAttrNumber && !is_usable)
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
		                errmsg("column \"%s\" of judgments relation \"%s\" has type %s",
		                       column->name, layout->name, format_type_be(column->type.oid)),
		                errhint("%s Pass a view that converts it.", hint)));
}

static void
find_list_columns(JudgmentsLayout *layout, const List *columns)
{
	Oid item_type;
	Oid place_type;

	layout->items = find_column(layout, columns, "items");
	layout->places = find_column(layout, columns, "places");
	item_type = get_element_type(layout->items.type.base);
	place_type = get_element_type(layout->places.type.base);
	require_type(layout, &layout->items, OidIsValid(item_type), "It must be an array.");
	require_type(layout, &layout->places,
	             OidIsValid(place_type) && type_is_number(getBaseType(place_type)),
	             "It must be an array of numbers.");
	layout->a = layout->items;
	layout->a.type = value_type(item_type, layout->items.type.collation);
	/* A domain over an array holds the modifier of its elements. */
	getBaseTypeAndTypmod(layout->items.type.oid, &layout->a.typmod);
	layout->b = layout->a;
	layout->has_sides = OidIsValid(place_type);
	if (layout->has_sides)
		layout->place_type = value_type(place_type, InvalidOid);
}

JudgmentsLayout
judgments_layout(Oid relation)
{
	const char *sql = relation_lock(relation);
	JudgmentsLayout layout = {.relation = relation, .name = get_rel_name(relation)};
	List *columns = relation_columns(relation);
	bool has_votes = has_column(columns, "winner") && has_column(columns, "loser");

	layout.has_sides =
	    has_column(columns, "a") && has_column(columns, "b") && has_column(columns, "a_wins");
	if (has_votes && layout.has_sides)
		ereport(ERROR,
		        (errcode(ERRCODE_AMBIGUOUS_COLUMN),
		         errmsg("judgments relation \"%s\" has both (winner, loser) and (a, b, a_wins)",
		                layout.name),
		         errhint("Pass a view that selects one of the two sets of columns.")));
	if (has_votes || layout.has_sides)
	{
		layout.a = find_column(&layout, columns, has_votes ? "winner" : "a");
		layout.b = find_column(&layout, columns, has_votes ? "loser" : "b");
		layout.a_wins = has_votes ? (Column){0} : find_column(&layout, columns, "a_wins");
	}
	else if (has_column(columns, "items"))
		find_list_columns(&layout, columns);
	else
		ereport(
		    ERROR,
		    (errcode(ERRCODE_UNDEFINED_COLUMN),
		     errmsg("judgments relation \"%s\" has neither (winner, loser) nor (a, b, a_wins)",
		            layout.name),
		     errdetail("Its columns are: %s. Lists would need an array named items.",
		               column_names(columns)),
		     errhint(
		         "Pass a view that renames them, such as: CREATE VIEW judgments AS SELECT model_a AS a, model_b AS b, CASE winner WHEN 'model_a' THEN 1 WHEN 'model_b' THEN 0 WHEN 'tie' THEN 0.5 WHEN 'tie (bothbad)' THEN 0.5 WHEN 'both_bad' THEN 0.5 WHEN 'draw' THEN 0.5 END AS a_wins FROM %s;",
		         sql)));
	layout.weight = find_column(&layout, columns, "weight");
	require_type(&layout, &layout.a_wins,
	             layout.a_wins.type.base == BOOLOID || type_is_number(layout.a_wins.type.base),
	             "It must be boolean, or a number from 0 to 1.");
	require_type(&layout, &layout.weight, type_is_number(layout.weight.type.base),
	             "It must be a number.");
	return layout;
}

void
require_pairs(const JudgmentsLayout *layout, const char *what)
{
	if (layout_has_lists(layout))
		ereport(ERROR,
		        (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
		         errmsg("judgments relation \"%s\" holds lists, which cannot be used for %s",
		                layout->name, what),
		         errhint("Pass a relation of pairs, with (a, b, a_wins) or (winner, loser).")));
}

/*
 * `preferred` if `other` fits in it, else `other` if that is the wider, else InvalidOid. A real
 * cannot tell integers of eight digits apart, so it is widened.
 */
static Oid
common_type(Oid preferred, Oid other)
{
	TYPCATEGORY category = TypeCategory(preferred);
	/* Between strings, citext among them, nothing is lost either way. */
	CoercionContext context =
	    category == TYPCATEGORY_STRING ? COERCION_ASSIGNMENT : COERCION_IMPLICIT;

	if (category != TypeCategory(other))
		return InvalidOid;
	if (can_coerce_type(1, &other, &preferred, context))
		return preferred == FLOAT4OID && (other == INT4OID || other == INT8OID) ? FLOAT8OID
		                                                                        : preferred;
	if (!can_coerce_type(1, &preferred, &other, COERCION_IMPLICIT))
		return InvalidOid;
	return other == FLOAT4OID ? FLOAT8OID : other;
}

ValueType
judgments_match_type(const JudgmentsLayout *layout, const ValueType *items)
{
	const ValueType *first = items != NULL ? items : &layout->a.type;
	const Column *columns[] = {&layout->a, &layout->b};
	Oid match = first->base;
	Oid collation = first->collation;

	for (size_t side = 0; side < lengthof(columns); side++)
	{
		const Column *column = columns[side];

		match = common_type(match, column->type.base);
		if (!OidIsValid(match))
			ereport(
			    ERROR,
			    (errcode(ERRCODE_DATATYPE_MISMATCH),
			     errmsg(
			         "items of type %s cannot be matched with column \"%s\" of \"%s\", which has type %s",
			         format_type_be(first->oid), column->name, layout->name,
			         format_type_be(column->type.oid)),
			     errhint("Cast the items, or pass a view that casts the column.")));
		/* As in SQL, any other collation outranks the default. */
		if (!OidIsValid(collation) || collation == DEFAULT_COLLATION_OID)
			collation = column->type.collation;
	}
	return value_type(match, collation);
}

int64
judgment_count(double weight)
{
	return weight >= (double) PG_INT64_MAX ? PG_INT64_MAX : (int64) round(weight + ROUNDING_NUDGE);
}
