/* What a vote would tell, with the whole covariance of the scores. For battles.c. */
#ifndef RS_DESIGN_H
#define RS_DESIGN_H

#include "core/joint/joint_problem.h"

/* The matrices are size by size. */
typedef struct RsDesign
{
	RsHost *host;
	size_t size;
	double *covariance;
	double *exposure; /* covariance x stakes x covariance */
	double *spare;    /* two vectors */
} RsDesign;

/* Takes over both matrices. `stakes` has the stake of each lead, and zeros on its diagonal. */
extern RsDesign rs_design_for(RsHost *host, int32_t size, double *covariance, double *stakes);

/* By how much this information on a lead would lower the sum of stake x variance over all leads. */
static inline double
rs_design_gain(const RsDesign *design, int32_t a, int32_t b, double information)
{
	return information * rs_along_lead(design->exposure, design->size, a, b) /
	       (1 + information * rs_along_lead(design->covariance, design->size, a, b));
}

/* Takes that information as given. */
extern void rs_design_expect(RsDesign *design, int32_t a, int32_t b, double information);

#endif
