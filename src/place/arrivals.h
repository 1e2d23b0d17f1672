/* The rows of an ordered table that have no rank yet, and where their stored judgments put them. */
#ifndef PLACING_ARRIVALS_H
#define PLACING_ARRIVALS_H

#include "core/groups.h"
#include "place/placing.h"

/* Reads them as the roster's new items, under the active snapshot. Their keys must be unique. */
extern Roster *read_arrivals(BackendHost *host, const PlacingTarget *target, const Column *key);

/* The arrivals that were placed, numbered anew so that those of one place are a group. */
typedef struct Landing
{
	RsJob job;       /* their number, and the stored pairs among them */
	int32 *arrivals; /* by that number, the roster's */
	RsGroups groups; /* from the front to the back, and with no caps */
} Landing;

extern Landing landing_of(const RsPlacementJob *job, const RsPlacement *placements, RsPairs stored);

#endif
