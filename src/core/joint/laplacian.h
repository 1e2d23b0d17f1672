/*
 * The scores' precision matrix: the weighted Laplacian of the graph of pairs, plus the prior's
 * ridge. It is solved by elimination where that is cheap, and by conjugate gradients elsewhere.
 */
#ifndef RS_LAPLACIAN_H
#define RS_LAPLACIAN_H

#include "core/joint/elimination_plan.h"

typedef struct RsLaplacian
{
	RsHost *host;
	int32_t items;
	RsPairs pairs;
	double *weights; /* by row; the caller's to write */
	double ridge;
	bool eliminates;
	RsEliminationPlan plan;
	double *shares;   /* by link: its weight over its pivot */
	double *pivots;   /* by turn */
	double *diagonal; /* by item; kept up to date only for conjugate gradients */
} RsLaplacian;

extern RsLaplacian rs_laplacian_for(RsHost *host, int32_t items, RsPairs pairs, bool dense);
extern void rs_laplacian_release(RsLaplacian *matrix);

/* Must come between a change of the weights and the functions below. `ridge` is positive. */
extern void rs_laplacian_prepare(RsLaplacian *matrix, double ridge);

/*
 * Replaces `width` right sides, stored item by item, with their solutions. Conjugate gradients stop
 * when the residual has fallen by the factor `tolerance`.
 */
extern void rs_laplacian_solve(const RsLaplacian *matrix, double *sides, int32_t width,
                               double tolerance);

/* Only if the matrix eliminates. */
extern double rs_laplacian_log_determinant(const RsLaplacian *matrix);

extern void rs_laplacian_update_diagonal(RsLaplacian *matrix);

/* By item: its variance if the items that it met were in doubt too, but not the items beyond. */
extern double *rs_laplacian_local_variances(RsLaplacian *matrix);

/*
 * The share of each score that the prior decides rather than the votes, summed over the items:
 * the ridge times the trace of the inverse. It may leave the ridge larger by a trifle.
 */
extern double rs_laplacian_prior_share(RsLaplacian *matrix);

#endif
