/*
 * Bayesian Bradley-Terry by Laplace's method. With many votes on a pair its difference is sharp
 * while both scores are in doubt, which one variance for each item cannot express. So this fit
 * works with the whole precision matrix: it learns the prior (prior_scale.c, matching.c), finds the
 * mode (mode.c), and reads the doubt from the covariance (covariance.c, rank_ranges.c) or from
 * draws (draws.c).
 *
 * The linear algebra is our own, because a BLAS starts threads and rounds differently by machine.
 */
#include "core/joint/joint_fit.h"

#include "core/base/keyed_sort.h"
#include "core/joint/covariance.h"
#include "core/joint/draws.h"
#include "core/joint/rank_ranges.h"
#include "core/joint/sure_leads.h"

#include <math.h>
#include <string.h>

/*
 * The search for the mode ends with a step this short, in posterior deviations. That step is still
 * taken, and leaves a far smaller error.
 */
#define MODE_TOLERANCE 0.01
#define ROUGH_MODE_TOLERANCE 0.3
/* Scores that differ by less than this share of the prior's scale differ only by rounding. */
#define LEVEL_SHARE 1e-11
/* A fit starts from a sample of its rows, if that leaves each item enough of them. */
#define ROWS_PER_SAMPLED 8
#define LEAST_SAMPLED_PER_ITEM 100

/* Centres the scores and makes the level ones equal. Returns the items, best first. */
static RsKeyed *
settle_scores(RsHost *host, RsJointFit *fit)
{
	RsKeyed *order = RS_NEW(host, RsKeyed, fit->items);
	double rounding = LEVEL_SHARE * fit->scale;
	double sum = 0;

	for (int32_t item = 0; item < fit->items; item++)
		sum += fit->mean[item];
	for (int32_t item = 0; item < fit->items; item++)
		order[item] = (RsKeyed){sum / fit->items - fit->mean[item], item};
	rs_sort_keyed(host, order, fit->items);
	for (int32_t start = 0, end = 1; start < fit->items; start = end++)
	{
		double score;

		while (end < fit->items && order[end].key - order[end - 1].key < rounding)
			end++;
		score = -(order[start].key + order[end - 1].key) / 2;
		for (int32_t at = start; at < end; at++)
			fit->mean[order[at].item] = fabs(score) < rounding ? 0 : score;
		rs_tick(host, end - start);
	}
	return order;
}

/*
 * Items of equal score may come in any order, so the interval of each must hold all their places.
 */
static void
cover_levels(RsHost *host, const RsKeyed *order, RsJointFit *fit)
{
	for (int32_t start = 0, end = 1; start < fit->items; start = end++)
	{
		while (end < fit->items && fit->mean[order[end].item] == fit->mean[order[start].item])
			end++;
		for (int32_t at = start; at < end; at++)
		{
			RsRankRange *range = &fit->ranks[order[at].item];

			*range = (RsRankRange){RS_MIN(range->low, start), RS_MAX(range->high, end - 1)};
		}
		rs_tick(host, end - start);
	}
}

static void
find_ranks(RsMode *mode, const RsKeyed *order, RsJointFit *fit)
{
	RsHost *host = mode->problem->host;

	fit->ranks = RS_NEW(host, RsRankRange, fit->items);
	if (fit->covariance != NULL)
		rs_ranks_from_covariance(host, fit);
	else
	{
		int32_t *place_of = RS_NEW(host, int32_t, fit->items);

		for (int32_t at = 0; at < fit->items; at++)
		{
			place_of[order[at].item] = at;
			rs_tick(host, 1);
		}
		rs_doubt_from_draws(mode, place_of, fit);
		rs_release(host, place_of);
	}
	cover_levels(host, order, fit);
}

/*
 * Newton's first steps need little precision, so a large table takes them on a sample, which is
 * simply its first rows. That changes only where the search starts. It saves most if the rows are
 * shuffled.
 */
static RsMode
starting_mode(const RsJointProblem *problem)
{
	RsJointProblem sample = *problem;
	RsJointFit fit;
	RsMode mode;

	sample.votes.count /= ROWS_PER_SAMPLED;
	sample.trends = NULL;
	sample.rough = true;
	if (problem->start != NULL ||
	    sample.votes.count <= LEAST_SAMPLED_PER_ITEM * (size_t) problem->items)
		return rs_mode_for(problem);
	fit = rs_joint_fit(&sample);
	mode = rs_mode_for(problem);
	memcpy(mode.point, fit.mean, ((size_t) fit.items + fit.effects) * sizeof(double));
	rs_joint_release(problem->host, &fit);
	return mode;
}

RsJointFit
rs_joint_fit(const RsJointProblem *problem)
{
	RsHost *host = problem->host;
	size_t size = (size_t) problem->items + problem->effects;
	RsMode mode = starting_mode(problem);
	RsPriorScale scale = rs_learn_prior(&mode);
	RsJointFit fit = {.items = problem->items,
	                  .effects = problem->effects,
	                  .scale = scale.likeliest,
	                  .matching = scale.matching,
	                  .mean = RS_NEW_ZEROED(host, double, size),
	                  .variance = RS_NEW_ZEROED(host, double, size)};
	RsKeyed *order;

	if (problem->rough)
		rs_find_mode(&mode, scale.likeliest, ROUGH_MODE_TOLERANCE);
	else if (!rs_find_mode(&mode, scale.likeliest, MODE_TOLERANCE))
		host->fit_gave_up = true;
	fit.local_variance = rs_laplacian_local_variances(&mode.precision);
	if (fit.items <= RS_MAX_DENSE_ITEMS)
		rs_find_covariance(&mode, scale, &fit);
	else
	{
		rs_mode_result(&mode, fit.mean);
		if (problem->rough)
			memcpy(fit.variance, fit.local_variance, fit.items * sizeof(double));
		rs_find_effect_variances(&mode, fit.variance + fit.items);
	}
	order = settle_scores(host, &fit);
	if (!problem->rough)
		find_ranks(&mode, order, &fit);
	fit.doubts = mode.doubts;
	mode.doubts = NULL;
	rs_mode_release(&mode);
	if (!problem->rough)
		rs_heed_sure_leads(problem, order, &fit);
	rs_release(host, order);
	return fit;
}

void
rs_joint_release(RsHost *host, RsJointFit *fit)
{
	rs_release(host, fit->mean);
	rs_release(host, fit->variance);
	rs_release(host, fit->covariance);
	rs_release(host, fit->local_variance);
	rs_release(host, fit->doubts);
	rs_release(host, fit->ranks);
	*fit = (RsJointFit){0};
}

double
rs_joint_memory(double items, double rows, double effects)
{
	/* The mode's and the fit's vectors, the order, and the sums over draws. */
	const double doubles_per_item = 24;
	const double per_link = sizeof(double) + sizeof(int32_t);
	double size = items + effects;
	double common = rows * per_link + size * (doubles_per_item + 2 * effects) * sizeof(double);
	double sides = RS_DRAWS_AT_ONCE * sizeof(double);
	/* Conjugate gradients borrow four times their right sides. Elimination would keep less. */
	double solving = 4 * RS_MAX(sides, effects * sizeof(double));

	if (items <= RS_MAX_DENSE_ITEMS)
		return common + (size * size + 2 * items * items) * sizeof(double) +
		       items * items / 2 * per_link;
	return common + items * (2 * sides + solving);
}
