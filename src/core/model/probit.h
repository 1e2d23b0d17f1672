/* The judge's likelihood for one vote, without branches or tables so that loops vectorise. */
#ifndef RS_PROBIT_H
#define RS_PROBIT_H

#include <math.h>

/* Further out nothing changes that a float could hold. */
#define RS_PROBIT_REACH 7.0F

typedef struct RsProbit
{
	float chance;  /* flip + (1 - 2 flip) Phi(z) */
	float slope;   /* of ln(chance), by z */
	float bend;    /* minus its second derivative, kept within (0, 1) */
	float by_flip; /* of ln(chance), by ln(flip) */
} RsProbit;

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

/* z is the winner's lead, in standard deviations. */
static inline RsProbit
rs_probit(float z, float flip)
{
	float distance = rs_float_min(fabsf(z), RS_PROBIT_REACH);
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
	float cdf = (0.5F + 0.5F * side) - side * tail;
	float chance = flip + (1 - 2 * flip) * cdf;
	float per_chance = 1 / chance;
	float slope = (1 - 2 * flip) * density * per_chance;
	/*
	 * An upset should widen a belief, but letting it makes the fit unstable. The other votes make
	 * up for that by narrowing less; with this factor the variances match the real errors.
	 */
	float bend = slope * (slope + side * distance) * sqrtf(1 - 2 * flip);

	/* A pull with no bend at all would carry an item off without end if its other votes let go. */
	bend = rs_float_max(bend, 0.1F * slope);
	return (RsProbit){chance, slope, rs_float_min(bend, 0.98F), flip * (1 - 2 * cdf) * per_chance};
}

#endif
