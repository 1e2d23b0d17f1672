/* Placing one new item among rows that are already in order. */
#ifndef RS_PLACEMENT_H
#define RS_PLACEMENT_H

#include "core/place/job.h"

/* Leaves its memory for the host to free. */
extern RsPlacement rs_place(const RsPlacementJob *job);

/* The part of its peak bytes that grows with the job. The questions add a few MB at most. */
extern double rs_place_memory(const RsPlacementJob *job);

#endif
