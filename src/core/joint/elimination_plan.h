/* The order in which Gaussian elimination takes the items, and the links that it will create. */
#ifndef RS_ELIMINATION_PLAN_H
#define RS_ELIMINATION_PLAN_H

#include "core/judgments/job.h"

typedef struct RsEliminationPlan
{
	int32_t items;
	int32_t *item_at; /* by turn */
	/* When its turn comes, an item is linked to the turns later[first[turn], first[turn + 1]). */
	uint32_t *first;
	int32_t *later;    /* ascending within a turn */
	uint32_t *link_of; /* by row of the pairs: its index in `later` */
} RsEliminationPlan;

/*
 * A dense plan takes the items by number, and links every two. For a sparse one, it returns false
 * and holds nothing if iterating would be much cheaper.
 */
extern bool rs_plan_elimination(RsHost *host, int32_t items, RsPairs pairs, bool dense,
                                RsEliminationPlan *plan);
extern void rs_elimination_plan_release(RsHost *host, RsEliminationPlan *plan);

/* The most links that a plan which is not dense may have, for each item. */
#define RS_LINKS_PER_ITEM 32

#endif
