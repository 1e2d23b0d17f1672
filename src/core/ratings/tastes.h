/* Judges whose tastes differ, so that the votes of one judge are not independent. */
#ifndef RS_TASTES_H
#define RS_TASTES_H

#include "core/judgments/job.h"

typedef struct RsTastes
{
	RsHost *host;
	int32_t items;
	int32_t judges;
	RsPairs votes;
	int32_t *first_row; /* by judge; the others follow through `next_row`, and -1 ends them */
	int32_t *next_row;
	float *shares;   /* by row: how much of its weight it has been left */
	double variance; /* of a judge's liking for an item, in log-odds */
} RsTastes;

extern RsTastes rs_tastes_for(RsHost *host, int32_t items, RsPairs votes, int32_t judges,
                              const int32_t *judge_of_row);
extern void rs_tastes_release(RsTastes *tastes);

/*
 * Learns the variance from `chances`, those of `a` by row as a fit of this prior scale has them.
 * Scales the votes in place to what they are worth, and returns by what share their weight moved.
 */
extern double rs_allow_for_tastes(RsTastes *tastes, const float *chances, double scale);

#endif
