/*
 * Solves a sparse system by Hestenes and Stiefel's conjugate gradients, with a preconditioner.
 * Several right sides go side by side, and so share the cache misses of each pass over the pairs.
 */
#include "core/joint/conjugate_gradients.h"

#include <string.h>

/*
 * A well-mixed graph takes a dozen iterations. A Newton step that is cut short still points uphill.
 */
#define MAX_ITERATIONS 500

/* The vectors hold their columns item by item. Each column has its own sums and factors. */
typedef struct Columns
{
	RsHost *host;
	size_t width;
	size_t size;
} Columns;

static inline void
multiply_columns(Columns shape, const double *one, const double *other, double *restrict sums)
{
	memset(sums, 0, shape.width * sizeof(double));
	for (size_t at = 0; at < shape.size; at += shape.width, rs_tick(shape.host, 1))
		for (size_t column = 0; column < shape.width; column++)
			sums[column] += one[at + column] * other[at + column];
}

/* Sets `to` to `base` plus `sign` times the factors times `step`. `to` may be `base` or `step`. */
static inline void
combine_columns(Columns shape, double *to, const double *base, double sign,
                const double *restrict factors, const double *step)
{
	for (size_t at = 0; at < shape.size; at += shape.width, rs_tick(shape.host, 1))
		for (size_t column = 0; column < shape.width; column++)
			to[at + column] = base[at + column] + sign * factors[column] * step[at + column];
}

void
rs_conjugate_gradients(RsHost *host, const RsSparseSystem *system, double *sides, int32_t width,
                       double tolerance)
{
	Columns shape = {host, width, (size_t) system->items * width};
	double *residual = RS_NEW(host, double, shape.size);
	double *direction = RS_NEW_ZEROED(host, double, shape.size);
	double *image = RS_NEW(host, double, shape.size);
	/* By column. The misfit is the residual's squared, preconditioned length. */
	double *misfit = RS_NEW_ZEROED(host, double, 4 * shape.width);
	double *goal = misfit + width;
	double *factor = goal + width;
	double *sum = factor + width;

	for (size_t at = 0; at < shape.size; at++, rs_tick(host, 1))
	{
		residual[at] = sides[at];
		sides[at] = 0;
	}
	for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++)
	{
		bool unfinished = false;

		memcpy(image, residual, shape.size * sizeof(double));
		system->precondition(system->context, image, width);
		multiply_columns(shape, residual, image, sum);
		for (int32_t column = 0; column < width; column++)
		{
			if (iteration == 0)
				goal[column] = tolerance * tolerance * sum[column];
			factor[column] =
			    sum[column] > goal[column] && misfit[column] > 0 ? sum[column] / misfit[column] : 0;
			misfit[column] = sum[column];
			unfinished |= misfit[column] > goal[column];
		}
		if (!unfinished)
			break;
		combine_columns(shape, direction, image, 1, factor, direction);
		system->multiply(system->context, direction, image, width);
		multiply_columns(shape, direction, image, sum);
		for (int32_t column = 0; column < width; column++)
			factor[column] =
			    misfit[column] > goal[column] && sum[column] > 0 ? misfit[column] / sum[column] : 0;
		combine_columns(shape, sides, sides, 1, factor, direction);
		combine_columns(shape, residual, residual, -1, factor, image);
	}
	rs_release(host, residual);
	rs_release(host, direction);
	rs_release(host, image);
	rs_release(host, misfit);
}
