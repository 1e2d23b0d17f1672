/*
 * Decides how far the prior should allow for opponents that were matched by strength.
 *
 * The plain prior takes the scores to be unrelated to who met whom. A matchmaker or a set of
 * divisions breaks that: each lead is small, so the prior calls them all noise, though together
 * they span hundreds of points.
 *
 * The test is one step of Newton's method from the plain mode towards that of the matched prior. If
 * opponents were drawn at random, the step is shorter than the scores' doubt. If they were chosen
 * from the table's own results, it merely stretches the scores, so that part of it is not counted.
 * The longer the rest is, the further the prior moves towards the matched one. It moves smoothly,
 * so that nearly the same votes give nearly the same scores.
 *
 * The two priors' evidence would not do instead. Pairs that were chosen from earlier results
 * flatter the matched prior, and on a large table its determinant costs more than the fit.
 */
#include "core/joint/matching.h"

#include "core/base/portable_math.h"
#include "core/judgments/disjoint_sets.h"

#include <float.h>
#include <math.h>
#include <string.h>

/*
 * The prior begins to move at the first ratio of the step's sum of squares to the scores' total
 * variance, and is wholly the matched one at the last.
 */
#define FIRST_RATIO 0.5
#define LAST_RATIO 3.0
/* With fewer opponents than this for each item, those ratios grow in proportion. */
#define ENOUGH_OPPONENTS 6
/* A ridge this much smaller than another is as good as none. */
#define FLAT_SHARE 1e-3
#define SOLVE_TOLERANCE 0.01

/*
 * Each component's mean score is 0 at the mode, but for rounding. With no ridge to hold it, that
 * error would grow into a step of its own.
 */
static void
centre_components(RsMode *mode)
{
	const RsJointProblem *problem = mode->problem;
	int32_t *sets = rs_sets_of_pairs(problem->host, problem->items, problem->votes);
	double *sums = mode->step;
	double *sizes = mode->trial;

	for (int32_t item = 0; item < problem->items; item++)
		sums[item] = sizes[item] = 0;
	for (int32_t item = 0; item < problem->items; item++)
	{
		sums[sets[item]] += mode->point[item];
		sizes[sets[item]]++;
		rs_tick(problem->host, 1);
	}
	for (int32_t item = 0; item < problem->items; item++)
		mode->point[item] -= sums[sets[item]] / sizes[sets[item]];
	rs_release(problem->host, sets);
}

/* Sets mode->step, and leaves the precision with the matched prior and next to no ridge. */
static void
step_to_matched_prior(RsMode *mode)
{
	RsLaplacian *precision = &mode->precision;
	double ridge = 1 / (mode->scale * mode->scale);
	double items = RS_MAX(precision->items, 1);
	/*
	 * The least eigenvalue of a chain falls with its length squared, and the ridge must stay below
	 * it. Only elimination can resolve so small a ridge.
	 */
	double flat = FLAT_SHARE * RS_MIN(ridge, 1) / (precision->eliminates ? items * items : 1);

	centre_components(mode);
	memset(mode->step, 0, precision->items * sizeof(double));
	rs_add_prior_product(&precision->prior, mode->point, ridge, -ridge, mode->step, 1);
	rs_laplacian_prepare(precision, flat, ridge);
	rs_laplacian_solve(precision, mode->step, 1, SOLVE_TOLERANCE);
}

RsMatching
rs_find_matching(RsMode *mode, double by_prior)
{
	double variance = mode->scale * mode->scale;
	double doubt = by_prior * variance;
	double opponents = 2.0 * (double) mode->problem->votes.count / RS_MAX(mode->problem->items, 1);
	double shift = 0;
	double squares = 0;
	double plain_squares = DBL_MIN;
	double along = 0;
	double weight;

	step_to_matched_prior(mode);
	for (int32_t item = 0; item < mode->problem->items; item++)
	{
		double score = mode->point[item] + mode->step[item];

		shift += mode->step[item] * mode->step[item];
		squares += score * score;
		plain_squares += mode->point[item] * mode->point[item];
		along += mode->point[item] * mode->step[item];
	}
	shift -= along * along / plain_squares;
	if (shift <= FIRST_RATIO * doubt)
		return (RsMatching){0};

	/* Where few votes join the parts of a table, luck alone can make a long step. */
	doubt = fmax(doubt, rs_laplacian_total_variance(&mode->precision, SOLVE_TOLERANCE));
	/* A table that is nearly a forest has such parts everywhere, and luck then always makes one. */
	doubt *= fmax(1, ENOUGH_OPPONENTS / opponents);
	weight = rs_log(shift / doubt / FIRST_RATIO) / rs_log(LAST_RATIO / FIRST_RATIO);
	weight = RS_CLAMP(weight, 0, 1);
	return (RsMatching){weight * weight * (3 - 2 * weight),
	                    sqrt(1 + squares / mode->problem->items / variance)};
}
