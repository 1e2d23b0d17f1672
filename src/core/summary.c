/* How good the judge behind the stored judgments is. */
#include "core/ranking.h"

#include "core/judgments/disjoint_sets.h"
#include "core/model/scoring.h"
#include "core/model/vote_weighting.h"

#include <math.h>

/* Phi(x) is close to the logistic curve at 1.7 x, whose scale is the easier one to explain. */
#define LOGISTIC_SCALES_PER_DEVIATION 1.7

RsJudgeSummary
rs_summarize(const RsJob *job, double ties)
{
	RsHost *host = job->host;
	int32_t judged;
	int32_t *sequence = rs_line_up(job, false, &judged);
	RsPairView view = rs_view_of(job, job->stored, sequence, judged);
	int32_t *sets = rs_connected_sets(host, &view, false);
	RsFit fit = rs_fit_best_reading((RsFitInput){.host = host,
	                                             .view = view,
	                                             .model = RS_UNKNOWN_JUDGE,
	                                             .error_rate = RS_UNKNOWN_ERROR_RATE});
	double decisive = fit.weight - ties;
	RsJudgeSummary summary = {
	    .error_rate = fit.model.flip,
	    .blur = fit.model.noise * rs_ranks_per_score(judged) / LOGISTIC_SCALES_PER_DEVIATION,
	    /* Whatever is foretold, half of each tie agrees with it. */
	    .accuracy = decisive > 1e-6 * fit.weight
	                    ? RS_CLAMP((fit.weight_foretold - ties / 2) / decisive, 0, 1)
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
