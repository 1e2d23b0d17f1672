/* The fit: scores and a model of the judge, from judgments. */
#ifndef RS_FIT_H
#define RS_FIT_H

#include "core/base/belief.h"
#include "core/judgments/pair_view.h"
#include "core/model/judge_model.h"

typedef struct RsFitInput
{
	RsHost *host;
	RsPairView view;
	/* If not NULL, beliefs to start from. They save passes, and fade out of the result. */
	const RsBelief *start;
	bool start_is_sure;     /* votes between items that it puts far apart need only be counted */
	RsJudgeModel model;     /* to start from */
	double error_rate;      /* fixes flip, unless RS_UNKNOWN_ERROR_RATE */
	bool one_vote_per_pair; /* count each pair's majority once, whatever its weight */
	bool rough;             /* only to choose questions by: stop early and report no progress */
} RsFitInput;

typedef struct RsFit
{
	RsBelief *beliefs;
	/* A score's variance relative to the items around it, which is what moves a rank. */
	double *local_variance;
	RsJudgeModel model;
	/* Leave-one-out: the judgments' total weight, and the part that the other pairs foretell. */
	double weight;
	double weight_foretold;
	/* The same, counting each pair that has a majority once. */
	double majorities;
	double majorities_foretold;
	int passes;
} RsFit;

extern RsFit rs_fit(const RsFitInput *input);
extern void rs_fit_release(RsHost *host, RsFit *fit);

/* Peak bytes of rs_fit(). */
extern double rs_fit_memory(double items, double plain_votes, double other_pairs);

/* How far from its true rank an item is likely to be. */
extern double rs_doubt_in_ranks(const RsFit *fit, int32_t item, int32_t items);

/* How many ranks one unit of score spans, on average over the items. */
extern double rs_ranks_per_score(int32_t items);

#endif
