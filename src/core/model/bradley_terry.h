/* The joint fit, read in the terms of an RsFit so that either fit can stand in for the other. */
#ifndef RS_BRADLEY_TERRY_H
#define RS_BRADLEY_TERRY_H

#include "core/model/fit.h"

/* Reads the host, the view, `rough` and `learns_side_bias`. Gives ranks unless it is rough. */
extern RsFit rs_fit_bradley_terry(const RsFitInput *input);
extern double rs_bradley_terry_memory(double items, double pairs, bool rough);

#endif
