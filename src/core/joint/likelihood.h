/* The Bradley-Terry likelihood of a joint problem's votes, at a point: the scores, then the
 * effects. */
#ifndef RS_LIKELIHOOD_H
#define RS_LIKELIHOOD_H

#include "core/joint/joint_problem.h"

extern double rs_votes_log_likelihood(const RsJointProblem *problem, const double *point);

/*
 * Sets the log-likelihood's gradient, and by row its Fisher information about the row's lead.
 * Without reliabilities that is also minus the second derivative.
 */
extern void rs_votes_slopes(const RsJointProblem *problem, const double *point, double *gradient,
                            double *information);

/*
 * About how fast the log-determinant of the precision falls as the point moves along `step`, given
 * each row's information and each item's variance.
 */
extern double rs_votes_flattening(const RsJointProblem *problem, const double *point,
                                  const double *step, const double *information,
                                  const double *variances);

/* The most that the lead of any row changes by along this step. */
extern double rs_longest_lead(const RsJointProblem *problem, const double *step);

#endif
