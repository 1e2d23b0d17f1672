/* Where an item belongs, given the votes on its map: a posterior over the map's cells. */
#ifndef RS_PLACEMENT_BELIEF_H
#define RS_PLACEMENT_BELIEF_H

#include "core/place/judge_grid.h"
#include "core/place/map.h"

/* A point on the map: that share of the way through a cell. */
typedef struct RsSpot
{
	size_t cell;
	double share;
} RsSpot;

/* Working memory, which all the searches of a job share. It describes the last map that it saw. */
typedef struct RsPlaceBelief RsPlaceBelief;

extern RsPlaceBelief *rs_belief_new(RsHost *host, RsJudgeGrid *grid);
extern void rs_belief_release(RsPlaceBelief *belief);
extern size_t rs_belief_bytes_per_stop(void);

/* What a search keeps of its belief between its turns. */
typedef struct RsBeliefState
{
	RsJudgeCosts *evidence; /* by layer; zeros at first */
	int likeliest_layer;
	bool is_league; /* the votes are independent games, of which some pairs have many */
} RsBeliefState;

/* Under all judges. This also pools the search's evidence, and finds its likeliest layer. */
extern void rs_belief_update(RsPlaceBelief *belief, const RsMap *map, RsBeliefState *state);
/* Under the judges of that layer alone, in a tenth of the time. */
extern void rs_belief_glance(RsPlaceBelief *belief, const RsMap *map, const RsBeliefState *state);

extern RsSpot rs_belief_quantile(const RsPlaceBelief *belief, double share);

/*
 * A median in which blurry judges count for less. If the judge is sharp after all, their broad
 * posterior would drag the plain median far from the right place; if not, the peak that the sharp
 * ones favour is nearly as good a guess.
 */
extern RsSpot rs_belief_centre(const RsPlaceBelief *belief);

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
