/* Judges whose tastes differ, so that the votes of one judge are not independent. */
#ifndef RS_TASTES_H
#define RS_TASTES_H

#include "core/joint/joint_problem.h"

typedef struct RsTastes
{
	const RsJointProblem *problem;
	int32_t judges;
	const int32_t *first_row; /* by judge, with one more at the end */
	float *shares;   /* by row: how much of its weight it has been left, which is 1 at first */
	double variance; /* of a judge's liking for an item, in log-odds */
} RsTastes;

/*
 * Learns the variance from `chances`, those of `a` by row as a fit of this prior scale has them.
 * Scales the votes in place to what they are worth, and returns by what share their weight moved.
 */
extern double rs_allow_for_tastes(RsTastes *tastes, const float *chances, double scale);

#endif
