/*
 * The normal prior of the scores, at a scale of 1. Its precision is the sum of two penalties.
 *
 * The first is a ridge, which says that each item is about as strong as the whole field.
 *
 * The second is for matched opponents, where each item is about as strong as the items that it met.
 * It keeps the item's "surplus" small, which is its score less the mean score of its opponents.
 * That is a simultaneous autoregression (Whittle, 1954). A steady rise from weak opponents to
 * strong ones has no surplus, so this penalty lets a ladder be as long as its votes say, while it
 * still shrinks the luck of each single item.
 */
#ifndef RS_SCORE_PRIOR_H
#define RS_SCORE_PRIOR_H

#include "core/judgments/pair_view.h"

typedef struct RsScorePrior
{
	RsHost *host;
	int32_t items;
	RsPairs pairs;
	double *ridges;           /* by item; equal within a component */
	double matching;          /* the weight of the squared surpluses, from 0 to 1 */
	double *per_vote;         /* by item: 1 over the weight of its votes, or 0 if it has none */
	double *surplus_diagonal; /* by item: that of the second penalty's matrix */
} RsScorePrior;

/* The plain prior: ridges of 1, and no matching. */
extern RsScorePrior rs_score_prior_for(RsHost *host, int32_t items, RsPairs pairs);
extern void rs_score_prior_release(RsScorePrior *prior);

/* Moves from the plain prior towards a matched one, for scores that spread over so many scales. */
extern void rs_set_matching(RsScorePrior *prior, double matching, double spread);

/*
 * The functions below take `width` vectors, stored item by item. This one adds to `sums` the
 * product of `scores` with the two penalties' matrices, weighted by `ridge` and by `stiffness`.
 */
extern void rs_add_prior_product(const RsScorePrior *prior, const double *scores, double ridge,
                                 double stiffness, double *sums, size_t width);
/* Adds noise whose covariance is the second matrix. It overwrites the independent `noise`. */
extern void rs_add_surplus_noise(const RsScorePrior *prior, double *noise, double *sums,
                                 size_t width);

/* The second penalty's matrix in full, row by row. The caller releases it. */
extern double *rs_surplus_matrix(const RsScorePrior *prior);

/* The scores' squared distance from 0, in the prior's deviations. */
extern double rs_prior_squares(const RsScorePrior *prior, const double *scores);

/* Adds to `sums` the product of a weighted Laplacian. NULL weights mean the pairs' votes. */
extern void rs_add_flows(RsHost *host, RsPairs pairs, const double *weights, const double *values,
                         double *sums, size_t width);

#endif
