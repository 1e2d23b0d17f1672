/* The Bradley-Terry likelihood of a joint problem's votes. */
#ifndef RS_LIKELIHOOD_H
#define RS_LIKELIHOOD_H

#include "core/joint/joint_problem.h"
#include "core/joint/logistic.h"

/*
 * The variance of a row's lead. It counts for no more than that of a vote's own noise, or else
 * votes that contradict no order would widen the prior without end.
 */
static inline double
rs_lead_doubt(const float *doubts, RsPair pair)
{
	return RS_MIN(doubts[pair.a] + doubts[pair.b], RS_LOGISTIC_VARIANCE);
}

/* Rows are worked on in blocks of so many, in loops that the compiler can vectorise. */
#define RS_BLOCK_ROWS 128

/*
 * Sets the log-odds of `a` in the block of rows from `start` on, and returns how many rows it has.
 * `point` is the scores, then the effects.
 */
extern size_t rs_block_leads(const RsJointProblem *problem, const double *point, size_t start,
                             double *restrict leads);

/*
 * The log-likelihood is averaged over independent normal
 * errors in the scores, whose variances by item are `doubts`.
 */
extern double rs_votes_log_likelihood(const RsJointProblem *problem, const double *point,
                                      const float *doubts);

/*
 * Sets its gradient, and by row the Fisher information about the row's lead. Without reliabilities
 * that is also minus the second derivative.
 */
extern void rs_votes_slopes(const RsJointProblem *problem, const double *point, const float *doubts,
                            double *gradient, double *information);

#endif
