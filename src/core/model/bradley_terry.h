/* The joint fit, read in the terms of an RsFit so that either fit can stand in for the other. */
#ifndef RS_BRADLEY_TERRY_H
#define RS_BRADLEY_TERRY_H

#include "core/joint/joint_fit.h"
#include "core/model/fit.h"

/*
 * Reads the host, the view, `rough`, `learns_side_bias`, and for lists the hint. Gives ranks unless
 * it is rough. `last` starts out zeroed, and lets a second fit begin where the first ended. The
 * caller releases it.
 */
extern RsFit rs_fit_bradley_terry(const RsFitInput *input, RsJointFit *last);
extern double rs_bradley_terry_memory(double items, double pairs);

#endif
