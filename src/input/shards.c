/*
 * postgres_fdw sends a GROUP BY to a partition only if the groups include the partition key. So we
 * ask each partition by itself, wherever that gives the user the same rows as the parent would.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "tcop/tcopprot.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"

#include "input/shards.h"
#include "server/rights.h"

/* The parser recurses on a UNION, and the planner takes quadratic time over it. */
#define MOST_BRANCHES 1024

static bool
plan_reads_foreign_table(const char *query)
{
	List *queries =
	    pg_analyze_and_rewrite_fixedparams(linitial(pg_parse_query(query)), query, NULL, 0, NULL);
	const PlannedStmt *plan = pg_plan_query(linitial(queries), query, 0, NULL);
	const ListCell *cell;

	foreach (cell, plan->relationOids)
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

static char *
counting_query(const char *columns, const char *from)
{
	return psprintf("SELECT %s, pg_catalog.count(*) FROM %s GROUP BY %s", columns, from, columns);
}

static char *
branch_for(Oid member, const char *columns)
{
	char *from = psprintf("ONLY %s", relation_lock(member));

	if (get_rel_relkind(member) == RELKIND_FOREIGN_TABLE)
		return counting_query(columns, from);
	return psprintf("SELECT %s, 1::bigint FROM %s", columns, from);
}

/* NULL if the rows must be read through the parent. */
static char *
query_by_partition(Oid parent, const char *columns)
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
visit_counted_rows(Oid relation, const char *columns, RowVisitor visit, void *context)
{
	const char *query = query_by_partition(relation, columns);
	int nesting = NewGUCNestLevel();

	if (query == NULL)
		query = counting_query(columns, relation_lock(relation));
	(void) set_config_option("enable_partitionwise_aggregate", "on", PGC_USERSET, PGC_S_SESSION,
	                         GUC_ACTION_SAVE, true, 0, false);
	visit_rows(query, NULL, visit, context);
	AtEOXact_GUC(true, nesting);
}
