/*
 * Learns the scale of the prior, which says how widely the scores are spread.
 *
 * MacKay's evidence framework ("Bayesian interpolation", 1992): at the likeliest scale, the scores'
 * sum of squares, in units of the scale, equals the number of scores that the votes decide.
 */
#include "core/joint/prior_scale.h"

#include "core/base/portable_math.h"
#include "core/joint/matching.h"

#include <math.h>

#define MAX_ROUNDS 40
/* These are steps in the logarithm of the scale. */
#define MAX_SCALE_STEP 1.5
#define SETTLED_STEP 0.03
#define ROUGHLY_SETTLED_STEP 0.15
/* Each scale needs only a rough mode. This is its tolerance, in posterior deviations. */
#define MODE_TOLERANCE 0.5

/*
 * The scale has a lower bound, in log-odds. However level a field is, one item may stand out from
 * it, and a narrower prior would not believe its votes. Matched opponents are closer by design.
 */
#define LEAST_SCALE 0.5
#define LEAST_MATCHED_SCALE 0.25

/* It peaks at a scale of 1, and falls off only linearly, so that real evidence overrules it. */
double
rs_scale_log_prior(double log_scale)
{
	return -sqrt(1 + log_scale * log_scale);
}

static void
fit_at(RsMode *mode, double log_scale)
{
	/* The step's length is summed over all items, so its tolerance grows with their root. */
	rs_find_mode(mode, rs_exp(log_scale), MODE_TOLERANCE * sqrt(1 + mode->problem->items / 100.0));
}

/* How many scores the prior decides, from 0 to all of them. */
static double
decided_by_prior(RsMode *mode)
{
	double count = rs_laplacian_prior_share(&mode->precision);

	return RS_CLAMP(count, 0, mode->problem->items);
}

/*
 * MacKay's update of the scale's logarithm. The slope of the scale's own prior goes into the
 * numerator or the denominator, whichever keeps both positive.
 */
static double
fixed_point_step(RsMode *mode, double log_scale, double by_prior)
{
	/* Keeps 0 / 0 away where there is no vote. */
	const double trace = 1e-3;
	double prior_slope = log_scale / rs_scale_log_prior(log_scale);
	double squares =
	    rs_prior_squares(&mode->precision.prior, mode->point) / (mode->scale * mode->scale);

	return rs_log((squares + RS_MAX(prior_slope, 0) + trace) /
	              (mode->problem->items - by_prior + RS_MAX(-prior_slope, 0) + trace)) /
	       2;
}

/* Leaves the mode at that scale, and returns how many scores the prior decides there. */
static double
find_likeliest_scale(RsMode *mode, double least)
{
	double settled = mode->problem->rough ? ROUGHLY_SETTLED_STEP : SETTLED_STEP;
	double log_scale = rs_log(RS_MAX(mode->scale, least));
	double by_prior = 0;
	/* The likeliest logarithm is known to lie between these. */
	double low = -HUGE_VAL;
	double high = HUGE_VAL;
	double step = 0;
	double last_update = 0;

	for (int round = 0; round < MAX_ROUNDS; round++)
	{
		double update;
		double fall;

		fit_at(mode, log_scale);
		by_prior = decided_by_prior(mode);
		update = fixed_point_step(mode, log_scale, by_prior);
		fall = round == 0 ? 1 : (last_update - update) / step;
		*(update > 0 ? &low : &high) = log_scale;
		/* The plain update crawls where the evidence is flat, so this is the secant method. */
		step = fall > 0 ? update / fall : copysign(MAX_SCALE_STEP, update);
		step = RS_CLAMP(step, -MAX_SCALE_STEP, MAX_SCALE_STEP);
		if (log_scale + step < low || log_scale + step > high)
			step = (low + high) / 2 - log_scale;
		step = RS_CLAMP(step, rs_log(least) - log_scale, rs_log(RS_GREATEST_SCALE) - log_scale);
		if (fabs(step) < (round == 0 ? settled / 4 : settled))
			break;
		last_update = update;
		log_scale += step;
	}
	return by_prior;
}

RsPriorScale
rs_learn_prior(RsMode *mode)
{
	const RsJointProblem *problem = mode->problem;
	RsPriorScale prior = {.least = LEAST_SCALE};
	double by_votes = 0;

	/* Whether like met like hardly changes between the fits of one table. */
	if (problem->start != NULL)
		prior.matching = problem->start->matching;
	if (prior.matching.weight <= 0)
		by_votes = problem->items - find_likeliest_scale(mode, prior.least);
	if (problem->start == NULL)
		prior.matching = rs_find_matching(mode, problem->items - by_votes);
	if (prior.matching.weight > 0)
	{
		rs_set_matching(&mode->precision.prior, prior.matching.weight, prior.matching.spread);
		prior.least += prior.matching.weight * (LEAST_MATCHED_SCALE - LEAST_SCALE);
		by_votes = problem->items - find_likeliest_scale(mode, prior.least);
	}
	prior.likeliest = mode->scale;
	prior.log_deviation = 1 / sqrt(1 + 2 * by_votes * by_votes / RS_MAX(problem->items, 1));
	return prior;
}
