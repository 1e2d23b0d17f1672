/*
 * postgres_fdw sends a GROUP BY to a partition only if the groups include the partition key. So we
 * ask each partition by itself, wherever that gives the user the same rows as the parent would.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "parser/parse_coerce.h"
#include "tcop/tcopprot.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"

#include "input/shards.h"
#include "server/planning.h"
#include "server/rights.h"

/* The parser recurses on a UNION, and the planner takes quadratic time over it. */
#define MOST_BRANCHES 1024

static bool
plan_reads_foreign_table(const char *query)
{
	List *queries =
	    pg_analyze_and_rewrite_fixedparams(linitial(pg_parse_query(query)), query, NULL, 0, NULL);
	const List *relations = relations_in_plan(pg_plan_query(linitial(queries), query, 0, NULL));
	const ListCell *cell;

	foreach (cell, relations)
		if (get_rel_relkind(lfirst_oid(cell)) == RELKIND_FOREIGN_TABLE)
			return true;
	return false;
}

bool
has_shards(Oid relation, const char *columns)
{
	char kind = get_rel_relkind(relation);

	if (kind != RELKIND_VIEW && !has_subclass(relation))
		return kind == RELKIND_FOREIGN_TABLE;
	return plan_reads_foreign_table(
	    psprintf("SELECT %s FROM %s", columns, relation_lock(relation)));
}

/*
 * A shard groups by the equality of its own column, which may ignore case where ours does not. So
 * text is grouped by its bytes too. postgres_fdw sends neither COLLATE nor a cast to text; but ||
 * makes text of any type, and what quote_literal() returns is always valid input for decode().
 */
static char *
counting_query(const List *columns, const char *from)
{
	const char *names = column_names(columns);
	StringInfoData query;
	const ListCell *cell;

	initStringInfo(&query);
	appendStringInfo(&query, "SELECT %s, pg_catalog.count(*) FROM %s GROUP BY %s", names, from,
	                 names);
	foreach (cell, columns)
	{
		const Column *column = lfirst(cell);

		if (TypeCategory(column->type.base) == TYPCATEGORY_STRING)
			appendStringInfo(
			    &query,
			    ", pg_catalog.decode(pg_catalog.quote_literal(%s OPERATOR(pg_catalog.||) ''), 'escape')",
			    column->sql);
	}
	return query.data;
}

static char *
branch_for(Oid member, const List *columns)
{
	char *from = psprintf("ONLY %s", relation_lock(member));

	if (get_rel_relkind(member) == RELKIND_FOREIGN_TABLE)
		return counting_query(columns, from);
	return psprintf("SELECT %s, 1::bigint FROM %s", column_names(columns), from);
}

/* NULL if the rows must be read through the parent. */
static char *
query_by_partition(Oid parent, const List *columns)
{
	List *members = find_all_inheritors(parent, AccessShareLock, NULL);
	StringInfoData query;
	const ListCell *cell;

	if (list_length(members) == 1 || list_length(members) > MOST_BRANCHES ||
	    check_enable_rls(parent, InvalidOid, true) == RLS_ENABLED)
		return NULL;
	/* Even where it holds no rows, this branch has the server check the rights on the parent. */
	initStringInfo(&query);
	appendStringInfoString(&query, branch_for(parent, columns));
	foreach (cell, members)
	{
		Oid child = lfirst_oid(cell);

		if (child == parent || get_rel_relkind(child) == RELKIND_PARTITIONED_TABLE)
			continue;
		if (!may_read_all_of(child))
			return NULL;
		appendStringInfo(&query, " UNION ALL %s", branch_for(child, columns));
	}
	return query.data;
}

void
visit_counted_rows(Oid relation, const List *columns, RowVisitor visit, void *context)
{
	const char *query = query_by_partition(relation, columns);
	SPIPlanPtr prepared;

	if (query == NULL)
		query = counting_query(columns, relation_lock(relation));
	SPI_connect();
	prepared = prepare_query(query, 0, NULL, CURSOR_OPT_PARALLEL_OK);
	visit_prepared_rows(prepared,
	                    plan_with_setting(prepared, "enable_partitionwise_aggregate", "on"), NULL,
	                    visit, context);
	SPI_finish();
}
