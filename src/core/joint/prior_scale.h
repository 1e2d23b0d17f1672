/* How widely the scores are spread, as the votes tell it. */
#ifndef RS_PRIOR_SCALE_H
#define RS_PRIOR_SCALE_H

#include "core/joint/mode.h"

/* In log-odds: about 1,000 points. Votes with no upset would widen the prior without end. */
#define RS_GREATEST_SCALE 6.0

typedef struct RsPriorScale
{
	double likeliest;
	double least;
	double log_deviation; /* about how far off its logarithm may be */
	RsMatching matching;
} RsPriorScale;

/*
 * Sets the mode's prior. Leaves the mode near that of the likeliest scale, but its curvature
 * undefined.
 */
extern RsPriorScale rs_learn_prior(RsMode *mode);

/* The log-density, less a constant, of the scale's logarithm before any vote. */
extern double rs_scale_log_prior(double log_scale);

#endif
