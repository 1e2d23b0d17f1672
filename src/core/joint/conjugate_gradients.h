/* Solves a weighted Laplacian plus a ridge in memory that is linear in its size. */
#ifndef RS_CONJUGATE_GRADIENTS_H
#define RS_CONJUGATE_GRADIENTS_H

#include "core/judgments/job.h"

typedef struct RsSparseSystem
{
	int32_t items;
	RsPairs pairs;
	const double *weights;  /* by row */
	const double *diagonal; /* by item, with the ridge */
	double ridge;
} RsSparseSystem;

/* As rs_laplacian_solve(). Borrows three times the room of `sides`. */
extern void rs_conjugate_gradients(RsHost *host, const RsSparseSystem *system, double *sides,
                                   int32_t width, double tolerance);

#endif
