/* Where the item belongs, given the votes on the map: a posterior over its cells. */
#ifndef RS_PLACEMENT_BELIEF_H
#define RS_PLACEMENT_BELIEF_H

#include "core/place/map.h"

/* A point on the map: that share of the way through a cell. */
typedef struct RsSpot
{
	size_t cell;
	double share;
} RsSpot;

typedef struct RsPlaceBelief RsPlaceBelief;

/* `roughness` is how far the rows may be from their true places, in rows; negative if unknown. */
extern RsPlaceBelief *rs_belief_new(RsHost *host, double error_rate, double roughness);

extern size_t rs_belief_bytes_per_cell(void);

/*
 * The other functions describe the map as it was at the last call of this one. It leaves out blurs
 * above `most_blur`, but for the one that the roughness causes. With 0 it takes a tenth of the
 * time.
 */
extern void rs_belief_update(RsPlaceBelief *belief, const RsMap *map, double most_blur);

extern RsSpot rs_belief_quantile(const RsPlaceBelief *belief, double share);

/*
 * A median in which blurry judges count for less. If the judge is sharp after all, their broad
 * posterior would drag the plain median far from the right place; if not, the peak that the sharp
 * ones favour is nearly as good a guess.
 */
extern RsSpot rs_belief_centre(const RsPlaceBelief *belief);

/* The blur, in rows, that the judge stays within with this probability. */
extern double rs_belief_blur_quantile(const RsPlaceBelief *belief, double share);

/*
 * What stands to be lost by settling on `spot` without more questions: roughly, the expected number
 * of rows not yet asked about between there and the item's true place, were that in front or
 * behind.
 */
typedef struct RsRisk
{
	double in_front;
	double behind;
} RsRisk;

/* With `narrowing`, a wide interval counts as a loss even where the judge is to blame for it. */
extern RsRisk rs_belief_risk(const RsPlaceBelief *belief, RsSpot spot, bool narrowing);

#endif
