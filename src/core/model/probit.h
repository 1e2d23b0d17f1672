/* The judge's likelihood for one vote, without branches or tables so that loops vectorise. */
#ifndef RS_PROBIT_H
#define RS_PROBIT_H

#include "core/base/float_normal.h"

typedef struct RsProbit
{
	float chance;  /* flip + (1 - 2 flip) Phi(z) */
	float slope;   /* of ln(chance), by z */
	float bend;    /* minus its second derivative, kept within (0, 1) */
	float by_flip; /* of ln(chance), by ln(flip) */
} RsProbit;

/* z is the winner's lead, in standard deviations. */
static RS_ALWAYS_INLINE RsProbit
rs_probit(float z, float flip)
{
	RsFloatNormal normal = rs_float_normal(z);
	float chance = flip + (1 - 2 * flip) * normal.cdf;
	float per_chance = 1 / chance;
	float slope = (1 - 2 * flip) * normal.density * per_chance;
	/*
	 * An upset should widen a belief, but letting it makes the fit unstable. The other votes make
	 * up for that by narrowing less; with this factor the variances match the real errors.
	 */
	float bend = slope * (slope + normal.z) * sqrtf(1 - 2 * flip);

	/* A pull with no bend at all would carry an item off without end if its other votes let go. */
	bend = rs_float_max(bend, 0.1F * slope);
	return (RsProbit){chance, slope, rs_float_min(bend, 0.98F),
	                  flip * (1 - 2 * normal.cdf) * per_chance};
}

#endif
