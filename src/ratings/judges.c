/* rifflesort_judges(): how far each judge can be trusted, the most reliable first. */
#include "postgres.h"

#include "utils/builtins.h"

#include "core/base/keyed_sort.h"
#include "ratings/figures.h"
#include "ratings/votes.h"

PG_FUNCTION_INFO_V1(rifflesort_judges);

/*
 * The share of a judge's decisive judgments that went to `a`. It is NULL for winners and losers,
 * which do not record the item that was shown first.
 */
static NullableDatum
a_win_share(const Votes *votes, RsRecord record)
{
	if (!votes->layout.has_sides || record.wins + record.losses == 0)
		return NULL_FIELD;
	return sum_field(record.wins / (record.wins + record.losses));
}

static void
return_judge(FunctionCallInfo fcinfo, const Votes *votes, const RsVoteSum *sum,
             RsEstimatedValue reliability)
{
	NullableDatum row[] = {
	    labels_text(&votes->judges, sum->key.judge),
	    sum_field(rs_record_weight(sum->record)),
	    figure_field(reliability.value),
	    figure_field(reliability.low),
	    figure_field(reliability.high),
	    a_win_share(votes, sum->record),
	};

	return_row(fcinfo, row, lengthof(row));
}

static void
return_judges(FunctionCallInfo fcinfo, Votes *votes)
{
	RsHost *host = &votes->host->core;
	RatedGroup rated = votes_rate(votes, KEY_OF_NULL, RS_NO_ANCHOR);
	RsNumberedKeys judges = rated.table.judges;
	const RsEstimatedValue *reliabilities = rated.ratings.reliabilities;
	RsKeyed *order = RS_NEW(host, RsKeyed, judges.count);
	const RsVoteSum **sums = RS_NEW(host, const RsVoteSum *, labels_count(&votes->judges));
	MemoryContext previous;

	for (size_t at = 0; at < votes->extra.count; at++, rs_tick(host, 1))
	{
		const RsVoteSum *sum = rs_sum_at(&votes->extra, at);

		sums[sum->key.judge] = sum;
	}
	for (int32 judge = 0; judge < judges.count; judge++)
	{
		order[judge] = (RsKeyed){-reliabilities[judge].value, judge};
		rs_tick(host, 1);
	}
	rs_sort_keyed(host, order, judges.count);
	previous = scratch_begin();
	for (int32 at = 0; at < judges.count; at++)
	{
		return_judge(fcinfo, votes, sums[judges.keys[order[at].item]],
		             reliabilities[order[at].item]);
		scratch_next(votes->host);
	}
	scratch_end(previous);
}

/* rifflesort_judges(judgments, judge_column, side_bias, covariates) */
Datum
rifflesort_judges(PG_FUNCTION_ARGS)
{
	static const NameData usual_column = {"judge"};
	Votes *votes;

	begin_rows(fcinfo);
	votes = votes_read(&(FitArguments){.judgments = fcinfo->args[0],
	                                   .judge_column = PG_ARGISNULL(1) ? NameGetDatum(&usual_column)
	                                                                   : PG_GETARG_DATUM(1),
	                                   .side_bias = optional_argument(fcinfo, 2),
	                                   .covariates = optional_argument(fcinfo, 3),
	                                   .extra = SUMS_BY_JUDGE});
	return_judges(fcinfo, votes);
	votes_end(votes);
	return (Datum) 0;
}
