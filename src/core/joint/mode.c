/*
 * Finds the posterior's mode by Newton's method with a backtracking line search. The few effects
 * are solved for through their Schur complement, so that the scores' matrix stays a Laplacian,
 * which is cheap to solve. Without reliabilities the problem is convex.
 */
#include "core/joint/mode.h"

#include "core/base/portable_math.h"
#include "core/joint/likelihood.h"

#include <math.h>
#include <string.h>

/* A pair that one side always wins gains about 1 in log-odds with each step, and may need 40. */
#define MAX_STEPS 100
/* From a start that the heaviest votes contradict, a step can be 2^90 times too long. */
#define MAX_HALVINGS 100
/*
 * The logistic curve bends so slowly that a step is sure to raise the posterior if it moves no lead
 * by more than this. Such a step needs no line search.
 */
#define SAFE_LEAD_STEP 1.0
/*
 * These are tolerances of conjugate gradients. The offsets need more digits than a step, because an
 * effect's variance comes from a difference that involves them.
 */
#define STEP_TOLERANCE 1e-2
#define OFFSET_TOLERANCE 1e-4
/* A step that moves the scores by less than this, in deviations, leaves their doubts alone. */
#define SETTLED_SHIFT 0.05
/* A gain under this share of the log-posterior is lost in rounding. */
#define ROUNDING 1e-14

RsMode
rs_mode_for(const RsJointProblem *problem)
{
	RsHost *host = problem->host;
	size_t effects = problem->effects;
	size_t size = problem->items + effects;
	RsMode mode = {.problem = problem,
	               .scale = problem->start != NULL ? problem->start->scale : 1,
	               .precision = rs_laplacian_for(host, problem->items, problem->votes,
	                                             problem->items <= RS_MAX_DENSE_ITEMS),
	               .point = RS_NEW_ZEROED(host, double, size),
	               .doubts = RS_NEW_ZEROED(host, float, problem->items),
	               .offsets = RS_NEW(host, double, effects * problem->items),
	               .effect_root = RS_NEW(host, double, effects *effects),
	               .gradient = RS_NEW(host, double, size),
	               .step = RS_NEW(host, double, size),
	               .trial = RS_NEW(host, double, size)};

	for (size_t effect = 0; effect < effects; effect++)
		mode.point[problem->items + effect] = problem->effect_priors[effect].mean;
	for (size_t at = 0; at < problem->votes.count * effects; at++, rs_tick(host, 1))
		mode.largest_covariate = RS_MAX(mode.largest_covariate, fabsf(problem->covariates[at]));
	if (problem->start != NULL)
	{
		memcpy(mode.point, problem->start->mean, size * sizeof(double));
		/* Without the doubts, the first step would shrink the scores, and each refit the scale. */
		memcpy(mode.doubts, problem->start->doubts, problem->items * sizeof(float));
	}
	return mode;
}

void
rs_mode_release(RsMode *mode)
{
	RsHost *host = mode->problem->host;

	rs_laplacian_release(&mode->precision);
	rs_release(host, mode->point);
	rs_release(host, mode->doubts);
	rs_release(host, mode->offsets);
	rs_release(host, mode->effect_root);
	rs_release(host, mode->gradient);
	rs_release(host, mode->step);
	rs_release(host, mode->trial);
}

static double
log_posterior(const RsMode *mode, const double *point)
{
	const RsJointProblem *problem = mode->problem;
	double squares = rs_prior_squares(&mode->precision.prior, point) / (mode->scale * mode->scale);

	for (int32_t effect = 0; effect < problem->effects; effect++)
	{
		double off = point[problem->items + effect] - problem->effect_priors[effect].mean;

		squares += off * off / problem->effect_priors[effect].variance;
	}
	return rs_votes_log_likelihood(problem, point, mode->doubts) - squares / 2;
}

/* Sets the Hessian's blocks: scores by effects in `coupling`, effects by effects in effect_root. */
static void
add_up_effects(RsMode *mode, double *coupling)
{
	const RsJointProblem *problem = mode->problem;
	size_t effects = problem->effects;

	memset(mode->effect_root, 0, effects * effects * sizeof(double));
	for (size_t row = 0; row < problem->votes.count; row++)
	{
		const float *covariates = problem->covariates + row * effects;

		for (size_t i = 0; i < effects; i++)
		{
			double weighted = mode->precision.weights[row] * covariates[i];

			coupling[problem->votes.pairs[row].a * effects + i] += weighted;
			coupling[problem->votes.pairs[row].b * effects + i] -= weighted;
			for (size_t k = 0; k <= i; k++)
				mode->effect_root[i * effects + k] += weighted * covariates[k];
		}
		rs_tick(problem->host, 1 + effects * effects / 4);
	}
}

static void
factor_effects(RsMode *mode)
{
	size_t effects = mode->problem->effects;
	double *root = mode->effect_root;

	for (size_t i = 0; i < effects; i++)
		for (size_t k = 0; k <= i; k++)
		{
			double rest = root[i * effects + k];

			for (size_t before = 0; before < k; before++)
				rest -= root[i * effects + before] * root[k * effects + before];
			/* The rest is negative only by rounding, when a covariate is redundant. */
			root[i * effects + k] =
			    k < i ? rest / root[k * effects + k]
			          : sqrt(RS_MAX(rest, 0) + 1 / mode->problem->effect_priors[i].variance);
			rs_tick(mode->problem->host, 1 + k / 8);
		}
}

static void
find_effect_curvature(RsMode *mode)
{
	const RsJointProblem *problem = mode->problem;
	size_t effects = problem->effects;
	size_t size = problem->items * effects;
	double *coupling = RS_NEW_ZEROED(problem->host, double, size);

	add_up_effects(mode, coupling);
	memcpy(mode->offsets, coupling, size * sizeof(double));
	rs_laplacian_solve(&mode->precision, mode->offsets, problem->effects, OFFSET_TOLERANCE);
	for (size_t at = 0; at < size; at += effects)
	{
		for (size_t i = 0; i < effects; i++)
			for (size_t k = 0; k <= i; k++)
				mode->effect_root[i * effects + k] -= coupling[at + i] * mode->offsets[at + k];
		rs_tick(problem->host, 1 + effects * effects / 4);
	}
	factor_effects(mode);
	rs_release(problem->host, coupling);
}

void
rs_correlate_effects(const RsMode *mode, double *noise)
{
	size_t effects = mode->problem->effects;

	for (size_t i = effects; i-- > 0;)
	{
		for (size_t k = i + 1; k < effects; k++)
			noise[i] -= mode->effect_root[k * effects + i] * noise[k];
		noise[i] /= mode->effect_root[i * effects + i];
	}
	rs_tick(mode->problem->host, effects * effects / 8);
}

/* Completes a step that has moved the scores as if the effects were known. */
static void
step_effects(RsMode *mode)
{
	size_t items = mode->problem->items;
	size_t effects = mode->problem->effects;
	double *step = mode->step + items;

	for (size_t i = 0; i < effects; i++)
	{
		for (size_t item = 0; item < items; item++)
			step[i] -= mode->offsets[item * effects + i] * mode->gradient[item];
		for (size_t k = 0; k < i; k++)
			step[i] -= mode->effect_root[i * effects + k] * step[k];
		step[i] /= mode->effect_root[i * effects + i];
		rs_tick(mode->problem->host, items);
	}
	rs_correlate_effects(mode, step);
	for (size_t item = 0; item < items; item++)
		for (size_t i = 0; i < effects; i++)
			mode->step[item] -= mode->offsets[item * effects + i] * step[i];
}

/* Sets mode->step, and returns its squared length in posterior deviations. */
static double
find_step(RsMode *mode)
{
	const RsJointProblem *problem = mode->problem;
	size_t size = (size_t) problem->items + problem->effects;
	double ridge = 1 / (mode->scale * mode->scale);
	const RsScorePrior *prior = &mode->precision.prior;
	double length = 0;

	rs_votes_slopes(problem, mode->point, mode->doubts, mode->gradient, mode->precision.weights);
	rs_add_prior_product(prior, mode->point, -ridge, -ridge * prior->matching, mode->gradient, 1);
	for (size_t at = problem->items; at < size; at++)
	{
		RsBelief expected = problem->effect_priors[at - problem->items];

		mode->gradient[at] -= (mode->point[at] - expected.mean) / expected.variance;
	}
	rs_laplacian_prepare(&mode->precision, ridge, ridge * prior->matching);
	memcpy(mode->step, mode->gradient, size * sizeof(double));
	rs_laplacian_solve(&mode->precision, mode->step, 1, STEP_TOLERANCE);
	if (problem->effects > 0)
	{
		find_effect_curvature(mode);
		step_effects(mode);
	}
	for (size_t at = 0; at < size; at++)
		length += mode->step[at] * mode->gradient[at];
	return length;
}

static void
move(const RsMode *mode, double share, double *to)
{
	for (int32_t at = 0; at < mode->problem->items + mode->problem->effects; at++)
		to[at] = mode->point[at] + share * mode->step[at];
}

/* A bound on how far the step moves any row's lead. */
static double
longest_lead_step(const RsMode *mode)
{
	const RsJointProblem *problem = mode->problem;
	double low = 0;
	double high = 0;

	for (int32_t item = 0; item < problem->items; item++)
	{
		low = RS_MIN(low, mode->step[item]);
		high = RS_MAX(high, mode->step[item]);
	}
	for (int32_t effect = 0; effect < problem->effects; effect++)
		high += fabs(mode->step[problem->items + effect]) * mode->largest_covariate;
	return high - low;
}

/* Returns how much of the step to take, which is 0 if no part of it raises the posterior. */
static double
gainful_share(RsMode *mode, double length, double last_length)
{
	/*
	 * With reliabilities even a short step may overshoot. Steps that do so shrink slowly, so one
	 * that is far shorter than the last is still trusted.
	 */
	bool tame = mode->problem->reliabilities == NULL || length < last_length / 4;
	double longest = tame ? longest_lead_step(mode) : HUGE_VAL;
	double here = longest > SAFE_LEAD_STEP ? log_posterior(mode, mode->point) : 0;
	double share = 1;

	for (int halvings = 0; share * longest > SAFE_LEAD_STEP; halvings++)
	{
		if (halvings == MAX_HALVINGS)
			return 0;
		/* Armijo's rule asks for half the gain that a quadratic would give for a whole step. */
		move(mode, share, mode->trial);
		if (log_posterior(mode, mode->trial) - here >= share * length / 4 - ROUNDING * fabs(here))
			break;
		share /= 2;
	}
	return share;
}

static void
update_doubts(RsMode *mode)
{
	for (int32_t item = 0; item < mode->problem->items; item++)
		mode->doubts[item] = (float) (1 / mode->precision.diagonal[item]);
}

bool
rs_find_mode(RsMode *mode, double scale, double tolerance)
{
	double last_length = HUGE_VAL;

	mode->scale = scale;
	for (int steps = 0; steps < MAX_STEPS; steps++)
	{
		double length = find_step(mode);
		double share = gainful_share(mode, length, last_length);

		if (share > 0)
			move(mode, share, mode->point);
		/* New doubts change the objective, so they are held still once the steps are short. */
		if (steps == 0 || length > SETTLED_SHIFT * SETTLED_SHIFT * mode->problem->items)
			update_doubts(mode);
		if (share == 0 || length <= tolerance * tolerance)
			return true;
		last_length = length;
	}
	return false;
}

double
rs_log_evidence(const RsMode *mode)
{
	const RsJointProblem *problem = mode->problem;
	double evidence = log_posterior(mode, mode->point) - problem->items * rs_log(mode->scale) -
	                  rs_laplacian_log_determinant(&mode->precision) / 2;

	/* The determinant already allows for what doubt costs the likelihood, to first order. */
	for (size_t row = 0; row < problem->votes.count; row++)
	{
		RsPair pair = problem->votes.pairs[row];

		evidence += mode->precision.weights[row] * rs_lead_doubt(mode->doubts, pair) / 2;
		rs_tick(problem->host, 1);
	}
	for (size_t i = 0; i < (size_t) problem->effects; i++)
		evidence -= rs_log(mode->effect_root[i * problem->effects + i]);
	return evidence;
}

void
rs_mode_result(const RsMode *mode, double *result)
{
	const RsJointProblem *problem = mode->problem;
	size_t items = problem->items;
	size_t effects = problem->effects;

	memcpy(result, mode->point, (items + effects) * sizeof(double));
	for (size_t item = 0; problem->trends != NULL && item < items; item++)
	{
		for (size_t i = 0; i < effects; i++)
			result[item] -= problem->trends[item * effects + i] * mode->point[items + i];
		rs_tick(problem->host, effects);
	}
}

double
rs_score_offset(const RsMode *mode, size_t item, const double *effect_errors)
{
	const double *trends = mode->problem->trends;
	size_t effects = mode->problem->effects;
	double offset = 0;

	for (size_t i = 0, at = item * effects; i < effects; i++, at++)
		offset += (mode->offsets[at] + (trends != NULL ? trends[at] : 0)) * effect_errors[i];
	rs_tick(mode->problem->host, effects);
	return offset;
}
