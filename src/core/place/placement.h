/* Placing new items among rows that are already in order. */
#ifndef RS_PLACEMENT_H
#define RS_PLACEMENT_H

#include "core/place/job.h"

/* The caller releases the placements. */
extern RsPlacing rs_place(const RsPlacementJob *job);

/* The next question about each item that is not settled. The caller releases them. */
extern RsBatch rs_next_placing_pairs(const RsPlacementJob *job);

/* The peak bytes of either, beside the rows that the source keeps. */
extern double rs_place_memory(const RsPlacementJob *job);

#endif
