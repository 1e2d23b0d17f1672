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

/*
 * `point` is the scores, then the effects. The log-likelihood is averaged over independent normal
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

/* The most that the lead of any row changes by along this step, or a bound up to `harmless`. */
extern double rs_longest_lead(const RsJointProblem *problem, const double *step, double harmless);

#endif
