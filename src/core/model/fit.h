/* A fit: scores and a model of the judge, from judgments. choice.h picks the method. */
#ifndef RS_FIT_H
#define RS_FIT_H

#include "core/joint/joint_problem.h"
#include "core/model/fit_input.h"
#include "core/model/forecasts.h"

typedef struct RsFit
{
	RsBelief *beliefs;
	/* A score's variance relative to the items around it, which is what moves a rank. */
	double *local_variance;
	RsJudgeModel model;
	RsRankRange *ranks; /* by item, from the joint fit; NULL from expectation propagation */
	RsForecasts forecasts;
	double dissent; /* of repeated votes from their majority, if the model is of the majorities */
	int passes;
	bool ran_out_of_passes;
	bool is_symmetric; /* the items' numbers left no trace, and like records have equal scores */
} RsFit;

/* By expectation propagation. */
extern RsFit rs_fit(const RsFitInput *input);
extern void rs_fit_release(RsHost *host, RsFit *fit);

/* Peak bytes of rs_fit(). */
extern double rs_fit_memory(double items, double plain_votes, double other_pairs);

/* How far from its true rank an item is likely to be. */
extern double rs_doubt_in_ranks(const RsFit *fit, int32_t item, int32_t items);

/* How many ranks one unit of score spans, on average over the items. */
extern double rs_ranks_per_score(int32_t items);

#endif
