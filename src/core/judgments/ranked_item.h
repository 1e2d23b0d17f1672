/* One row of a ranking. */
#ifndef RS_RANKED_ITEM_H
#define RS_RANKED_ITEM_H

#include <stdint.h>

typedef struct RsRankedItem
{
	int32_t item;
	/* A 95% interval, as indexes into RsRanking.rows, that holds this row. Adaptive method only. */
	int32_t low;
	int32_t high;
	int32_t component; /* from 1, largest first */
	int32_t answers;   /* new judgments that the item took part in */
	double score;      /* never rises along the rows. Adaptive method only. */
} RsRankedItem;

#endif
