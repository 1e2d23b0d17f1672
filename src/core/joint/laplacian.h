/*
 * The scores' precision matrix: the Laplacian of the pairs, weighted by their information, plus the
 * prior's two penalties. A small matrix is eliminated whole. In a large one the Laplacian and the
 * ridge are eliminated if that is cheap, and conjugate gradients do the rest.
 */
#ifndef RS_LAPLACIAN_H
#define RS_LAPLACIAN_H

#include "core/joint/elimination_plan.h"
#include "core/joint/score_prior.h"

typedef struct RsLaplacian
{
	RsHost *host;
	int32_t items;
	RsPairs pairs;
	double *weights; /* by row; the caller's to write */
	RsScorePrior prior;
	double ridge;     /* the factor on the prior's ridges */
	double stiffness; /* that on its squared surpluses */
	bool is_dense;
	double *surplus_matrix; /* for a dense matrix, once it has had a stiffness */
	bool eliminates;
	RsEliminationPlan plan;
	double *shares;   /* by link: its weight over its pivot */
	double *pivots;   /* by turn */
	double *diagonal; /* by item */
} RsLaplacian;

extern RsLaplacian rs_laplacian_for(RsHost *host, int32_t items, RsPairs pairs, bool dense);
extern void rs_laplacian_release(RsLaplacian *matrix);

/* Must come between a change of the weights and the functions below. `ridge` is positive. */
extern void rs_laplacian_prepare(RsLaplacian *matrix, double ridge, double stiffness);

/*
 * Replaces `width` right sides, stored item by item, with their solutions. Conjugate gradients stop
 * when the residual has fallen by the factor `tolerance`.
 */
extern void rs_laplacian_solve(const RsLaplacian *matrix, double *sides, int32_t width,
                               double tolerance);

/* These two work only if the matrix is dense. */
extern double rs_laplacian_log_determinant(const RsLaplacian *matrix);
/* Adds `weight` times the scores' covariance about their own mean to a matrix's top left corner. */
extern void rs_laplacian_add_covariance(const RsLaplacian *matrix, double weight, double *sums,
                                        size_t stride);

/* By item: its variance if the items that it met were in doubt too, but not the items beyond. */
extern double *rs_laplacian_local_variances(const RsLaplacian *matrix);

/*
 * Returns the share of each score that the prior decides rather than the votes, summed over the
 * items. That is the trace of the prior's precision times the inverse. It may leave the prior
 * stronger by one part in 10,000.
 */
extern double rs_laplacian_prior_share(RsLaplacian *matrix);

/*
 * For a negligible ridge, which it may leave larger: the sum of the scores' variances about the
 * means of their components. It is rough unless the matrix is dense.
 */
extern double rs_laplacian_total_variance(RsLaplacian *matrix, double tolerance);

#endif
