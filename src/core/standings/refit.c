/*
 * Fits the ordered items between the steps of asking, and takes from the fit what those steps need:
 * the order, each item's doubt, how often the judge errs, and whether it is blurry.
 */
#include "core/standings/refit.h"

#include "core/standings/forecast.h"
#include "core/base/portable_math.h"
#include "core/model/choice.h"
#include "core/model/hint.h"

/* The fit's own doubt looks like blur. Blur counts only above so many positions, and mean doubts.
 */
#define MIN_REAL_BLUR 3
#define MIN_BLUR_IN_DOUBTS 1.8
/* With top_k, blur is measured on those and this many behind them. */
#define RUNNERS_UP 32
/* A few answers can hide errors, so the error rate is smoothed with 2 imagined errors in 10. */
#define HIDDEN_ERRORS 2
#define HIDDEN_ANSWERS 10
#define MIN_ASSUMED_ERROR_RATE 1e-5
#define MAX_ASSUMED_ERROR_RATE 0.45
/* A stated error rate is not believed once this many errors should have closed a cycle. */
#define ERRORS_TO_OVERRULE 8
/* A fit that starts from the last one's variances cannot move a misplaced item, so they are
 * widened. */
#define START_WIDENING 16
/* But by no more than this share of the prior's variance, or the start would lose the order. */
#define MAX_ADDED_VARIANCE 0.05

static void
assume_error_rate(RsStandings *standings, double error_rate)
{
	double clarity;

	standings->error_rate = RS_CLAMP(error_rate, MIN_ASSUMED_ERROR_RATE, MAX_ASSUMED_ERROR_RATE);
	clarity = 1 - 2 * standings->error_rate;
	/* Even with every pair known, some item ends about this far off. */
	rs_posterior_assume(&standings->posterior, standings->error_rate,
	                    1.5 * rs_log(standings->job->items + 1) / (clarity * clarity));
}

RsBelief *
rs_beliefs_from_order(const RsStandings *standings, int32_t among)
{
	RsBelief *beliefs = RS_NEW(standings->host, RsBelief, among);
	double score = 0;

	for (int32_t at = 0; at < among; at++)
	{
		double step;
		double deviation;

		if (at >= standings->length)
		{
			beliefs[at] = (RsBelief){0, 1};
			continue;
		}
		/* Quantiles are slow, so away from the ends most are extrapolated from the one before. */
		if (at % 64 == 0 || RS_MIN(at, among - at) < 1024)
			score = -rs_normal_quantile((at + 0.5) / among);
		step = 1 / (among * rs_normal_density(score));
		/* This errs on the narrow side, as from a wide start an item can drift to a wrong place. */
		deviation = step * (0.5 + 0.5 * standings->doubt[standings->sequence[at]]);
		beliefs[at] = (RsBelief){score, RS_MIN(deviation * deviation, 1)};
		score -= step * (1 - score * step / 2);
		rs_tick(standings->host, 4);
	}
	return beliefs;
}

static RsBelief *
start_for(const RsStandings *standings, RsFitStart start)
{
	RsBelief *beliefs;

	if (start == RS_FROM_NOTHING)
		return NULL;
	if (start == RS_FROM_ORDER)
		return rs_beliefs_from_order(standings, standings->length);
	beliefs = RS_NEW(standings->host, RsBelief, standings->length);
	for (int32_t at = 0; at < standings->length; at++)
	{
		RsBelief last = standings->beliefs[standings->sequence[at]];
		double widened = RS_MIN(last.variance * START_WIDENING, last.variance + MAX_ADDED_VARIANCE);

		beliefs[at] = (RsBelief){last.mean, RS_MIN(widened, 1)};
		rs_tick(standings->host, 1);
	}
	return beliefs;
}

/* The job's error rate, unless it is plainly too high for a judge that has yet to err. */
static double
stated_error_rate(const RsStandings *standings)
{
	double stated = standings->job->error_rate;
	double errors_due = stated * (double) standings->evidence.list.count;

	return !standings->known_cycle && errors_due >= ERRORS_TO_OVERRULE ? RS_UNKNOWN_ERROR_RATE
	                                                                   : stated;
}

/* Sets the searches' error rate from the judgments that the order contradicts. */
static void
count_contradictions(RsStandings *standings)
{
	RsPairView view = rs_standings_view(standings);
	double given = stated_error_rate(standings);
	double decisive = 0;
	double wrong = 0;
	double estimate;
	RsPair pair;

	for (size_t i = 0; i < view.pairs.count; i++)
		if (rs_view_pair(standings->host, &view, i, &pair) && pair.a_wins != pair.b_wins)
		{
			decisive++;
			wrong += (pair.a_wins > pair.b_wins) != (pair.a < pair.b);
		}
	estimate = (wrong + HIDDEN_ERRORS) / (decisive + HIDDEN_ANSWERS);
	estimate = RS_MAX(estimate, standings->model.flip);
	if (given == RS_UNKNOWN_ERROR_RATE)
		assume_error_rate(standings, estimate);
	else
		assume_error_rate(standings, standings->blur > 0 ? RS_MAX(given, estimate) : given);
}

/* The judge's blur in positions, or 0 if this much doubt could explain it. */
static double
blur_beyond(double doubt, double ranks_per_score, RsJudgeModel model)
{
	double blur = model.noise * ranks_per_score;

	return blur < RS_MAX(MIN_REAL_BLUR, MIN_BLUR_IN_DOUBTS * doubt) ? 0 : blur;
}

/* The top k of a whole field lie further apart than the rest, and become better known. */
static double
real_blur(const RsStandings *standings)
{
	int32_t length = standings->length;
	int32_t top_k = standings->job->top_k;

	if (length == standings->job->items && top_k > 0 && top_k < length - RUNNERS_UP)
	{
		int32_t front = top_k + RUNNERS_UP;
		double doubt = rs_mean_doubt_of_first(standings, front);
		double density = 0;

		for (int32_t at = 0; at < front; at++)
		{
			density += rs_normal_density(standings->beliefs[standings->sequence[at]].mean) / front;
			rs_tick(standings->host, 2);
		}
		/* With more doubt, these are not yet the items that belong in front. */
		if (doubt < front / 4.0)
			return blur_beyond(doubt, density * length, standings->model);
	}
	return blur_beyond(rs_mean_doubt(standings), rs_ranks_per_score(length), standings->model);
}

void
rs_refit(RsStandings *standings, RsFitStart start)
{
	RsHost *host = standings->host;
	int32_t length = standings->length;
	RsBelief *first_beliefs = start_for(standings, start);
	RsPairView view = rs_standings_view(standings);
	float *hinted = rs_hinted_scores(standings->job, &view);
	RsFit fit = rs_choose_fit_for_asking(
	    (RsFitInput){.host = host,
	                 .view = view,
	                 .start = first_beliefs,
	                 .start_is_sure = start != RS_FROM_NOTHING && standings->blur == 0,
	                 .hinted = hinted,
	                 .model = standings->model,
	                 .error_rate = stated_error_rate(standings),
	                 .sides_are_random = standings->job->stored.count == 0,
	                 .rough = start != RS_FROM_NOTHING});
	RsKeyed *order;

	rs_release(host, first_beliefs);
	rs_release(host, hinted);
	order = RS_NEW(host, RsKeyed, length);
	for (int32_t at = 0; at < length; at++)
	{
		int32_t item = standings->sequence[at];

		order[at] = (RsKeyed){-fit.beliefs[at].mean, at};
		standings->beliefs[item] = (RsBelief){fit.beliefs[at].mean, fit.local_variance[at]};
		standings->doubt[item] = (float) rs_doubt_in_ranks(&fit, at, length);
		rs_tick(host, 4);
	}
	rs_sort_keyed(host, order, length);
	rs_standings_rearrange(standings, order);
	standings->model = fit.model;
	standings->fitted = length;
	/* A stated rate may yet be overruled, and is no place for that fit to start from. */
	if (stated_error_rate(standings) != RS_UNKNOWN_ERROR_RATE && !standings->known_cycle)
		standings->model.flip = RS_MIN(fit.model.flip, RS_UNKNOWN_JUDGE.flip);
	standings->blur = real_blur(standings);
	count_contradictions(standings);
	rs_forecast(standings);
	rs_release(host, order);
	rs_fit_release(host, &fit);
}
