/* rifflesort(), rifflesort_table(), rifflesort_judgments() and rifflesort_rerank(): ranked rows. */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "server/result_rows.h"
#include "sort/sorting.h"

PG_FUNCTION_INFO_V1(rifflesort_rifflesort);
PG_FUNCTION_INFO_V1(rifflesort_table);
PG_FUNCTION_INFO_V1(rifflesort_judgments);
PG_FUNCTION_INFO_V1(rifflesort_rerank);

#define RERANK_TOP_K 10
#define RERANK_CALLS_PER_ITEM 4
#define RERANK_SHOWINGS 2

/* From max_comparisons, top_k, both_orders, method, error_rate and seed. */
static RsJob
sort_options(const NullableDatum *arguments)
{
	RsJob options = default_job();

	options.max_comparisons = option_max_comparisons(arguments[0]);
	options.top_k = option_top_k(arguments[1]);
	options.both_orders = option_both_orders(arguments[2]);
	option_method_rate_and_seed(&options, arguments + 3);
	return options;
}

/* How many elements come before each place of the ranking. Equal elements take a rank each. */
static int32 *
count_elements_before(const JobInput *input, const RsRanking *ranking)
{
	const int32 *starts = input->items.starts;
	int32 *before = RS_NEW(input->job.host, int32, ranking->ranked + 1);

	before[0] = 0;
	for (int32 place = 0; place < ranking->ranked; place++)
	{
		int32 item = ranking->rows[place].item;

		before[place + 1] = before[place] + starts[item + 1] - starts[item];
		rs_tick(input->job.host, 1);
	}
	return before;
}

/* The row of one element of a ranked item. The published methods give an order and no more. */
static void
return_ranked(FunctionCallInfo fcinfo, const JobInput *input, int32 rank, NullableDatum element,
              const RsRankedItem *ranked, const int32 *elements_before)
{
	const double *stored = input->stored.judgments_of;
	bool has_fit = input->job.method == RS_METHOD_ADAPTIVE;
	int64 comparisons =
	    judgment_count((stored != NULL ? stored[ranked->item] : 0) + ranked->answers);

	RETURN_ROW(fcinfo, field(Int64GetDatum(rank)), element,
	           has_fit ? field(Int64GetDatum(elements_before[ranked->low] + 1)) : NULL_FIELD,
	           has_fit ? field(Int64GetDatum(elements_before[ranked->high + 1])) : NULL_FIELD,
	           has_fit ? field(Float8GetDatum(ranked->score)) : NULL_FIELD,
	           field(Int64GetDatum(comparisons)), field(Int32GetDatum(ranked->component)));
}

/* Sorts, returns the elements through `cast`, and ends the job. */
static Datum
return_ranking(FunctionCallInfo fcinfo, JobInput *input, Cast cast, SentMessages sent)
{
	const Items *items = &input->items;
	RsRanking ranking = sort_items(input, &sent);
	const int32 *elements_before = count_elements_before(input, &ranking);
	int32 wanted = input->top_k > 0 ? input->top_k : items->elements.count;
	int32 returned = 0;
	MemoryContext previous = scratch_begin();

	begin_rows(fcinfo);
	for (int32 place = 0; place <= items->count && returned < wanted; place++)
	{
		int32 item = place < items->count ? ranking.rows[place].item : items->count;

		for (int32 member = items->starts[item];
		     member < items->starts[item + 1] && returned < wanted; member++)
		{
			NullableDatum element = items->elements.values[items->members[member]];

			if (!element.isnull)
				element.value = cast_apply(&cast, element.value);
			returned++;
			if (place < ranking.ranked)
				return_ranked(fcinfo, input, returned, element, &ranking.rows[place],
				              elements_before);
			else
				RETURN_ROW(fcinfo, NULL_FIELD, element, NULL_FIELD, NULL_FIELD, NULL_FIELD,
				           field(Int64GetDatum(0)), NULL_FIELD);
			scratch_next(input->host);
		}
	}
	scratch_end(previous);
	backend_host_end(input->host);
	return (Datum) 0;
}

/* rifflesort(items, comparator, judgments, <options>) */
Datum
rifflesort_rifflesort(PG_FUNCTION_ARGS)
{
	JobInput *input = job_input_begin(sort_options(fcinfo->args + 3));

	job_input_from_array(input, option_sources(fcinfo->args[1], fcinfo->args[2]), fcinfo);
	return return_ranking(fcinfo, input, NO_CAST, (SentMessages){0});
}

/* rifflesort_table(source, comparator, judgments, key, <options>) */
Datum
rifflesort_table(PG_FUNCTION_ARGS)
{
	Oid row_type = get_fn_expr_argtype(fcinfo->flinfo, 0);
	Oid relation = get_typ_typrelid(row_type);
	JobInput *input;

	if (!OidIsValid(relation))
		ereport(
		    ERROR,
		    (errcode(ERRCODE_WRONG_OBJECT_TYPE),
		     errmsg("source has type %s, which is not the row type of a table or view",
		            format_type_be(row_type)),
		     errhint("Name the relation as a type, as in rifflesort_table(NULL::photos, ...).")));
	input = job_input_begin(sort_options(fcinfo->args + 4));
	job_input_from_relation(input, option_sources(fcinfo->args[1], fcinfo->args[2]), relation,
	                        fcinfo->args[3]);
	return return_ranking(fcinfo, input, NO_CAST, (SentMessages){0});
}

/* rifflesort_judgments(judgments, method, error_rate, seed) */
Datum
rifflesort_judgments(PG_FUNCTION_ARGS)
{
	RsJob options = default_job();
	ValueType text_type = value_type(TEXTOID, InvalidOid);
	JobInput *input;

	option_method_rate_and_seed(&options, fcinfo->args + 1);
	input = job_input_begin(options);
	job_input_from_judgments(input, option_judgments(fcinfo->args[0]));
	return return_ranking(fcinfo, input, cast_between(&input->match, &text_type),
	                      (SentMessages){0});
}

/* Each item's place among the items. Keys are numbered in the order of their first elements. */
static int32 *
places_in_input(RsHost *host, const Items *items)
{
	int32 *places = RS_NEW(host, int32, items->count);

	for (int32 key = 0; key < items->count; key++)
	{
		places[items->item_of_key[key]] = key;
		rs_tick(host, 1);
	}
	return places;
}

/* rifflesort_rerank(items, comparator, context, top_k, max_comparisons, both_orders, seed) */
Datum
rifflesort_rerank(PG_FUNCTION_ARGS)
{
	Sources sources = {.comparator = option_object(fcinfo->args[1], "comparator")};
	JobInput *input = job_input_begin(default_job());

	input->job.top_k = option_integer(fcinfo->args[3], "top_k", 1, RERANK_TOP_K);
	input->job.max_comparisons = option_max_comparisons(fcinfo->args[4]);
	input->job.both_orders = option_both_orders(fcinfo->args[5]);
	input->job.seed = option_seed(fcinfo->args[6]);
	input->context = comparator_context(sources.comparator, get_fn_expr_argtype(fcinfo->flinfo, 2),
	                                    fcinfo->args[2]);
	job_input_from_array(input, sources, fcinfo);
	input->job.hint = places_in_input(input->job.host, &input->items);
	if (input->job.max_comparisons == RS_DEFAULT_CAP)
		input->job.max_comparisons = input->job.comparator.list_size > 0
		                                 ? rs_lists_to_show(&input->job, RERANK_SHOWINGS, 0)
		                                 : (int64) RERANK_CALLS_PER_ITEM * input->job.items;
	/* A rerank is expected to end at its cap, and a lateral join would say so for every query. */
	return return_ranking(fcinfo, input, NO_CAST, (SentMessages){.cap = true, .components = true});
}
