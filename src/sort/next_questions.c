/* rifflesort_next_pairs() and rifflesort_next_lists(): questions for a judge outside the database.
 */
#include "postgres.h"

#include "core/judgments/judge.h"
#include "core/lists/list_rounds.h"
#include "server/result_rows.h"
#include "sort/sorting.h"

PG_FUNCTION_INFO_V1(rifflesort_next_pairs);
PG_FUNCTION_INFO_V1(rifflesort_next_lists);

#define USUAL_LIST_SIZE 4
/* One pair for each item, or as many lists as show each item once. */
#define ONE_ROUND (-1)

/* The items and the judgments are arguments 0 and 1. */
static JobInput *
read_job(FunctionCallInfo fcinfo, NullableDatum top_k, NullableDatum seed)
{
	JobInput *input = job_input_begin(default_job());

	input->job.top_k = option_top_k(top_k);
	input->job.seed = option_seed(seed);
	begin_rows(fcinfo);
	job_input_from_array(input, (Sources){.judgments = option_judgments(fcinfo->args[1])}, fcinfo);
	return input;
}

/* rifflesort_next_pairs(items, judgments, count, top_k, seed) */
Datum
rifflesort_next_pairs(PG_FUNCTION_ARGS)
{
	int32 count = option_integer(fcinfo->args[2], "count", 0, ONE_ROUND);
	JobInput *input = read_job(fcinfo, fcinfo->args[3], fcinfo->args[4]);
	int64 items = input->job.items;
	int64 limit = Min(count == ONE_ROUND ? items : count,
	                  items * (items - 1) / 2 - (int64) input->job.stored.count);

	if (limit > 0)
	{
		job_input_admit(input, rs_next_pairs_memory(&input->job, limit));
		return_pairs(fcinfo, input->host, input->compared, rs_next_pairs(&input->job, limit));
	}
	backend_host_end(input->host);
	return (Datum) 0;
}

static int32
option_size(NullableDatum argument)
{
	int32 size = option_integer(argument, "size", 2, USUAL_LIST_SIZE);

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
		Datum list = value_array(&input->items.elements.type, input->compared,
		                         round.questions[at].items, round.questions[at].size);

		RETURN_ROW(fcinfo, field(as_type_of_items(fcinfo, list)));
		scratch_next(input->host);
	}
	scratch_end(previous);
}

/* rifflesort_next_lists(items, judgments, size, count, top_k, seed) */
Datum
rifflesort_next_lists(PG_FUNCTION_ARGS)
{
	int32 size = option_size(fcinfo->args[2]);
	int32 count = option_integer(fcinfo->args[3], "count", 0, ONE_ROUND);
	JobInput *input = read_job(fcinfo, fcinfo->args[4], fcinfo->args[5]);

	input->job.comparator.list_size = size;
	if (input->job.items > 1)
		return_lists(fcinfo, input,
		             count == ONE_ROUND ? (int32) rs_lists_to_show(&input->job, 1, 0) : count);
	backend_host_end(input->host);
	return (Datum) 0;
}
