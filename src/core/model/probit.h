/*
 * The likelihood of one vote under a probit model with flips, and the derivatives that expectation
 * propagation needs. The slope says how far the vote moves a belief, and the curvature how much it
 * narrows it. There are no branches or tables, so that loops over votes vectorise.
 */
#ifndef RS_PROBIT_H
#define RS_PROBIT_H

#include "core/base/float_normal.h"

/* The model of the judge is itself an estimate, so each vote narrows a belief a little less. */
#define RS_TRUST_IN_MODEL 0.95F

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
	 * The exact curvature is slope * (slope + z). By it an upset would widen a belief, which makes
	 * the fit unstable, so an expected vote must narrow less too: z counts for less as flips grow
	 * common. An even pair keeps its full weight, or well-chosen pairs would pass for noise.
	 */
	float bend = RS_TRUST_IN_MODEL * slope * (slope + (1 - 2 * flip) * normal.z);

	/*
	 * A vote that moves a belief must also narrow it a little. Otherwise, an item whose other votes
	 * have become too lopsided to matter would be moved further with every pass.
	 */
	bend = rs_float_max(bend, 0.1F * slope);
	return (RsProbit){chance, slope, rs_float_min(bend, 0.98F),
	                  flip * (1 - 2 * normal.cdf) * per_chance};
}

#endif
