/* The part of each covariate that goes with the items, and so could pass for strength. */
#ifndef RS_TRENDS_H
#define RS_TRENDS_H

#include "core/ratings/vote_table.h"

/*
 * Takes that part out of the table's covariates, and returns it as RsJointProblem.trends has it.
 * The caller releases it.
 */
extern double *rs_take_out_trends(RsHost *host, RsVoteTable *table);

#endif
