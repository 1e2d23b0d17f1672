/*
 * A search reads a few dozen rows of a relation that may hold millions, each by a prepared query
 * that an index answers. Whether one does is left to the planner, which also sees through views,
 * partitions, partial indexes and row security: the query is planned with the fallback disabled,
 * and the planner uses a disabled node only if it must.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "executor/spi.h"
#include "optimizer/cost.h"

#include "place/probe.h"
#include "server/planning.h"
#include "server/relations.h"

struct Probe
{
	SPIPlanPtr plan;
	Oid item_type;
	List *relations;
	MemoryContextCallback cleanup;
};

static void
drop_plan(void *plan)
{
	SPI_freeplan(plan);
}

static bool
uses_disabled_node(const Plan *plan)
{
#if PG_VERSION_NUM >= 180000
	return plan->disabled_nodes > 0;
#else
	return plan->total_cost >= disable_cost;
#endif
}

Probe *
probe_create(const char *query, Oid parameter_type, Oid item_type, Fallback fallback)
{
	MemoryContext memory = CurrentMemoryContext;
	Probe *probe = palloc(sizeof(Probe));
	const PlannedStmt *plan;
	bool indexed;

	SPI_connect();
	probe->plan = prepare_query(query, 1, &parameter_type, CURSOR_OPT_GENERIC_PLAN);
	SPI_keepplan(probe->plan);
	probe->item_type = item_type;
	probe->cleanup = (MemoryContextCallback){.func = drop_plan, .arg = probe->plan};
	MemoryContextRegisterResetCallback(memory, &probe->cleanup);
	plan = plan_with_setting(probe->plan,
	                         fallback == FALLBACK_SORT ? "enable_sort" : "enable_seqscan", "off");
	indexed = !uses_disabled_node(plan->planTree);
	MemoryContextSwitchTo(memory);
	probe->relations = relations_in_plan(plan);
	SPI_finish();
	return indexed ? probe : NULL;
}

const List *
probe_relations(const Probe *probe)
{
	return probe->relations;
}

void
probe_run(const Probe *probe, Datum parameter, int limit, RankedRowVisitor visit, void *context)
{
	const SPITupleTable *rows;
	int status;

	SPI_connect();
	status = SPI_execute_plan(probe->plan, &parameter, NULL, true, limit);
	if (status != SPI_OK_SELECT)
		elog(ERROR, "could not read the ordered relation: %s", SPI_result_code_string(status));
	rows = SPI_tuptable;
	/* The query names its relation, and a comparator can give that name to another. */
	if (SPI_gettypeid(rows->tupdesc, 2) != probe->item_type)
		ereport(ERROR,
		        (errcode(ERRCODE_OBJECT_IN_USE),
		         errmsg("the ordered relation was altered during a search"),
		         errhint("A comparator must not change the relation that is being searched.")));
	for (uint64 at = 0; at < rows->numvals; at++)
	{
		Datum values[2];
		bool nulls[2];

		heap_deform_tuple(rows->vals[at], rows->tupdesc, values, nulls);
		if (!nulls[0] && !nulls[1])
			visit(context, DatumGetInt64(values[0]), values[1]);
	}
	SPI_finish();
}
