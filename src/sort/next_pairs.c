/* rifflesort_next_pairs(): questions for a judge outside the database. */
#include "postgres.h"

#include "core/ranking.h"
#include "input/job_input.h"
#include "server/result_rows.h"

PG_FUNCTION_INFO_V1(rifflesort_next_pairs);

#define ONE_PER_ITEM (-1)

static void
return_questions(FunctionCallInfo fcinfo, JobInput *input, size_t limit)
{
	job_input_admit(input, rs_next_pairs_memory(&input->job, limit));
	return_pairs(fcinfo, input->host, input->compared, rs_next_pairs(&input->job, limit));
}

/* rifflesort_next_pairs(items, judgments, count, top_k, seed) */
Datum
rifflesort_next_pairs(PG_FUNCTION_ARGS)
{
	Sources sources = {.judgments = option_judgments(fcinfo->args[1])};
	int32 count = option_integer(fcinfo->args[2], "count", 0, ONE_PER_ITEM);
	RsJob options = default_job();
	JobInput *input;
	int64 items;
	int64 limit;

	options.top_k = option_top_k(fcinfo->args[3]);
	options.seed = option_seed(fcinfo->args[4]);
	begin_rows(fcinfo);
	input = job_input_begin(&options);
	job_input_from_array(input, sources, fcinfo);
	items = input->job.items;
	if (input->job.top_k >= items)
		input->job.top_k = 0;
	limit = Min(count == ONE_PER_ITEM ? items : count,
	            items * (items - 1) / 2 - (int64) input->job.stored.count);
	if (limit > 0)
		return_questions(fcinfo, input, limit);
	backend_host_end(input->host);
	return (Datum) 0;
}
