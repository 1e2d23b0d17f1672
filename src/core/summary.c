/* How good the judge behind the stored judgments is. */
#include "core/ranking.h"

#include "core/judgments/disjoint_sets.h"
#include "core/model/census.h"
#include "core/model/choice.h"
#include "core/model/scoring.h"

#include <math.h>

RsJudgeSummary
rs_summarize(const RsJob *job, double ties)
{
	RsHost *host = job->host;
	int32_t judged;
	int32_t *sequence = rs_line_up(job, false, &judged);
	RsPairView view = rs_view_of(job, job->stored, sequence, judged);
	int32_t *sets = rs_connected_sets(host, &view, false);
	RsFit fit = rs_choose_fit((RsFitInput){.host = host,
	                                       .view = view,
	                                       .from_lists = rs_job_has_lists(job),
	                                       .model = RS_UNKNOWN_JUDGE,
	                                       .error_rate = RS_UNKNOWN_ERROR_RATE});
	RsCensus census = rs_take_census(host, job->stored);
	bool is_tested = !rs_is_forest(host, &view, &census);
	/* A fit of the majorities counts each pair once. */
	double tied = ties > 0 ? ties * fit.forecasts.weight / census.votes : 0;
	double decisive = fit.forecasts.weight - tied;
	RsJudgeSummary summary = {
	    .error_rate = is_tested ? rs_either_flip(fit.model.flip, fit.dissent) : NAN,
	    /* A logistic curve's scale is easier to explain than a normal one's. */
	    .blur = fit.model.noise * rs_ranks_per_score(judged) / RS_LOGITS_PER_NOISE,
	    /* Whatever is foretold, half of each tie agrees with it. */
	    .accuracy = is_tested && decisive > 1e-6 * fit.forecasts.weight
	                    ? RS_CLAMP((fit.forecasts.weight_foretold - tied / 2) / decisive, 0, 1)
	                    : NAN,
	};

	for (int32_t number = 0; number < judged; number++)
		summary.components += sets[number] == number;
	rs_fit_release(host, &fit);
	rs_release(host, sets);
	rs_release(host, (void *) view.number_of);
	rs_release(host, sequence);
	return summary;
}
