/* Follows views down to their tables. */
#include "postgres.h"

#include "access/relation.h"
#include "catalog/pg_inherits.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteHandler.h"
#include "storage/lmgr.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "server/views.h"

/* Adds the relations in a view's FROM clauses, but not those that only filter its rows. */
static List *
add_relations_in_view(List *relations, Oid view)
{
	Relation opened = relation_open(view, AccessShareLock);
	List *entries = list_copy(get_view_query(opened)->rtable);

	for (int next = 0; next < list_length(entries); next++)
	{
		const RangeTblEntry *entry = list_nth(entries, next);

		if (entry->rtekind == RTE_RELATION)
			relations = list_append_unique_oid(relations, entry->relid);
		else if (entry->rtekind == RTE_SUBQUERY)
			entries = list_concat(entries, entry->subquery->rtable);
	}
	relation_close(opened, NoLock);
	return relations;
}

List *
holders_of(Oid relation)
{
	List *relations = list_make1_oid(relation);
	List *holders = NIL;

	for (int next = 0; next < list_length(relations); next++)
	{
		Oid below = list_nth_oid(relations, next);

		/* A parent is locked before its children, as DROP does, lest the two deadlock. */
		LockRelationOid(below, AccessShareLock);
		if (get_rel_relkind(below) == RELKIND_VIEW)
			relations = add_relations_in_view(relations, below);
		else
			holders = list_concat(holders, find_all_inheritors(below, AccessShareLock, NULL));
	}
	/* A view that reads only functions has no table, so it stands for itself. */
	if (holders == NIL)
		return list_make1_oid(relation);
	list_sort(holders, list_oid_cmp);
	list_deduplicate_oid(holders);
	return holders;
}

static bool
is_written_by_own_code(Relation view)
{
	for (int at = 0; view->rd_rules != NULL && at < view->rd_rules->numLocks; at++)
		if (view->rd_rules->rules[at]->event == CMD_INSERT && view->rd_rules->rules[at]->isInstead)
			return true;
	return view->trigdesc != NULL && view->trigdesc->trig_insert_instead_row;
}

bool
column_lacks_a_value(Oid relation, AttrNumber column)
{
	for (;;)
	{
		Relation opened = relation_open(relation, AccessShareLock);
		bool has_default = build_column_default(opened, column) != NULL;
		bool is_plain_view =
		    opened->rd_rel->relkind == RELKIND_VIEW && !is_written_by_own_code(opened);
		const Query *query = is_plain_view ? copyObject(get_view_query(opened)) : NULL;
		const Var *shown;

		relation_close(opened, NoLock);
		if (has_default || query == NULL)
			return !has_default;
		shown = (const Var *) get_tle_by_resno(query->targetList, column)->expr;
		/* A column that the view computes cannot be inserted into, and needs no value. */
		if (!IsA(shown, Var) || shown->varattno <= 0 ||
		    rt_fetch(shown->varno, query->rtable)->rtekind != RTE_RELATION)
			return false;
		relation = rt_fetch(shown->varno, query->rtable)->relid;
		column = shown->varattno;
	}
}
