/* rifflesort_next_lists(): lists for a judge outside the database. */
#include "postgres.h"

#include "core/lists/list_rounds.h"
#include "core/judgments/judge.h"
#include "input/job_input.h"
#include "server/result_rows.h"

PG_FUNCTION_INFO_V1(rifflesort_next_lists);

#define USUAL_SIZE 4
#define ONE_ROUND (-1)

static int32
option_size(NullableDatum argument)
{
	int32 size = option_integer(argument, "size", 2, USUAL_SIZE);

	if (size > RS_MAX_QUESTION_SIZE)
		ereport(ERROR,
		        (errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("size is out of range: %d", size),
		         errhint("It must be from 2 to %d.", RS_MAX_QUESTION_SIZE)));
	return size;
}

static void
return_lists(FunctionCallInfo fcinfo, JobInput *input, int32 limit)
{
	double list_bytes = sizeof(RsQuestion) + 2.0 * input->job.comparator.list_size * sizeof(int32);
	RsBatch round;
	MemoryContext previous;

	job_input_admit(input, rs_list_rounds_memory(&input->job, 0) + 2 * list_bytes * limit);
	round = rs_next_lists(&input->job, limit);
	previous = scratch_begin();
	for (int32 at = 0; at < round.count; at++)
	{
		NullableDatum list =
		    field(value_array(&input->items.elements.type, input->compared,
		                      round.questions[at].items, round.questions[at].size));

		return_row(fcinfo, &list, 1);
		scratch_next(input->host);
	}
	scratch_end(previous);
}

/* rifflesort_next_lists(items, judgments, size, count, top_k, seed) */
Datum
rifflesort_next_lists(PG_FUNCTION_ARGS)
{
	Sources sources = {.judgments = option_judgments(fcinfo->args[1])};
	int32 count = option_integer(fcinfo->args[3], "count", 0, ONE_ROUND);
	RsJob options = default_job();
	JobInput *input;

	options.comparator.list_size = option_size(fcinfo->args[2]);
	options.top_k = option_top_k(fcinfo->args[4]);
	options.seed = option_seed(fcinfo->args[5]);
	begin_rows(fcinfo);
	input = job_input_begin(&options);
	job_input_from_array(input, sources, fcinfo);
	if (input->job.top_k >= input->job.items)
		input->job.top_k = 0;
	if (input->job.items > 1)
		return_lists(fcinfo, input,
		             count == ONE_ROUND ? (int32) rs_lists_to_show(&input->job, 1, 0) : count);
	backend_host_end(input->host);
	return (Datum) 0;
}
