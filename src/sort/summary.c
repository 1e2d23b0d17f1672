/* rifflesort_summary(): the size of a judgments relation and the quality of its judge. */
#include "postgres.h"

#include <math.h>

#include "core/ranking.h"
#include "input/job_input.h"
#include "server/result_rows.h"

PG_FUNCTION_INFO_V1(rifflesort_summary);

/* Rounding a share hides the last bits, which the order of the rows can change. */
#define SHARE_STEPS 1e9

static int64
count_answered_pairs(const RsJob *job)
{
	int64 answered = 0;

	for (size_t at = 0; at < job->stored.count; at++)
	{
		answered += job->stored.pairs[at].a_wins + job->stored.pairs[at].b_wins > 0;
		rs_tick(job->host, 1);
	}
	return answered;
}

/* Of the judgments that are not ties. A vote does not record which item was shown first. */
static double
a_win_share(const JobInput *input)
{
	const StoredJudgments *stored = &input->stored;
	double decisive = stored->judgments - stored->ties;

	if (!input->layout.has_sides || decisive <= 0)
		return NAN;
	return round((stored->a_wins - stored->ties / 2) / decisive * SHARE_STEPS) / SHARE_STEPS;
}

/* rifflesort_summary(judgments) */
Datum
rifflesort_summary(PG_FUNCTION_ARGS)
{
	JobInput *input = job_input_begin(default_job());
	const StoredJudgments *stored = &input->stored;
	RsJudgeSummary judge = {.error_rate = NAN, .blur = NAN, .accuracy = NAN};

	begin_rows(fcinfo);
	job_input_from_judgments(input, option_judgments(fcinfo->args[0]));
	if (stored->judgments > 0)
	{
		job_input_admit(input, rs_rank_memory(&input->job));
		judge = rs_summarize(&input->job, stored->tied_weight);
	}
	RETURN_ROW(fcinfo, field(Int64GetDatum(input->job.items)),
	           field(Int64GetDatum(judgment_count(stored->judgments))),
	           field(Int64GetDatum(count_answered_pairs(&input->job))),
	           field(Int64GetDatum(judgment_count(stored->ties))),
	           field(Int32GetDatum(judge.components)), figure_field(judge.error_rate),
	           figure_field(judge.blur), figure_field(judge.accuracy),
	           figure_field(a_win_share(input)));
	backend_host_end(input->host);
	return (Datum) 0;
}
