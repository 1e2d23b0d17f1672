/* The four forms of rifflesort_agg(), which share these two functions. */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "utils/datum.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "input/judgments_graph.h"
#include "input/row_types.h"
#include "sort/sorting.h"

PG_FUNCTION_INFO_V1(rifflesort_agg_step);
PG_FUNCTION_INFO_V1(rifflesort_agg_final);

/* These numbers of arguments include the state and the item. */
#define ARGUMENTS_WITH_ONE_SOURCE 3
#define ARGUMENTS_WITH_OPTIONS 8
/* Enough for groups that share a few relations; if each has its own, they must not pile up. */
#define MOST_KNOWN_RELATIONS 8
/* A growing group is checked against rifflesort.max_memory this often. */
#define BYTES_PER_CHECK ((Size) 1 << 20)

typedef struct GroupJudge
{
	Sources sources;
	RsJob options;
} GroupJudge;

typedef struct ItemGroup
{
	GroupJudge judge;
	ArrayBuildState *elements;
	Size bytes; /* that the elements take */
} ItemGroup;

/* What the groups of one aggregate call share, for the length of the query. */
typedef struct SharedByGroups
{
	MemoryContext memory;
	List *graphs; /* of the judgments relations that have been read */
	SentMessages sent;
	int64 calls;
	bool has_had_answer;
	TimestampTz last_notice;
} SharedByGroups;

static GroupJudge
judge_of_row(FunctionCallInfo fcinfo)
{
	const NullableDatum *arguments = fcinfo->args + 2;
	const NullableDatum absent = {.isnull = true};
	GroupJudge judge = {.options = default_job()};

	if (PG_NARGS() > ARGUMENTS_WITH_ONE_SOURCE)
		judge.sources = option_sources(arguments[0], arguments[1]);
	else if (get_fn_expr_argtype(fcinfo->flinfo, 2) == REGCLASSOID)
		judge.sources = option_sources(absent, arguments[0]);
	else
		judge.sources = option_sources(arguments[0], absent);
	if (PG_NARGS() == ARGUMENTS_WITH_OPTIONS)
	{
		judge.options.max_comparisons = option_max_comparisons(arguments[2]);
		option_method_rate_and_seed(&judge.options, arguments + 3);
	}
	return judge;
}

/* The name of an argument in which they differ, or NULL. */
static const char *
difference_between(const GroupJudge *one, const GroupJudge *other)
{
	if (one->sources.comparator != other->sources.comparator)
		return "comparator";
	if (one->sources.judgments != other->sources.judgments)
		return "judgments";
	if (one->options.max_comparisons != other->options.max_comparisons)
		return "max_comparisons";
	if (one->options.method != other->options.method)
		return "method";
	if (one->options.error_rate != other->options.error_rate)
		return "error_rate";
	return one->options.seed != other->options.seed ? "seed" : NULL;
}

static MemoryContext
memory_of_group(FunctionCallInfo fcinfo)
{
	MemoryContext memory;

	if (!AggCheckCallContext(fcinfo, &memory))
		elog(ERROR, "a support function of rifflesort_agg was called outside an aggregate");
	return memory;
}

static void
count_last_element(ItemGroup *group)
{
	const ArrayBuildState *elements = group->elements;
	int last = elements->nelems - 1;
	Size checks = group->bytes / BYTES_PER_CHECK;
	BackendHost *host;

	group->bytes += sizeof(Datum) + sizeof(bool);
	if (!elements->dnulls[last] && !elements->typbyval)
		group->bytes += datumGetSize(elements->dvalues[last], false, elements->typlen);
	if (group->bytes / BYTES_PER_CHECK == checks)
		return;
	host = backend_host_begin();
	host->bytes_elsewhere = group->bytes;
	backend_host_read_row(host, 0, 0);
	backend_host_end(host);
}

/* rifflesort_agg_step(state, item, <the judge>) */
Datum
rifflesort_agg_step(PG_FUNCTION_ARGS)
{
	MemoryContext memory = memory_of_group(fcinfo);
	GroupJudge judge = judge_of_row(fcinfo);
	ItemGroup *group = PG_ARGISNULL(0) ? NULL : (ItemGroup *) PG_GETARG_POINTER(0);
	const char *changed;

	if (group == NULL)
	{
		group = MemoryContextAlloc(memory, sizeof(ItemGroup));
		*group = (ItemGroup){
		    judge, initArrayResult(get_fn_expr_argtype(fcinfo->flinfo, 1), memory, false), 0};
	}
	changed = difference_between(&group->judge, &judge);
	if (changed != NULL)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		                errmsg("argument %s of rifflesort_agg changed within a group", changed),
		                errhint("Pass a constant, or add the argument to GROUP BY.")));
	accumArrayResult(group->elements, PG_GETARG_DATUM(1), PG_ARGISNULL(1),
	                 group->elements->element_type, memory);
	count_last_element(group);
	PG_RETURN_POINTER(group);
}

static SharedByGroups *
shared_by_groups(FmgrInfo *function)
{
	if (function->fn_extra == NULL)
	{
		SharedByGroups *shared = MemoryContextAllocZero(function->fn_mcxt, sizeof(SharedByGroups));

		shared->memory =
		    AllocSetContextCreate(function->fn_mcxt, "rifflesort_agg", ALLOCSET_SMALL_SIZES);
		shared->last_notice = GetCurrentTimestamp();
		function->fn_extra = shared;
	}
	return function->fn_extra;
}

/* Reads the relation the first time that a group names it. */
static JudgmentsGraph *
graph_of(SharedByGroups *shared, Oid relation, const ValueType *type)
{
	const ListCell *cell;
	MemoryContext previous;

	foreach (cell, shared->graphs)
		if (((JudgmentsGraph *) lfirst(cell))->layout.relation == relation)
			return lfirst(cell);
	if (list_length(shared->graphs) == MOST_KNOWN_RELATIONS)
	{
		MemoryContextReset(shared->memory);
		shared->graphs = NIL;
	}
	previous = MemoryContextSwitchTo(shared->memory);
	shared->graphs = lappend(shared->graphs, judgments_graph_read(relation, type));
	MemoryContextSwitchTo(previous);
	return llast(shared->graphs);
}

static Elements
elements_of_group(RsHost *host, const ArrayBuildState *gathered, const ValueType *type)
{
	NullableDatum *values = RS_NEW(host, NullableDatum, gathered->nelems);

	for (int32 at = 0; at < gathered->nelems; at++)
	{
		values[at] = (NullableDatum){gathered->dvalues[at], gathered->dnulls[at]};
		rs_tick(host, 1);
	}
	return (Elements){*type, *type, values, values, gathered->nelems, NULL};
}

static void
read_group(JobInput *input, SharedByGroups *shared, const ItemGroup *group, Oid collation)
{
	Sources sources = group->judge.sources;
	ValueType type = value_type(group->elements->element_type, collation);
	Elements elements = elements_of_group(input->job.host, group->elements, &type);
	List *held = row_types_hold_elements(input->host, &elements);
	JudgmentsGraph *graph = NULL;

	input->host->bytes_elsewhere = group->bytes;
	job_input_set_judge(input, (Sources){.comparator = sources.comparator}, &type, &type);
	if (OidIsValid(sources.judgments))
	{
		graph = graph_of(shared, sources.judgments, &type);
		input->layout = graph->layout;
		input->match = graph->match;
		input->host->bytes_elsewhere += MemoryContextMemAllocated(shared->memory, true);
	}
	job_input_set_elements(input, &elements);
	if (graph != NULL)
		job_input_set_stored(input, judgments_graph_among(graph, input->host, &input->items));
	row_types_release(held);
}

static Datum
sort_group(SharedByGroups *shared, const ItemGroup *group, Oid collation)
{
	JobInput *input = job_input_begin(group->judge.options);
	RsRanking ranking;
	int32 *order;
	Datum sorted;

	/* Many short sorts make one long job, which is owed its progress notices. */
	input->host->calls = shared->calls;
	input->host->last_notice = shared->last_notice;
	read_group(input, shared, group, collation);
	input->host->has_had_answer |= shared->has_had_answer;
	ranking = sort_items(input, &shared->sent);
	order = RS_NEW(input->job.host, int32, input->job.items);
	for (int32 place = 0; place < input->job.items; place++)
		order[place] = ranking.rows[place].item;
	sorted = sorted_array(input, order);
	shared->calls = input->host->calls;
	shared->has_had_answer = input->host->has_had_answer;
	shared->last_notice = input->host->last_notice;
	backend_host_end(input->host);
	return sorted;
}

/* The call's own collation will not do, since an option such as `method` has a say in it. */
static Oid
collation_of_items(FunctionCallInfo fcinfo)
{
	const Aggref *call = AggGetAggref(fcinfo);

	if (call == NULL)
		return PG_GET_COLLATION();
	return exprCollation((Node *) linitial_node(TargetEntry, call->args)->expr);
}

/* rifflesort_agg_final(state, ...). The rest are NULL, and only settle the result type. */
Datum
rifflesort_agg_final(PG_FUNCTION_ARGS)
{
	memory_of_group(fcinfo);
	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	return sort_group(shared_by_groups(fcinfo->flinfo), (const ItemGroup *) PG_GETARG_POINTER(0),
	                  collation_of_items(fcinfo));
}
