/* The posterior's whole covariance, for up to RS_MAX_DENSE_ITEMS items. */
#ifndef RS_COVARIANCE_H
#define RS_COVARIANCE_H

#include "core/joint/prior_scale.h"

/* Sets the fit's mean, variance and covariance, averaged over the scales that the votes allow. */
extern void rs_find_covariance(RsMode *mode, RsPriorScale scale, RsJointFit *fit);

#endif
