/* What a fit is made from, and how. */
#ifndef RS_FIT_INPUT_H
#define RS_FIT_INPUT_H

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
	const float *hinted;    /* NULL, or by item the score that an input order gives it (hint.h) */
	RsJudgeModel model;     /* to start from */
	double error_rate;      /* fixes flip, unless RS_UNKNOWN_ERROR_RATE */
	bool one_vote_per_pair; /* count each pair's majority once, whatever its weight */
	bool rough;             /* only to choose questions by: stop early and report no progress */
	bool in_step;           /* update all pairs at once: slower, but their order leaves no trace */
	bool sides_are_random;  /* known to be, as when every judgment came from a comparator */
	bool from_lists;        /* the pairs are parts of lists, with weights as lists.c gives them */
	bool learns_side_bias;
	bool wants_forecasts;
	double dissent; /* for the forecasts of single votes, if only majorities are fitted */
} RsFitInput;

#endif
