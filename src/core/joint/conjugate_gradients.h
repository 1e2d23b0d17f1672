/* Solves a symmetric, positive definite system in memory that is linear in its size. */
#ifndef RS_CONJUGATE_GRADIENTS_H
#define RS_CONJUGATE_GRADIENTS_H

#include "core/base/host.h"

/* Both functions take `width` vectors, stored item by item. */
typedef struct RsSparseSystem
{
	int32_t items;
	void (*multiply)(const void *context, const double *vectors, double *products, size_t width);
	/* Solves, in place, a similar system that is easier. */
	void (*precondition)(const void *context, double *vectors, size_t width);
	const void *context;
} RsSparseSystem;

/* As rs_laplacian_solve(). Borrows three times the room of `sides`. */
extern void rs_conjugate_gradients(RsHost *host, const RsSparseSystem *system, double *sides,
                                   int32_t width, double tolerance);

#endif
