/* Runs the core's sorts on a job's input. */
#include "postgres.h"

#include "catalog/pg_type.h"

#include "core/paper/published_memory.h"
#include "input/judge_messages.h"
#include "input/judgments_scan.h"
#include "input/row_types.h"
#include "sort/sorting.h"

static List *
hold_row_types(const JobInput *input)
{
	if (input->comparator == NULL)
		return NIL;
	return list_concat(row_types_hold_elements(input->host, &input->items.elements),
	                   OidIsValid(input->context.type)
	                       ? row_types_hold_value(input->context.type, input->context.value)
	                       : NIL);
}

static void
require_success(const JobInput *input, RsOutcome outcome, const char *algorithm)
{
	if (outcome.failure == RS_PAIR_MISSING)
		refuse_missing_pair(algorithm, job_input_describe(input, outcome.a),
		                    job_input_describe(input, outcome.b), input->layout.name);
	if (outcome.failure == RS_CAP_REACHED)
		refuse_to_pass_cap(algorithm, input->job.max_comparisons);
}

/* The published methods are about pairs alone. */
static void
require_only_pairs(const JobInput *input, const char *algorithm)
{
	require_pairs(&input->layout, algorithm);
	if (input->comparator != NULL)
		require_pair_comparator(input->comparator, algorithm);
}

/* Whether a message that is `due` has yet to be sent. If so, it now counts as sent. */
static bool
first_time(bool due, bool *sent)
{
	if (!due || *sent)
		return false;
	*sent = true;
	return true;
}

void
comment_on_ranking(const RsJob *job, const RsRanking *ranking, SentMessages *sent)
{
	if (first_time(ranking->stop == RS_STOPPED_BY_CAP && job->max_comparisons == RS_DEFAULT_CAP,
	               &sent->cap))
		ereport(
		    NOTICE,
		    (errmsg("the sort stopped at the default cap of %lld comparator calls",
		            (long long) rs_cap_of(job)),
		     errhint("More calls could improve the order. Set max_comparisons to allow them.")));
	if (first_time(ranking->stop == RS_STOPPED_BY_SILENCE, &sent->silence))
		warn_of_silence(ranking->counts.since_answer);
	if (first_time(ranking->components > 1, &sent->components))
		report_components(ranking->components);
	if (first_time(ranking->no_better_than_chance, &sent->chance))
		warn_of_chance();
	if (first_time(gave_only_ties(ranking->counts), &sent->chance))
		warn_of_ties();
}

RsRanking
sort_items(JobInput *input, SentMessages *sent)
{
	const RsJob *job = &input->job;
	RsRanking ranking = {0};
	const char *algorithm = psprintf("method '%s'", method_name(job->method));
	List *held;

	if (job->method != RS_METHOD_ADAPTIVE)
		require_only_pairs(input, algorithm);
	if (job->items == 0)
		return ranking;
	if (job->comparator.compare == NULL && !sent->judgments)
		sent->judgments = warn_if_uninformative(&input->layout, &input->stored);
	job_input_admit(input, rs_rank_memory(job));
	held = hold_row_types(input);
	ranking = rs_rank(job);
	row_types_release(held);
	require_success(input, ranking.outcome, algorithm);
	comment_on_ranking(job, &ranking, sent);
	return ranking;
}

int32 *
repair_items(JobInput *input, int32 max_dislocation, double min_error_rate)
{
	const RsJob *job = &input->job;
	int32 *order = numbers_in_order(job->host, job->items);
	List *held;
	RsOutcome outcome;

	require_only_pairs(input, "basketsort");
	if (input->comparator == NULL)
		warn_if_uninformative(&input->layout, &input->stored);
	backend_host_admit(input->host, rs_published_basketsort_memory(job, max_dislocation));
	held = hold_row_types(input);
	outcome = rs_published_basketsort(job, order, job->items, max_dislocation, min_error_rate);
	row_types_release(held);
	require_success(input, outcome, "basketsort");
	return order;
}

Datum
sorted_array(const JobInput *input, const int32 *order)
{
	const Items *items = &input->items;
	const ValueType *type = &items->elements.type;
	RsHost *host = input->job.host;
	Datum *values = RS_NEW(host, Datum, items->elements.count);
	bool *nulls = RS_NEW(host, bool, items->elements.count);
	int length = 0;
	int lower_bound = 1;
	MemoryContext previous;
	ArrayType *array;

	for (int32 place = 0; place <= items->count; place++)
	{
		int32 item = place < items->count ? order[place] : items->count;

		for (int32 member = items->starts[item]; member < items->starts[item + 1]; member++)
		{
			NullableDatum element = items->elements.values[items->members[member]];

			values[length] = element.value;
			nulls[length++] = element.isnull;
			rs_tick(host, 3);
		}
	}
	previous = MemoryContextSwitchTo(input->host->caller_memory);
	array = construct_md_array(values, nulls, 1, &length, &lower_bound, type->oid, type->length,
	                           type->by_value, type->alignment);
	MemoryContextSwitchTo(previous);
	return PointerGetDatum(array);
}

/*
 * The functions of int2vector and oidvector assume, without checking, that the array has one
 * dimension and starts at 0, even when it is empty.
 */
Datum
as_type_of_items(FunctionCallInfo fcinfo, Datum array)
{
	Oid type = get_fn_expr_rettype(fcinfo->flinfo);
	ArrayType *flat = DatumGetArrayTypeP(array);

	if (type != INT2VECTOROID && type != OIDVECTOROID)
		return array;
	if (ARR_NDIM(flat) == 0)
		return PG_GETARG_DATUM(0);
	ARR_LBOUND(flat)[0] = 0;
	return array;
}
