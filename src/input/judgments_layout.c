/* The shape of a judgments relation, and the type in which its items are matched. */
#include "postgres.h"

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "input/judgments_layout.h"

/* In any letter case. Among several, only one in lower case stands out. */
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
has_columns(const List *columns, const char *const *names)
{
	for (; *names != NULL; names++)
	{
		const ListCell *cell;
		bool found = false;

		foreach (cell, columns)
			found |= pg_strcasecmp(((const Column *) lfirst(cell))->name, *names) == 0;
		if (!found)
			return false;
	}
	return true;
}

/* Whether the shape is votes rather than comparisons. */
static bool
holds_votes(const JudgmentsLayout *layout, const List *columns)
{
	bool votes = has_columns(columns, (const char *const[]){"winner", "loser", NULL});
	bool comparisons = has_columns(columns, (const char *const[]){"a", "b", "a_wins", NULL});

	if (votes && comparisons)
		ereport(ERROR,
		        (errcode(ERRCODE_AMBIGUOUS_COLUMN),
		         errmsg("judgments relation \"%s\" has both (winner, loser) and (a, b, a_wins)",
		                layout->name),
		         errhint("Pass a view that selects one of the two sets of columns.")));
	if (!votes && !comparisons)
		ereport(
		    ERROR,
		    (errcode(ERRCODE_UNDEFINED_COLUMN),
		     errmsg("judgments relation \"%s\" has neither (winner, loser) nor (a, b, a_wins)",
		            layout->name),
		     errdetail("Its columns are: %s.", column_names(columns)),
		     errhint(
		         "Pass a view that renames them, such as: CREATE VIEW judgments AS SELECT model_a AS a, model_b AS b, CASE winner WHEN 'model_a' THEN 1 WHEN 'model_b' THEN 0 WHEN 'tie' THEN 0.5 WHEN 'tie (bothbad)' THEN 0.5 WHEN 'both_bad' THEN 0.5 WHEN 'draw' THEN 0.5 END AS a_wins FROM %s;",
		         layout->sql)));
	return votes;
}

static void
require_number(const JudgmentsLayout *layout, const Column *column, const char *hint)
{
	if (column->number != InvalidAttrNumber && !type_is_number(column->type.base))
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
		                errmsg("column \"%s\" of judgments relation \"%s\" has type %s",
		                       column->name, layout->name, format_type_be(column->type.oid)),
		                errhint("%s Pass a view that converts it.", hint)));
}

JudgmentsLayout
judgments_layout(Oid relation)
{
	JudgmentsLayout layout = {.relation = relation, .sql = relation_lock(relation)};
	List *columns = relation_columns(relation);
	bool votes;

	layout.name = get_rel_name(relation);
	votes = holds_votes(&layout, columns);
	layout.a = find_column(&layout, columns, votes ? "winner" : "a");
	layout.b = find_column(&layout, columns, votes ? "loser" : "b");
	if (!votes)
		layout.a_wins = find_column(&layout, columns, "a_wins");
	layout.weight = find_column(&layout, columns, "weight");
	if (layout.a_wins.type.base != BOOLOID)
		require_number(&layout, &layout.a_wins, "It must be boolean, or a number from 0 to 1.");
	require_number(&layout, &layout.weight, "It must be a number.");
	return layout;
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
