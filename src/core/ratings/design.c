/*
 * Tracks how the votes of a batch would narrow the leads, for a greedy A-optimal design. The
 * exposure is the matrix from which the gain of any one vote can be read.
 *
 * A vote changes the covariance by a matrix of rank one (Sherman and Morrison), and the exposure by
 * one of rank two. So after a cubic start, each vote costs only the square of the items.
 */
#include "core/ratings/design.h"

static void
multiply(RsHost *host, size_t size, const double *left, const double *right, double *product)
{
	for (size_t row = 0; row < size; row++)
	{
		double *restrict sums = product + row * size;

		for (size_t column = 0; column < size; column++)
			sums[column] = 0;
		for (size_t inner = 0; inner < size; inner++)
			for (size_t column = 0; column < size; column++)
				sums[column] += left[row * size + inner] * right[inner * size + column];
		rs_tick(host, size * size / 16);
	}
}

RsDesign
rs_design_for(RsHost *host, int32_t size, double *covariance, double *stakes)
{
	size_t count = size;
	double *half = RS_NEW(host, double, count *count);

	/* As a Laplacian matrix, the stakes weigh the variances of the leads. */
	for (size_t row = 0; row < count; row++)
	{
		double sum = 0;

		for (size_t column = 0; column < count; column++)
		{
			sum += stakes[row * count + column];
			stakes[row * count + column] *= -1;
		}
		stakes[row * count + row] = sum;
	}
	multiply(host, count, stakes, covariance, half);
	multiply(host, count, covariance, half, stakes);
	rs_release(host, half);
	return (RsDesign){host, count, covariance, stakes, RS_NEW(host, double, 2 * count)};
}

void
rs_design_expect(RsDesign *design, int32_t a, int32_t b, double information)
{
	size_t size = design->size;
	double worth = information / (1 + information * rs_along_lead(design->covariance, size, a, b));
	double exposed = rs_along_lead(design->exposure, size, a, b);
	double *moved = design->spare;
	double *partner = design->spare + size;

	for (size_t at = 0; at < size; at++)
	{
		moved[at] = design->covariance[a * size + at] - design->covariance[b * size + at];
		partner[at] = design->exposure[a * size + at] - design->exposure[b * size + at] -
		              worth * exposed / 2 * moved[at];
	}
	for (size_t row = 0; row < size; row++)
		for (size_t column = 0; column < size; column++)
		{
			design->covariance[row * size + column] -= worth * moved[row] * moved[column];
			design->exposure[row * size + column] -=
			    worth * (moved[row] * partner[column] + partner[row] * moved[column]);
		}
	rs_tick(design->host, size * size / 8);
}
