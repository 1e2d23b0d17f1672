/* The normal distribution in floats, without branches or tables so that loops vectorise. */
#ifndef RS_FLOAT_NORMAL_H
#define RS_FLOAT_NORMAL_H

#include <math.h>

/* A loop with a call in it is not vectorised, and plain `inline` is only a wish. */
#ifdef __GNUC__
#define RS_ALWAYS_INLINE inline __attribute__((always_inline))
#else
#define RS_ALWAYS_INLINE inline
#endif

/* Further out nothing changes that a float could hold. */
#define RS_NORMAL_REACH 7.0F

typedef struct RsFloatNormal
{
	float z; /* within the reach */
	float density;
	float cdf;
} RsFloatNormal;

static inline float
rs_float_min(float x, float y)
{
	return x < y ? x : y;
}

static inline float
rs_float_max(float x, float y)
{
	return x > y ? x : y;
}

static RS_ALWAYS_INLINE RsFloatNormal
rs_float_normal(float z)
{
	float distance = rs_float_min(fabsf(z), RS_NORMAL_REACH);
	/* exp(-z^2 / 2), as the 32nd power of a short series */
	float y = distance * distance * (-1.0F / 64);
	float root = 1 + y * (1 + y * (1.0F / 2 + y * (1.0F / 6 + y * (1.0F / 24 + y * (1.0F / 120)))));
	float fourth = (root * root) * (root * root);
	float sixteenth = (fourth * fourth) * (fourth * fourth);
	float density = 0.39894228F * sixteenth * sixteenth;
	/* The tail by Abramowitz and Stegun's formula 26.2.17. */
	float t = 1 / (1 + 0.2316419F * distance);
	float upper = 1.7814779F + t * (-1.821256F + t * 1.3302744F);
	float tail = density * t * (0.31938153F + t * (-0.35656378F + t * upper));
	float side = copysignf(1, z);

	return (RsFloatNormal){side * distance, density, (0.5F + 0.5F * side) - side * tail};
}

#endif
