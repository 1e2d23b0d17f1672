/* Whether a fit should allow for a judge that favours the item shown first, or the other. */
#ifndef RS_SIDE_BIAS_H
#define RS_SIDE_BIAS_H

#include "core/model/census.h"

/* `sides_are_random` says that we dealt them ourselves. Otherwise the rows must show it. */
extern bool rs_shows_side_bias(RsHost *host, const RsPairView *view, const RsCensus *census,
                               bool sides_are_random);

#endif
