/* Placing one item with the paper's NoisySearch. */
#ifndef RS_PLACEMENT_PAPER_H
#define RS_PLACEMENT_PAPER_H

#include "core/place/map.h"

/* `map` has a stop at the lowest and at the highest rank. */
extern RsPlacement rs_place_as_published(const RsPlacementJob *job, RsMap *map);

#endif
