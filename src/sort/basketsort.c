/* basketsort(): repairs an array that is nearly in order. */
#include "postgres.h"

#include "utils/float.h"

#include "core/paper/basketsort.h"
#include "sort/sorting.h"

PG_FUNCTION_INFO_V1(rifflesort_basketsort);

static void
require_workable_rates(double p, double q)
{
	if (q > p)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		                errmsg("min_error_rate %s is above error_rate %s", float8out_internal(q),
		                       float8out_internal(p)),
		                errhint("They are the least and the greatest probability of an error.")));
	if (p >= rs_basketsort_error_bound(q))
		ereport(
		    ERROR,
		    (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		     errmsg("error_rate %s is too high for basketsort: it must be below %.4g",
		            float8out_internal(p), rs_basketsort_error_bound(q)),
		     errdetail(
		         "BasketSort needs p < (9q + 1) / (8q + 11), where p is error_rate and q is min_error_rate, here %s.",
		         float8out_internal(q)),
		     errhint(
		         "Where the two rates are equal, they must be below 0.25. rifflesort() takes any error_rate below 0.5.")));
}

/* basketsort(items, max_dislocation, comparator, judgments, error_rate, min_error_rate) */
Datum
rifflesort_basketsort(PG_FUNCTION_ARGS)
{
	Sources sources = option_sources(fcinfo->args[2], fcinfo->args[3]);
	RsJob options = default_job();
	int32 max_dislocation;
	double min_error_rate;
	JobInput *input;
	Datum repaired;

	option_required(fcinfo->args[1], "max_dislocation");
	max_dislocation = option_integer(fcinfo->args[1], "max_dislocation", 0, 0);
	options.method = RS_METHOD_PAPER;
	options.error_rate =
	    option_probability_of_error(fcinfo->args[4], "error_rate", USUAL_ERROR_RATE);
	min_error_rate =
	    option_probability_of_error(fcinfo->args[5], "min_error_rate", options.error_rate);
	require_workable_rates(options.error_rate, min_error_rate);
	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();

	input = job_input_begin(options);
	input->in_input_order = true;
	job_input_from_array(input, sources, fcinfo);
	repaired = sorted_array(input, repair_items(input, max_dislocation, min_error_rate));
	backend_host_end(input->host);
	return as_type_of_items(fcinfo, repaired);
}
