/* rifflesort_effects(): what the side and each covariate are worth, in rating points. */
#include "postgres.h"

#include "utils/builtins.h"

#include "ratings/votes.h"
#include "server/result_rows.h"

PG_FUNCTION_INFO_V1(rifflesort_effects);

static const char *
name_of_effect(const Votes *votes, int32 effect)
{
	int32 covariate = effect - votes->side_bias;

	return covariate < 0 ? "side" : ((const Column *) list_nth(votes->covariates, covariate))->name;
}

static void
return_effects(FunctionCallInfo fcinfo, Votes *votes)
{
	RatedGroup rated = votes_rate(votes, KEY_OF_NULL, RS_NO_ANCHOR);

	for (int32 effect = 0; effect < rated.table.effects && rated.table.items.count > 0; effect++)
	{
		RsEstimatedValue points = rated.ratings.effects[effect];
		NullableDatum row[] = {field(CStringGetTextDatum(name_of_effect(votes, effect))),
		                       figure_field(points.value), figure_field(points.low),
		                       figure_field(points.high)};

		return_row(fcinfo, row, lengthof(row));
	}
}

/* rifflesort_effects(judgments, side_bias, covariates, judge_column) */
Datum
rifflesort_effects(PG_FUNCTION_ARGS)
{
	Votes *votes;

	begin_rows(fcinfo);
	votes = votes_read(&(FitArguments){.judgments = fcinfo->args[0],
	                                   .side_bias = optional_argument(fcinfo, 1),
	                                   .covariates = optional_argument(fcinfo, 2),
	                                   .judge_column = optional_argument(fcinfo, 3)});
	return_effects(fcinfo, votes);
	votes_end(votes);
	return (Datum) 0;
}
