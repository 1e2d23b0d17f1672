/* rifflesort_estimate(): what a sort will cost and reach. */
#include "postgres.h"

#include "core/estimate.h"
#include "input/judgments_layout.h"
#include "input/options.h"
#include "server/result_rows.h"

PG_FUNCTION_INFO_V1(rifflesort_estimate);

/* The most items whose pairs a bigint can count. */
#define MOST_ITEMS (INT64CONST(1) << 32)

/* rifflesort_estimate(items, error_rate) */
Datum
rifflesort_estimate(PG_FUNCTION_ARGS)
{
	int64 items = DatumGetInt64(option_required(fcinfo->args[0], "items"));
	double error_rate =
	    option_probability_of_error(fcinfo->args[1], "error_rate", USUAL_ERROR_RATE);
	/* A double cannot hold this exactly. */
	int64 pairs = (int64) ((uint64) items * ((uint64) items - 1) / 2);
	RsEstimate estimate;

	if (items < 0 || items > MOST_ITEMS)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		                errmsg("items is out of range: %lld", (long long) items),
		                errhint("It must be from 0 to %lld.", (long long) MOST_ITEMS)));
	estimate = rs_estimate(items, error_rate);
	begin_rows(fcinfo);
	RETURN_ROW(fcinfo, field(Int64GetDatum(judgment_count(estimate.comparisons))),
	           field(Int64GetDatum(judgment_count(estimate.min_comparisons))),
	           field(Int64GetDatum(pairs)), figure_field(estimate.mean_dislocation),
	           figure_field(estimate.min_mean_dislocation),
	           figure_field(estimate.min_max_dislocation));
	return (Datum) 0;
}
