/* Whether like met like, as the votes tell it. */
#ifndef RS_MATCHING_H
#define RS_MATCHING_H

#include "core/joint/mode.h"

/*
 * For a mode under the plain prior, which decides `by_prior` of its scores. Leaves the curvature
 * undefined.
 */
extern RsMatching rs_find_matching(RsMode *mode, double by_prior);

#endif
