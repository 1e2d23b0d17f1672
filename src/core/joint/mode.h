/* The posterior's mode for a given scale of the prior, and its curvature there. */
#ifndef RS_MODE_H
#define RS_MODE_H

#include "core/joint/joint_problem.h"
#include "core/joint/laplacian.h"

typedef struct RsMode
{
	const RsJointProblem *problem;
	float largest_covariate; /* in size */
	double scale;
	double *point; /* the scores, then the effects */
	float *doubts; /* by item: the variance of its score, were the others known */

	/* The curvature, as of the start of the last step. */
	RsLaplacian precision; /* of the scores, were the effects known */
	/* Item by item: how far a unit of each effect lowers the item's likeliest score. */
	double *offsets;
	double *effect_root; /* the lower Cholesky factor of the effects' marginal precision */

	double *gradient;
	double *step;
	double *trial;
} RsMode;

/* Starts at problem->start, or else at the prior's mean. */
extern RsMode rs_mode_for(const RsJointProblem *problem);
extern void rs_mode_release(RsMode *mode);

/*
 * Climbs until it has taken a step that was shorter than `tolerance` posterior deviations. Returns
 * false if it gave up first.
 */
extern bool rs_find_mode(RsMode *mode, double scale, double tolerance);

/* Laplace's approximation of the log-evidence, less a constant. The precision must be dense. */
extern double rs_log_evidence(const RsMode *mode);

/* The point as the result has it, with the problem's trends taken off the scores. */
extern void rs_mode_result(const RsMode *mode, double *result);

/* How far an error of the effects lowers the item's score in the result. */
extern double rs_score_offset(const RsMode *mode, size_t item, const double *effect_errors);

/* Turns independent standard normals, in place, into a draw of the effects' error. */
extern void rs_correlate_effects(const RsMode *mode, double *noise);

#endif
