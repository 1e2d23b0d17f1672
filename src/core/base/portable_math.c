/* Elementary functions that give the same bits on every processor. */
#include "core/base/portable_math.h"

#include <math.h>

#define LN_2 0.6931471805599453
#define SQRT_HALF 0.7071067811865476
#define NORMAL_PEAK 0.3989422804014327

double
rs_exp(double x)
{
	double doublings;
	double rest;
	double sum = 1;

	if (x < -745)
		return 0;
	if (x > 709)
		return HUGE_VAL;
	doublings = floor(x / LN_2 + 0.5);
	rest = x - doublings * LN_2;
	for (int term = 12; term >= 1; term--)
		sum = 1 + sum * (rest * (1.0 / term));
	return ldexp(sum, (int) doublings);
}

double
rs_log(double x)
{
	int doublings;
	double mantissa = frexp(x, &doublings);
	double ratio;
	double sum = 0;

	if (mantissa < SQRT_HALF)
	{
		mantissa *= 2;
		doublings--;
	}
	/* ln m = 2 artanh((m - 1) / (m + 1)) */
	ratio = (mantissa - 1) / (mantissa + 1);
	for (int power = 19; power >= 1; power -= 2)
		sum = sum * (ratio * ratio) + 1.0 / power;
	return 2 * ratio * sum + doublings * LN_2;
}

double
rs_log2(double x)
{
	return rs_log(x) / LN_2;
}

int
rs_ceil_log2(uint64_t n)
{
	int bits = 0;

	while (bits < 64 && (UINT64_C(1) << bits) < n)
		bits++;
	return bits;
}

double
rs_normal_density(double z)
{
	return NORMAL_PEAK * rs_exp(-0.5 * z * z);
}

double
rs_normal_cdf(double z)
{
	double distance = fabs(z);
	double tail;

	if (distance < 3)
	{
		double term = distance;
		double sum = distance;

		for (int odd = 3; term > 1e-16 * sum; odd += 2)
		{
			term *= distance * distance / odd;
			sum += term;
		}
		tail = 0.5 - rs_normal_density(distance) * sum;
	}
	else
	{
		/* Laplace's continued fraction keeps the tail's relative precision. */
		double denominator = distance;

		for (int depth = 32; depth >= 1; depth--)
			denominator = distance + depth / denominator;
		tail = rs_normal_density(distance) / denominator;
	}
	return z < 0 ? tail : 1 - tail;
}

double
rs_normal_quantile(double share)
{
	double tail = share < 0.5 ? share : 1 - share;
	double z = -sqrt(-1.5707963267948966 * rs_log(4 * tail * (1 - tail)));

	/* Newton steps on the logarithm, which is nearly linear even far out. */
	for (int step = 0; step < 3; step++)
	{
		double cdf = rs_normal_cdf(z);

		z -= rs_log(cdf / tail) * cdf / rs_normal_density(z);
	}
	return share < 0.5 ? z : -z;
}
