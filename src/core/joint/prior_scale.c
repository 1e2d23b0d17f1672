/*
 * MacKay's evidence framework ("Bayesian interpolation", 1992): at the likeliest scale, the scores'
 * sum of squares, in units of the scale, equals the number of scores that the votes decide.
 *
 * The evidence takes the scores to be unrelated to who met whom. A long ladder breaks that, and so
 * does matching by skill: each lead is small but together they span hundreds, and the evidence
 * would rather call them all noise. So the prior is then put to a test, and widened until it no
 * longer distorts the scores.
 */
#include "core/joint/prior_scale.h"

#include "core/base/portable_math.h"
#include "core/judgments/disjoint_sets.h"

#include <math.h>

#define MAX_ROUNDS 40
/* In logarithms. */
#define MAX_SCALE_STEP 1.5
#define SETTLED_STEP 0.03
#define ROUGHLY_SETTLED_STEP 0.15
/* Of the mode, in deviations. The step that is then still taken leaves a far smaller error. */
#define MODE_TOLERANCE 0.5
/* Wider than any ladder that fits in memory, and narrower than 1e15 votes can tell from nothing. */
#define MAX_LOG_SCALE 20.0

/* A chi-squared variable passes twice its mean by this much in under 1 of 1,000 cases. */
#define REJECTION_MARGIN 10.0
/* In logarithms. Each widening is twice the last, up to MAX_SCALE_STEP. */
#define FIRST_WIDENING 0.35
/* A ridge this much smaller than another is as good as none. */
#define FLAT_SHARE 1e-3
#define SOLVE_TOLERANCE 0.03

/* It peaks at a scale of 1 and falls off like a cone, so that real evidence beats it. */
double
rs_scale_log_prior(double log_scale)
{
	return -sqrt(1 + log_scale * log_scale);
}

static void
fit_at(RsMode *mode, double log_scale)
{
	/* The error of a sum over n items grows with their root. */
	rs_find_mode(mode, rs_exp(log_scale), MODE_TOLERANCE * sqrt(1 + mode->problem->items / 100.0));
}

/* How many scores the prior decides, from 0 to all of them. */
static double
decided_by_prior(RsMode *mode)
{
	double count = rs_laplacian_prior_share(&mode->precision);

	return RS_CLAMP(count, 0, mode->problem->items);
}

/* MacKay's update of the logarithm, with the slope of its prior on whichever side that helps. */
static double
fixed_point_step(RsMode *mode, double log_scale, double by_prior)
{
	/* Keeps 0 / 0 away where there is no vote. */
	const double trace = 1e-3;
	double prior_slope = log_scale / rs_scale_log_prior(log_scale);
	double squares = 0;

	for (int32_t item = 0; item < mode->problem->items; item++)
		squares += mode->point[item] * mode->point[item];
	squares /= mode->scale * mode->scale;
	return rs_log((squares + RS_MAX(prior_slope, 0) + trace) /
	              (mode->problem->items - by_prior + RS_MAX(-prior_slope, 0) + trace)) /
	       2;
}

/* What one step of Newton's method would do if the prior were dropped. */
typedef struct Release
{
	double gain;        /* twice that in log-likelihood: Rao's score statistic */
	double shift;       /* the step's sum of squares */
	double least_noise; /* the sum of the scores' variances, were each the only one in doubt */
} Release;

/*
 * Each component's mean score is 0 at the mode, but for rounding. With no prior to hold it, that
 * error would grow into a step of its own.
 */
static void
centre_components(RsMode *mode)
{
	const RsJointProblem *problem = mode->problem;
	int32_t *sets = rs_sets_new(problem->host, problem->items);
	double *sums = mode->step;
	double *sizes = mode->trial;

	for (size_t row = 0; row < problem->votes.count; row++)
	{
		rs_sets_join(sets, problem->votes.pairs[row].a, problem->votes.pairs[row].b);
		rs_tick(problem->host, 1);
	}
	for (int32_t item = 0; item < problem->items; item++)
		sums[item] = sizes[item] = 0;
	for (int32_t item = 0; item < problem->items; item++)
	{
		sets[item] = rs_set_of(sets, item);
		sums[sets[item]] += mode->point[item];
		sizes[sets[item]]++;
		rs_tick(problem->host, 1);
	}
	for (int32_t item = 0; item < problem->items; item++)
		mode->point[item] -= sums[sets[item]] / sizes[sets[item]];
	rs_release(problem->host, sets);
}

/* Leaves the precision without the prior. */
static Release
release_prior(RsMode *mode)
{
	RsLaplacian *precision = &mode->precision;
	double ridge = 1 / (mode->scale * mode->scale);
	double items = RS_MAX(precision->items, 1);
	/* A chain's stiffness falls with its length squared. Iterating cannot resolve so little. */
	double flat = FLAT_SHARE * RS_MIN(ridge, 1) / (precision->eliminates ? items * items : 1);
	Release release = {0};

	centre_components(mode);
	for (int32_t item = 0; item < precision->items; item++)
		mode->step[item] = ridge * mode->point[item];
	rs_laplacian_prepare(precision, flat);
	rs_laplacian_solve(precision, mode->step, 1, SOLVE_TOLERANCE);
	for (int32_t item = 0; item < precision->items; item++)
	{
		double diagonal = precision->diagonal[item];

		release.gain += ridge * mode->point[item] * mode->step[item];
		release.shift += mode->step[item] * mode->step[item];
		release.least_noise += (1 - flat / diagonal) / diagonal;
	}
	return release;
}

/* Whether the prior moves the scores by more than `factor` times their noise, in squares. */
static bool
prior_distorts(RsMode *mode, Release release, double factor)
{
	return release.shift > factor * release.least_noise &&
	       release.shift > factor * rs_laplacian_total_variance(&mode->precision, SOLVE_TOLERANCE);
}

/*
 * If the prior is right, the gain is chi-squared with a mean of `by_prior`. Beyond twice the mean,
 * Akaike's criterion expects better forecasts without it. Where few votes are upsets the gain is
 * inflated, but stays under 1 for each item.
 *
 * That test looks in all directions at once. It misses a ladder whose rungs are each in doubt but
 * all lean one way, which the shift shows.
 */
static bool
votes_reject_prior(RsMode *mode, double by_prior)
{
	Release release = release_prior(mode);

	return release.gain > RS_MAX(2 * by_prior, mode->problem->items) + REJECTION_MARGIN ||
	       prior_distorts(mode, release, 1 + REJECTION_MARGIN);
}

RsPriorScale
rs_learn_prior_scale(RsMode *mode)
{
	double settled = mode->problem->rough ? ROUGHLY_SETTLED_STEP : SETTLED_STEP;
	double log_scale = rs_log(mode->scale);
	double by_prior = 0;
	/* Known to lie below and above the likeliest. */
	double low = -MAX_LOG_SCALE;
	double high = MAX_LOG_SCALE;
	double step = 0;
	double last_update = 0;
	double by_votes;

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
		if (fabs(step) < (round == 0 ? settled / 4 : settled))
			break;
		last_update = update;
		log_scale += step;
	}
	if (!votes_reject_prior(mode, by_prior))
	{
		by_votes = mode->problem->items - by_prior;
		return (RsPriorScale){
		    mode->scale, 1 / sqrt(1 + 2 * by_votes * by_votes / RS_MAX(mode->problem->items, 1))};
	}
	step = FIRST_WIDENING;
	do
	{
		log_scale += step;
		step = RS_MIN(2 * step, MAX_SCALE_STEP);
		fit_at(mode, log_scale);
	} while (log_scale < MAX_LOG_SCALE && prior_distorts(mode, release_prior(mode), 1));
	return (RsPriorScale){mode->scale, 0};
}
