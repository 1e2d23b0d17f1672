/*
 * The joint fit: a Bayesian Bradley-Terry model that keeps the covariance of the scores.
 *
 * `a` beats `b` with log-odds score[a] - score[b] + covariates . effects. The scores have a normal
 * prior whose scale is learnt. Results do not depend on how the items are numbered, but for
 * rounding.
 */
#ifndef RS_JOINT_FIT_H
#define RS_JOINT_FIT_H

#include "core/joint/joint_problem.h"

extern RsJointFit rs_joint_fit(const RsJointProblem *problem);
extern void rs_joint_release(RsHost *host, RsJointFit *fit);
/* Peak bytes of rs_joint_fit(), beside the problem. */
extern double rs_joint_memory(double items, double rows, double effects);

#endif
