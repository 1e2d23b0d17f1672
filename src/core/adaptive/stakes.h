/* How much is at stake in each item's score, which decides whose pairs are worth asking. */
#ifndef RS_STAKES_H
#define RS_STAKES_H

#include "core/standings/standings.h"

typedef struct RsStake
{
	/* The dislocation that knowing the score would undo. 0 if the item needs no more questions. */
	float doubt;
	/* The same for the part of the order that the job wants. It is `doubt` without top_k. */
	float loss;
} RsStake;

/*
 * By item, for the ordered ones. Also corrects the beliefs of those that the fit has misplaced.
 * Unless the order is `nearly_settled`, the judge is taken to err more than it shows.
 */
extern RsStake *rs_weigh_stakes(RsStandings *standings, bool nearly_settled);

#endif
