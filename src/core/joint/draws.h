/* Variances and rank intervals from draws, for more items than a covariance could be kept for. */
#ifndef RS_DRAWS_H
#define RS_DRAWS_H

#include "core/joint/mode.h"

#define RS_DRAWS_AT_ONCE 16

/* Fills in the items' variances and ranks. `place_of` is by item. */
extern void rs_doubt_from_draws(RsMode *mode, const int32_t *place_of, RsJointFit *fit);

/* Adds those of the effects alone, which are exact. */
extern void rs_find_effect_variances(const RsMode *mode, double *variances);

#endif
