/* Learns the judge's flip, noise, ties and side bias from the leave-one-out likelihood. */
#include "core/model/judge_model.h"

#include "core/base/host.h"
#include "core/base/portable_math.h"

#include <math.h>

/* The prior on flip is worth this many wrong and right answers. */
#define PRIOR_WRONG 0.5
#define PRIOR_RIGHT 10.0
#define MIN_FLIP 1e-5
#define MAX_FLIP 0.49
#define MIN_NOISE 1e-8
#define MAX_NOISE 30.0
/* In logarithms, per pass: the cavities that a step rests on are only right nearby. */
#define MAX_FLIP_STEP 0.7
#define MAX_NOISE_STEP 0.5
#define MAX_SIDE_STEP 0.3

/* The prior on ln(noise) peaks at 0 and falls off like a cone, so real evidence beats it. */
static double
noise_prior_slope(double noise)
{
	double log_noise = rs_log(noise);

	return -log_noise / sqrt(1 + log_noise * log_noise);
}

/* Ties that are as common between distant items as elsewhere say nothing about distance. */
static double
tie_weight_from(RsModelSlope slope)
{
	double far_rate = slope.far_ties / (slope.far_pairs + 20);

	return slope.ties == 0 ? 1 : RS_MAX(1 - far_rate * slope.pairs / slope.ties, 0.02);
}

double
rs_improve_model(RsJudgeModel *model, RsModelSlope slope, bool flip_is_given)
{
	double odds = model->flip / (1 - model->flip);
	double by_noise = slope.by_noise + noise_prior_slope(model->noise);
	double by_flip = slope.by_flip + PRIOR_WRONG - PRIOR_RIGHT * odds;
	double noise_noise = 1.1 * slope.noise_noise + 1;
	double flip_flip = 1.1 * slope.flip_flip + PRIOR_WRONG + PRIOR_RIGHT * odds;
	double coupling = flip_is_given ? 0 : slope.flip_noise / flip_flip;
	double noise_step =
	    (by_noise - coupling * by_flip) / (noise_noise - coupling * slope.flip_noise);
	double side_step = (slope.by_side - model->side_bias) / (1.1 * slope.side_side + 1);
	double flip_step;
	RsJudgeModel old = *model;

	noise_step = RS_CLAMP(noise_step, -MAX_NOISE_STEP, MAX_NOISE_STEP);
	flip_step = flip_is_given ? 0 : by_flip / flip_flip - coupling * noise_step;
	flip_step = RS_CLAMP(flip_step, -MAX_FLIP_STEP, MAX_FLIP_STEP);
	model->noise = RS_CLAMP(old.noise * rs_exp(noise_step), MIN_NOISE, MAX_NOISE);
	model->flip = RS_CLAMP(old.flip * rs_exp(flip_step), MIN_FLIP, MAX_FLIP);
	model->side_bias += RS_CLAMP(side_step, -MAX_SIDE_STEP, MAX_SIDE_STEP);
	model->tie_weight = (old.tie_weight + tie_weight_from(slope)) / 2;
	return by_noise * rs_log(model->noise / old.noise) + by_flip * rs_log(model->flip / old.flip) +
	       (slope.by_side - old.side_bias) * (model->side_bias - old.side_bias);
}

double
rs_flip_from_count(double upsets, double votes)
{
	return rs_usable_flip((upsets + PRIOR_WRONG) / (votes + PRIOR_WRONG + PRIOR_RIGHT));
}

double
rs_usable_flip(double error_rate)
{
	return RS_CLAMP(error_rate, MIN_FLIP, MAX_FLIP);
}

double
rs_model_accuracy(RsJudgeModel model)
{
	/* Exactly, clarity is (2 / pi) atan(sqrt(2) / noise). This is within 0.004 of it. */
	double ratio = model.noise / sqrt(2);
	double clarity = (0.596 * ratio + 1) / (ratio * ratio + 2 * 0.596 * ratio + 1);

	return 0.5 + (0.5 - model.flip) * clarity;
}
