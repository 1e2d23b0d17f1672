/*
 * Elementary functions built from +, -, * and / alone. The C library picks its exp() and log() by
 * processor, and a last bit that differs would change which pairs are asked.
 */
#ifndef RS_PORTABLE_MATH_H
#define RS_PORTABLE_MATH_H

#include <stdint.h>

extern double rs_exp(double x);
/* x must be positive and finite. */
extern double rs_log(double x);
extern double rs_log2(double x);
/* 0 for n <= 1. */
extern int rs_ceil_log2(uint64_t n);

extern double rs_normal_density(double z);
extern double rs_normal_cdf(double z);
/* The inverse of rs_normal_cdf(), for a share strictly between 0 and 1. */
extern double rs_normal_quantile(double share);

/* The mean of the normal density over normal scores, which is 1 / (2 sqrt(pi)). */
#define RS_MEAN_NORMAL_DENSITY 0.2821

#endif
