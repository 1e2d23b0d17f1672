/* Rank intervals from the scores' whole covariance. */
#ifndef RS_RANK_RANGES_H
#define RS_RANK_RANGES_H

#include "core/joint/joint_problem.h"

/* Reads the fit's mean and covariance, and fills in its ranks. */
extern void rs_ranks_from_covariance(RsHost *host, RsJointFit *fit);

#endif
