/* The joint fit for judges who are not equally reliable. */
#ifndef RS_RELIABILITY_H
#define RS_RELIABILITY_H

#include "core/joint/joint_fit.h"

/* A mean with its 95% interval. */
typedef struct RsEstimatedValue
{
	double value;
	double low;
	double high;
} RsEstimatedValue;

/* Tables that all fits of a job share. They last as long as the host's memory. */
typedef struct RsReliabilityTables RsReliabilityTables;

extern RsReliabilityTables *rs_reliability_tables(RsHost *host);

typedef struct RsCrowd
{
	const RsReliabilityTables *tables;
	int32_t judges;
	const int32_t *first_row; /* judge j cast the votes from first_row[j] up to first_row[j + 1] */
	double vote_weight;       /* the weight that one vote has in the problem */
} RsCrowd;

/*
 * Fits the problem and the crowd together, and fills in `reliabilities` by judge. It rescales the
 * problem's votes.
 */
extern RsJointFit rs_fit_with_crowd(const RsJointProblem *problem, const RsCrowd *crowd,
                                    RsEstimatedValue *reliabilities);

#endif
