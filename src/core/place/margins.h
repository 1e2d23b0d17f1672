/* What the margins of stored games say about the item's place. */
#ifndef RS_PLACEMENT_MARGINS_H
#define RS_PLACEMENT_MARGINS_H

#include "core/place/map.h"

/* More would cost time, and add little to the ones with the most games on either side. */
#define RS_MOST_MARGINS 32

/* Located judgments in which each side won games, by ascending rank. */
typedef struct RsMargins
{
	const RsRowJudgment *records[RS_MOST_MARGINS];
	int count;
} RsMargins;

extern RsMargins rs_margins_of(const RsPlacementJob *job);

/* Sets the map's prior costs, adding stops where it is too coarse. The records' ranks are stops. */
extern void rs_weigh_margins(RsMap *map, const RsMargins *margins);

#endif
