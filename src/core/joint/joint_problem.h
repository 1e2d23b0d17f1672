/* What goes into the joint fit, and what comes out. */
#ifndef RS_JOINT_PROBLEM_H
#define RS_JOINT_PROBLEM_H

#include "core/base/belief.h"
#include "core/judgments/job.h"

/* Up to here the whole covariance is kept. Beyond, memory is linear in items and votes. */
#define RS_MAX_DENSE_ITEMS 400

typedef struct RsJointFit RsJointFit;

typedef struct RsJointProblem
{
	RsHost *host;
	int32_t items;
	/* The rows may come in any order and either way round, and may repeat. `side` is not read. */
	RsPairs votes;
	bool pairs_are_distinct; /* if so, the order of the rows leaves no trace in the intervals */
	int32_t effects;
	const float *covariates;       /* `effects` of them for each row of votes */
	const RsBelief *effect_priors; /* in log-odds per unit */
	/* NULL, or by row an r from -1 to 1: its judge picks `a` with chance 1/2 + r (P - 1/2). */
	const float *reliabilities;
	const RsJointFit *start; /* NULL, or a fit of the same items and effects, which saves steps */
	/* NULL, or the item from which `variance` measures the scores, in place of their mean. */
	const int32_t *anchor;
	/* NULL, or item by item: what a unit of each effect takes off its score in the result. */
	const double *trends;
	/*
	 * A rough fit is for use in a loop. It takes the likeliest scale alone, stops early, and gives
	 * no ranks. Beyond RS_MAX_DENSE_ITEMS its variances are only the local ones.
	 */
	bool rough;
} RsJointProblem;

/* A 95% interval of places, from 0. */
typedef struct RsRankRange
{
	int32_t low;
	int32_t high;
} RsRankRange;

/* How far the prior allows for matched opponents. */
typedef struct RsMatching
{
	double weight; /* from 0, for the plain prior, to 1 */
	double spread; /* about that of the scores, in units of the prior's scale */
} RsMatching;

struct RsJointFit
{
	int32_t items;
	int32_t effects;
	double scale; /* the prior's deviation of a score from the field, or from its opponents */
	RsMatching matching;
	/* The scores, then the effects. Scores are centred on their mean, and level ones are equal. */
	double *mean;
	double *variance;
	/* The covariance of those, row by row. It is NULL beyond RS_MAX_DENSE_ITEMS. */
	double *covariance;
	/* By item: its variance relative to the items that it met. */
	double *local_variance;
	/* By item: its variance if the others were known. A fit that starts from this one needs it. */
	float *doubts;
	RsRankRange *ranks; /* by item; each holds the places of all items of that score */
};

/* The quadratic form of a symmetric matrix at the lead of `a` over `b`. */
static inline double
rs_along_lead(const double *matrix, size_t size, size_t a, size_t b)
{
	return matrix[a * size + a] + matrix[b * size + b] - 2 * matrix[a * size + b];
}

/* The variance of score[a] - score[b]: exact with a covariance, else good for items that met. */
static inline double
rs_joint_lead_variance(const RsJointFit *fit, int32_t a, int32_t b)
{
	if (fit->covariance == NULL)
		return fit->local_variance[a] + fit->local_variance[b];
	/* Rounding could make it negative. */
	return RS_MAX(rs_along_lead(fit->covariance, (size_t) fit->items + fit->effects, a, b), 0);
}

#endif
