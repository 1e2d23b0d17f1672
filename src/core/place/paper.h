/* Placing one item with the paper's NoisySearch. */
#ifndef RS_PLACEMENT_PAPER_H
#define RS_PLACEMENT_PAPER_H

#include "core/place/map.h"

extern RsOutcome rs_place_as_published(const RsPlacementJob *job, RsJudge *judge,
                                       RsPlacement *placement);

#endif
