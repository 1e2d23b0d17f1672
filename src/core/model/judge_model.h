/*
 * The judge as the fit sees it. Each item has a hidden score u ~ N(0, 1), and
 * P(a first) = flip + (1 - 2 flip) Phi((u_a - u_b) / noise + side_bias), with `a` shown first.
 */
#ifndef RS_JUDGE_MODEL_H
#define RS_JUDGE_MODEL_H

#include <stdbool.h>

typedef struct RsJudgeModel
{
	double flip;
	double noise;
	/* How much of a tie says "these two are close". The rest is a shrug, and is ignored. */
	double tie_weight;
	double side_bias; /* its prior is N(0, 1) */
	double hint;      /* the correlation of the scores with an input order, if there is one */
} RsJudgeModel;

#define RS_USUAL_HINT 0.5
#define RS_UNKNOWN_JUDGE ((RsJudgeModel){0.05, 0.5, 1, 0, RS_USUAL_HINT})

/* Phi(x) is close to the logistic curve at this many times x. */
#define RS_LOGITS_PER_NOISE 1.7

/* What a pass learns about the judge: the slope of the leave-one-out likelihood, and its bend. */
typedef struct RsModelSlope
{
	double by_flip; /* both by the parameter's logarithm */
	double by_noise;
	double flip_flip;
	double flip_noise;
	double noise_noise;
	double by_side;
	double side_side;
	/* Pairs, and how many of them were tied; then the same for pairs that lie far apart. */
	double pairs;
	double ties;
	double far_pairs;
	double far_ties;
} RsModelSlope;

/* One step of Fisher scoring. Returns the log-likelihood that it expects to gain. */
extern double rs_improve_model(RsJudgeModel *model, RsModelSlope slope, bool flip_is_given);

/* The chance that exactly one of two independent flips happens. */
static inline double
rs_either_flip(double one, double other)
{
	return one + (1 - 2 * one) * other;
}

/* The flip to assume after so many upsets among so many votes on distant pairs. */
extern double rs_flip_from_count(double upsets, double votes);

/* A flip of 0 would make one upset impossible, and 0.5 every judgment void. */
extern double rs_usable_flip(double error_rate);

/* The chance that this judge orders a random pair rightly. */
extern double rs_model_accuracy(RsJudgeModel model);

#endif
