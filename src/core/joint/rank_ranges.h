/* Rank intervals from the scores' whole covariance. */
#ifndef RS_RANK_RANGES_H
#define RS_RANK_RANGES_H

#include "core/joint/joint_problem.h"

/* Reads the fit's mean and covariance, and fills in its ranks. */
extern void rs_ranks_from_covariance(RsHost *host, RsJointFit *fit);

/* The variance of score[a] - score[b], from the covariance. Rounding cannot make it negative. */
static inline double
rs_exact_lead_variance(const RsJointFit *fit, int32_t a, int32_t b)
{
	size_t size = (size_t) fit->items + fit->effects;
	double variance = fit->covariance[a * size + a] + fit->covariance[b * size + b] -
	                  2 * fit->covariance[a * size + b];

	return RS_MAX(variance, 0);
}

#endif
