/*
 * Fits the scores and the judge's model (judge_model.h) by expectation propagation: Minka,
 * "Expectation propagation for approximate Bayesian inference", 2001, as TrueSkill uses it.
 *
 * A judge that flips some answers has a likelihood with flat tails, so the posterior is not convex
 * and its mode is a poor summary. Expectation propagation matches means and variances instead. Each
 * pair is replaced by a normal message to its two items (sites.h), and each pass updates every
 * message against its cavity: the belief without that message.
 *
 * Cavities are also leave-one-out forecasts. After each pass the judge's model takes one step up
 * their likelihood, so one loop learns both the scores and the judge.
 */
#include "core/model/fit.h"

#include "core/base/portable_math.h"
#include "core/model/hint.h"
#include "core/model/sites.h"

#include <math.h>

/* Each message moves only this share of the way, since with a sharp judge full steps oscillate. */
#define PACE 0.7
#define PACE_IN_STEP 0.5
/* These limits do not count the passes of annealing (see below), which end by themselves. */
#define MAX_PASSES 100
#define MAX_ROUGH_PASSES 30
/* The fit has converged once a pass moves the scores by less than this many deviations. */
#define STILL 0.01
#define ROUGHLY_STILL 0.05
#define ROUNDING 1e-5
/* A caller's starting beliefs act as a prior, whose weight falls by this factor with each pass. */
#define START_FADE 0.25
#define PASSES_WITH_START 3
/* Votes that are too lopsided to matter are put to sleep (sites.c), and checked this often. */
#define PASSES_PER_WAKING 4

/*
 * Well-chosen pairs look like coin tosses until the order is nearly known, so a fit that follows
 * the likelihood from nothing decides that the judge is random. Such a fit is annealed: its noise
 * is lowered by this factor each pass, and the order settles from coarse to fine.
 */
#define ANNEALING_RATE 0.82
/* Annealing ends when the log-likelihood's slope towards more noise reaches this, per item, */
#define MAX_SLOPE_PER_ITEM 0.6
/* or the scores' deviations are this many times the noise, which then no longer matters, */
#define MAX_DEVIATION_IN_NOISES 1.2
/* or the scores shrink along with the noise, to this share in one pass. */
#define MAX_CONTRACTION 0.96

typedef struct Survey
{
	double movement;  /* of the scores in the last pass, in their deviations */
	double deviation; /* a typical one */
	double centre;    /* of all scores */
	double spread;
} Survey;

/* Adds `share` of the start to the beliefs. */
static void
lean_on_start(RsSites *sites, const RsFitInput *input, double share)
{
	for (int32_t item = 0; item < input->view.items; item++)
	{
		RsBelief start = input->start[item];
		double precision = share * RS_MAX(1 / start.variance - 1, 0);

		sites->beliefs[item].precision += precision;
		sites->beliefs[item].shift += precision * start.mean;
		rs_tick(input->host, 1);
	}
}

/*
 * Copies the beliefs out. A shift or stretch of all scores together does not count as movement: it
 * is slow to die down and changes no rank.
 */
static Survey
read_beliefs(const RsSites *sites, int32_t items, RsBelief *beliefs)
{
	double weight = 0;
	double sum_old = 0;
	double sum_new = 0;
	double old_old = 0;
	double old_new = 0;
	double stretch;
	double movement = 0;
	double sharpness = 0;
	double sum = 0;
	double squares = 0;

	for (int32_t item = 0; item < items; item++)
	{
		RsNatural now = sites->beliefs[item];
		double old = beliefs[item].mean;

		weight += now.precision;
		sum_old += now.precision * old;
		sum_new += now.shift;
		old_old += now.precision * old * old;
		old_new += now.shift * old;
		rs_tick(sites->host, 1);
	}
	/*
	 * This regresses the new scores on the old. With two or three items a line fits any movement,
	 * so one imagined observation of a slope of 1 is added.
	 */
	stretch =
	    (old_new - sum_old * sum_new / weight + 1) / (old_old - sum_old * sum_old / weight + 1);
	for (int32_t item = 0; item < items; item++)
	{
		RsNatural now = sites->beliefs[item];
		double precision = RS_MAX(now.precision, 1);
		double expected = sum_new / weight + stretch * (beliefs[item].mean - sum_old / weight);

		beliefs[item] = (RsBelief){now.shift / precision, 1 / precision};
		movement += fabs(beliefs[item].mean - expected) * sqrt(precision);
		sharpness += sqrt(precision);
		sum += beliefs[item].mean;
		squares += beliefs[item].mean * beliefs[item].mean + beliefs[item].variance;
		rs_tick(sites->host, 1);
	}
	return (Survey){movement / items, items / sharpness, sum / items,
	                sqrt(RS_MAX(squares / items - sum * sum / items / items, 1e-18))};
}

/*
 * The first passes, in which the starting beliefs fade out. The judge's model is not learnt in
 * them: the start already reflects the votes, so their forecasts would look too good.
 */
static void
run_from_start(RsSites *sites, const RsFitInput *input, RsFit *fit)
{
	double share = 1;

	lean_on_start(sites, input, share);
	rs_sites_triage(sites, input->start, fit->model, true);
	while (share > 0)
	{
		double next_share = fit->passes + 1 < PASSES_WITH_START ? share * START_FADE : 0;

		rs_sites_update(sites, fit->model, fit->passes++ == 0 ? 1 : PACE);
		lean_on_start(sites, input, next_share - share);
		share = next_share;
	}
}

static bool
is_annealing_done(RsModelSlope slope, Survey before, Survey now, double noise, int32_t items)
{
	/* The slope fades once the noise is no longer well above the doubt in the scores. */
	const double variances_per_noise = 5;
	double noise_share =
	    RS_MIN(1, noise * noise / (variances_per_noise * now.deviation * now.deviation));

	return slope.by_noise > MAX_SLOPE_PER_ITEM * noise_share * noise_share * items ||
	       now.deviation > MAX_DEVIATION_IN_NOISES * noise ||
	       now.spread < MAX_CONTRACTION * before.spread;
}

static Survey
converge(RsSites *sites, const RsFitInput *input, RsFit *fit)
{
	int32_t items = input->view.items;
	double pairs = (double) (sites->vote_count + sites->distant + sites->weighted_count);
	double still = input->rough ? ROUGHLY_STILL : STILL;
	int max_passes = input->rough ? MAX_ROUGH_PASSES : MAX_PASSES;
	bool annealing = input->start == NULL;
	double share_done = 0;
	Survey survey = read_beliefs(sites, items, fit->beliefs);

	for (int free_passes = 0; free_passes < max_passes; free_passes += !annealing)
	{
		double annealed_noise = fit->model.noise * ANNEALING_RATE;
		RsModelSlope slope;
		Survey before = survey;
		double gain;

		if (!input->rough)
			rs_report(input->host, RS_PHASE_FITTING, share_done);
		if (fit->passes % 2 == 0)
			rs_sites_triage(sites, fit->beliefs, fit->model, fit->passes % PASSES_PER_WAKING == 0);
		slope = rs_sites_update(sites, fit->model, input->in_step ? PACE_IN_STEP : PACE);
		gain = rs_improve_model(&fit->model, slope, input->error_rate != RS_UNKNOWN_ERROR_RATE);
		if (input->hinted != NULL)
			gain += rs_improve_hint(sites, input->hinted, &fit->model.hint);
		survey = read_beliefs(sites, items, fit->beliefs);
		annealing &= ++fit->passes <= 3 ||
		             !is_annealing_done(slope, before, survey, fit->model.noise, items);
		if (annealing)
			fit->model.noise = RS_MIN(fit->model.noise, annealed_noise);
		else if (survey.movement < still && gain < still * (1 + 0.01 * pairs) && free_passes > 0)
			return survey;
		/* The number of passes is not known beforehand; few fits take more than 60. */
		share_done += (1 - share_done) / 25;
	}
	fit->ran_out_of_passes = true;
	return survey;
}

/* Gives the scores a mean of 0 and a deviation of 1. */
static void
standardise(RsHost *host, RsFit *fit, int32_t items, Survey survey)
{
	double spread = survey.spread;

	for (int32_t item = 0; item < items; item++)
	{
		fit->beliefs[item].mean = (fit->beliefs[item].mean - survey.centre) / spread;
		fit->beliefs[item].variance /= spread * spread;
		fit->local_variance[item] /= spread * spread;
		rs_tick(host, 1);
	}
	fit->model.noise /= spread;
}

/* Makes equal what differs only by the rounding of floats. */
static void
level_scores(RsHost *host, RsFit *fit, int32_t items)
{
	for (int32_t item = 1; item < items; item++)
	{
		int32_t other = 0;

		while (other < item &&
		       !(fabs(fit->beliefs[item].mean - fit->beliefs[other].mean) < ROUNDING))
			other++;
		fit->beliefs[item].mean = fit->beliefs[other].mean;
		rs_tick(host, other);
	}
}

RsFit
rs_fit(const RsFitInput *input)
{
	int32_t items = input->view.items;
	RsSites sites = rs_sites_for(input);
	RsFit fit = {.beliefs = RS_NEW_ZEROED(input->host, RsBelief, items), .model = input->model};
	Survey survey = {.spread = 1};

	if (input->error_rate != RS_UNKNOWN_ERROR_RATE)
		fit.model.flip = rs_usable_flip(input->error_rate);
	if (!input->learns_side_bias)
		fit.model.side_bias = 0;
	if (input->hinted != NULL)
		rs_send_hint(&sites, input->hinted, fit.model.hint);
	if (input->start != NULL)
		run_from_start(&sites, input, &fit);
	else
		rs_sites_update(&sites, fit.model, ++fit.passes);
	if (items > 0)
		survey = converge(&sites, input, &fit);
	rs_refresh_sources(&sites);
	if (input->wants_forecasts)
		fit.forecasts =
		    rs_sites_forecasts(&sites, fit.model, input->one_vote_per_pair ? input->dissent : 0);
	fit.local_variance = rs_sites_local_variances(&sites, items);
	rs_sites_release(&sites);
	standardise(input->host, &fit, items, survey);
	fit.is_symmetric = input->in_step;
	if (input->in_step)
		level_scores(input->host, &fit, items);
	return fit;
}

void
rs_fit_release(RsHost *host, RsFit *fit)
{
	rs_release(host, fit->beliefs);
	rs_release(host, fit->local_variance);
	rs_release(host, fit->ranks);
	fit->ranks = NULL;
	fit->beliefs = NULL;
	fit->local_variance = NULL;
}

double
rs_fit_memory(double items, double plain_votes, double other_pairs)
{
	return items * (sizeof(RsNatural) + sizeof(RsBelief) + 2 * sizeof(double)) +
	       plain_votes * sizeof(RsSite) + other_pairs * sizeof(RsWeightedSite);
}

double
rs_doubt_in_ranks(const RsFit *fit, int32_t item, int32_t items)
{
	/* A normal variable's mean distance from its mean is 0.8 deviations. */
	return 0.8 * sqrt(fit->local_variance[item]) * items *
	       rs_normal_density(fit->beliefs[item].mean);
}

double
rs_ranks_per_score(int32_t items)
{
	return RS_MEAN_NORMAL_DENSITY * items;
}
