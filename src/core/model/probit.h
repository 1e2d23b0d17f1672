/*
 * The likelihood of one vote under a probit model with flips, and the derivatives that expectation
 * propagation needs. The slope says how far the vote moves a belief, and the curvature how much it
 * narrows it. There are no branches or tables, so that loops over votes vectorise.
 */
#ifndef RS_PROBIT_H
#define RS_PROBIT_H

#include "core/base/float_normal.h"

typedef struct RsProbit
{
	float chance;  /* flip + (1 - 2 flip) Phi(z) */
	float slope;   /* of ln(chance), by z */
	float bend;    /* the curvature: minus the second derivative, kept within (0, 1) */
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

	/*
	 * A vote that moves a belief must also narrow it a little. Otherwise, an item whose other votes
	 * have become too lopsided to matter would be moved further with every pass.
	 */
	bend = rs_float_max(bend, 0.1F * slope);
	return (RsProbit){chance, slope, rs_float_min(bend, 0.98F),
	                  flip * (1 - 2 * normal.cdf) * per_chance};
}

#endif
