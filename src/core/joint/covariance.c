/*
 * Computes the posterior mean and covariance of a table that is small enough to keep them.
 *
 * With few items the prior's scale is itself in doubt, and a close race may be no race at all. So
 * the scale is integrated out on a grid, with Laplace's approximation at each point, as in Rue,
 * Martino and Chopin's INLA. The mixture is summed up by its mean and covariance.
 */
#include "core/joint/covariance.h"

#include "core/base/portable_math.h"

#include <math.h>
#include <string.h>

/*
 * With more items, the likeliest scale alone gives nearly the same intervals. The other scales fade
 * out from half as many, so that one more item changes little.
 */
#define MAX_ITEMS_FOR_GRID 64
/*
 * The grid is spaced in deviations of the scale's logarithm. It sums a bell curve to within 0.1%.
 */
#define GRID_SPACING 1.5
#define MAX_GRID_SPACING 0.8
#define MAX_POINTS_EACH_WAY 20
/* The grid ends with the first point that has less than this share of the weight so far. */
#define NEGLIGIBLE_SHARE 0.02
/* The mode at each point is found to this tolerance, in posterior deviations. */
#define MODE_TOLERANCE 0.1

typedef struct Mixture
{
	size_t size;
	double weight;
	double *mean;
	double *scatter; /* the covariance times the weight */
} Mixture;

static void
add_outer_product(Mixture *mixture, const double *restrict vector, double factor)
{
	for (size_t i = 0; i < mixture->size; i++)
	{
		double *restrict row = mixture->scatter + i * mixture->size;

		for (size_t k = 0; k < mixture->size; k++)
			row[k] += factor * vector[i] * vector[k];
	}
}

/*
 * Adds the covariance that comes from the effects. Each independent error in them brings along an
 * error in the scores.
 */
static void
add_effect_doubt(Mixture *mixture, const RsMode *mode, double weight)
{
	size_t items = mode->problem->items;
	size_t effects = mode->problem->effects;
	double *error = mode->trial;

	for (size_t source = 0; source < effects; source++)
	{
		memset(error, 0, mixture->size * sizeof(double));
		error[items + source] = 1;
		rs_correlate_effects(mode, error + items);
		for (size_t item = 0; item < items; item++)
			error[item] = -rs_score_offset(mode, item, error + items);
		add_outer_product(mixture, error, weight);
		rs_tick(mode->problem->host, mixture->size * mixture->size / 16);
	}
}

static void
add_mode(Mixture *mixture, const RsMode *mode, double weight)
{
	double share = weight / (mixture->weight + weight);
	double *shift = mode->trial;

	rs_laplacian_add_covariance(&mode->precision, weight, mixture->scatter, mixture->size);
	add_effect_doubt(mixture, mode, weight);
	rs_mode_result(mode, shift);
	for (size_t i = 0; i < mixture->size; i++)
	{
		shift[i] -= mixture->mean[i];
		mixture->mean[i] += share * shift[i];
	}
	if (mixture->weight > 0)
		add_outer_product(mixture, shift, share * mixture->weight);
	mixture->weight += weight;
}

static double
log_weight_of(const RsMode *mode)
{
	return rs_log_evidence(mode) + rs_scale_log_prior(rs_log(mode->scale));
}

static void
add_other_scales(Mixture *mixture, RsMode *mode, RsPriorScale scale)
{
	/* Under huge weights, rounding can make another scale look far likelier than the likeliest. */
	const double most_log_weight = 20;
	RsHost *host = mode->problem->host;
	double spacing = RS_MIN(GRID_SPACING * scale.log_deviation, MAX_GRID_SPACING);
	double fade = RS_MIN(2 - 2.0 * mode->problem->items / MAX_ITEMS_FOR_GRID, 1);
	double peak_log_weight = log_weight_of(mode);
	double *peak = RS_NEW(host, double, mixture->size);

	memcpy(peak, mode->point, mixture->size * sizeof(double));
	for (int way = -1; way <= 1; way += 2)
	{
		memcpy(mode->point, peak, mixture->size * sizeof(double));
		for (int point = 1; point <= MAX_POINTS_EACH_WAY; point++)
		{
			double log_scale = rs_log(scale.likeliest) + way * point * spacing;
			/* A point stands for the scales around it, of which some may be out of bounds. */
			double inside =
			    RS_MIN(log_scale - rs_log(scale.least), rs_log(RS_GREATEST_SCALE) - log_scale);
			double allowed = RS_MIN(inside / spacing + 0.5, 1);
			double weight;

			if (allowed <= 0)
				break;
			rs_find_mode(mode, rs_exp(log_scale), MODE_TOLERANCE);
			weight = fade * allowed *
			         rs_exp(RS_MIN(log_weight_of(mode) - peak_log_weight, most_log_weight));
			add_mode(mixture, mode, weight);
			if (weight < NEGLIGIBLE_SHARE * mixture->weight)
				break;
		}
	}
	rs_release(host, peak);
}

void
rs_find_covariance(RsMode *mode, RsPriorScale scale, RsJointFit *fit)
{
	RsHost *host = mode->problem->host;
	size_t size = (size_t) fit->items + fit->effects;
	Mixture mixture = {
	    .size = size, .mean = fit->mean, .scatter = RS_NEW_ZEROED(host, double, size *size)};

	add_mode(&mixture, mode, 1);
	if (!mode->problem->rough && fit->items < MAX_ITEMS_FOR_GRID)
		add_other_scales(&mixture, mode, scale);
	fit->covariance = mixture.scatter;
	for (size_t i = 0; i < size * size; i++)
		fit->covariance[i] *= 1 / mixture.weight;
	for (size_t i = 0; i < size; i++)
		fit->variance[i] = RS_MAX(fit->covariance[i * size + i], 0);
	for (int32_t item = 0; mode->problem->anchor != NULL && item < fit->items; item++)
		fit->variance[item] = rs_joint_lead_variance(fit, item, *mode->problem->anchor);
}
