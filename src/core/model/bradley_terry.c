/*
 * Beside the scores, an RsFit says how well each pair is foretold by the others. Here that comes
 * from taking the pair's share of the curvature back out of the posterior, which is the Laplace
 * leave-one-out of Vehtari and others (JMLR 17, 2016).
 */
#include "core/model/bradley_terry.h"

#include "core/joint/joint_fit.h"
#include "core/joint/logistic.h"

/* Forecasts at least this sure are about pairs that lie far apart. */
#define FAR_CHANCE 0.9
/* In log-odds for a standard deviation of the hint: it is more likely good than bad. */
#define HINT_PRIOR ((RsBelief){1.5, 1})

static RsPairs
copy_votes(const RsFitInput *input)
{
	RsPairs votes = {RS_NEW(input->host, RsPair, input->view.pairs.count), 0};

	for (size_t i = 0; i < input->view.pairs.count; i++)
		votes.count += rs_view_pair(input->host, &input->view, i, &votes.pairs[votes.count]);
	return votes;
}

/*
 * The effects are that of the side, if it is learnt, and then that of the hint. The hint's is a
 * trend: it becomes part of each score, so that an item with no judgment keeps its hinted place.
 */
static RsJointFit
fit_votes(const RsFitInput *input, RsPairs votes, const RsJointFit *start)
{
	const float *hinted = input->from_lists ? input->hinted : NULL;
	size_t effects = input->learns_side_bias + (hinted != NULL);
	size_t items = input->view.items;
	RsBelief priors[] = {{0, RS_LOGITS_PER_NOISE * RS_LOGITS_PER_NOISE}, HINT_PRIOR};
	float *covariates = RS_NEW(input->host, float, votes.count *effects);
	double *trends = hinted != NULL ? RS_NEW_ZEROED(input->host, double, items *effects) : NULL;
	RsJointFit joint;

	for (size_t i = 0; input->learns_side_bias && i < votes.count; i++)
		covariates[i * effects] = votes.pairs[i].side;
	for (size_t i = 0; hinted != NULL && i < votes.count; i++)
		covariates[(i + 1) * effects - 1] = hinted[votes.pairs[i].a] - hinted[votes.pairs[i].b];
	for (size_t item = 0; hinted != NULL && item < items; item++)
		trends[(item + 1) * effects - 1] = -hinted[item];
	joint = rs_joint_fit(&(RsJointProblem){.host = input->host,
	                                       .items = input->view.items,
	                                       .votes = votes,
	                                       .pairs_are_distinct = true,
	                                       .effects = (int32_t) effects,
	                                       .covariates = covariates,
	                                       .effect_priors = priors + !input->learns_side_bias,
	                                       .trends = trends,
	                                       .start = start->mean != NULL ? start : NULL,
	                                       .rough = input->rough});
	rs_release(input->host, covariates);
	rs_release(input->host, trends);
	return joint;
}

/* The variance of a pair's lead, had the pair not brought this much information about it. */
static double
variance_without(const RsJointFit *joint, RsPair pair, double information)
{
	double least_precision = 1 / (joint->scale * joint->scale);
	double local[2] = {joint->local_variance[pair.a], joint->local_variance[pair.b]};
	double variance = 0;

	if (joint->covariance != NULL)
	{
		double with = rs_joint_lead_variance(joint, pair.a, pair.b);

		return with / RS_MAX(1 - with * information, RS_MAX(with * least_precision / 2, 1e-300));
	}
	for (int end = 0; end < 2; end++)
		variance += 1 / RS_MAX(1 / local[end] - information / (1 + information * local[1 - end]),
		                       least_precision);
	return variance;
}

/* The chance that `a` wins, going by the other pairs. */
static double
forecast(const RsJointFit *joint, double side_effect, RsPair pair)
{
	/* Where the others leave this share of the prior's variance, what they tell is rounding. */
	const double untold_share = 0.99;
	double advantage = pair.side * side_effect;
	double lead = joint->mean[pair.a] - joint->mean[pair.b];
	double chance = rs_win_chance(lead + advantage, rs_upset_odds(lead + advantage));
	double votes = (double) pair.a_wins + pair.b_wins;
	double variance = variance_without(joint, pair, votes * chance * (1 - chance));

	lead = variance > untold_share * 2 * joint->scale * joint->scale
	           ? 0
	           : lead - variance * (pair.a_wins - votes * chance);
	lead = (lead + advantage) / sqrt(1 + variance / RS_LOGISTIC_VARIANCE);
	return rs_win_chance(lead, rs_upset_odds(lead));
}

/* Bradley-Terry has no flips, so their rate is that of the far upsets that it did not expect. */
static void
score_forecasts(RsHost *host, const RsJointFit *joint, RsPairs votes, RsFit *fit)
{
	double far_pairs = 0;
	double unexpected = 0;

	for (size_t i = 0; i < votes.count; i++)
	{
		RsPair pair = votes.pairs[i];
		double chance = forecast(joint, fit->model.side_bias * RS_LOGITS_PER_NOISE, pair);
		double total = (double) pair.a_wins + pair.b_wins;

		rs_count_forecast(&fit->forecasts, chance, pair.a_wins, pair.b_wins);
		if (RS_MAX(chance, 1 - chance) >= FAR_CHANCE)
		{
			far_pairs += RS_MIN(total, 1);
			unexpected +=
			    RS_MIN(total, 1) * (chance - pair.a_wins / total) * (chance > 0.5 ? 1 : -1);
		}
		rs_tick(host, 8);
	}
	fit->model.flip = rs_flip_from_count(RS_MAX(unexpected, 0), far_pairs);
}

RsFit
rs_fit_bradley_terry(const RsFitInput *input, RsJointFit *last)
{
	RsHost *host = input->host;
	int32_t items = input->view.items;
	RsPairs votes = copy_votes(input);
	RsJointFit joint = fit_votes(input, votes, last);
	RsFit fit = {.beliefs = RS_NEW(host, RsBelief, items),
	             .local_variance = joint.local_variance,
	             .ranks = joint.ranks,
	             .is_symmetric = true,
	             .model = {.tie_weight = 1}};
	double squares = 0;
	double spread;

	if (input->learns_side_bias)
		fit.model.side_bias = joint.mean[items] / RS_LOGITS_PER_NOISE;
	score_forecasts(host, &joint, votes, &fit);
	for (int32_t item = 0; item < items; item++)
		squares += joint.mean[item] * joint.mean[item] + joint.variance[item];
	spread = squares > 0 ? sqrt(squares / items) : 1;
	for (int32_t item = 0; item < items; item++)
	{
		fit.beliefs[item] =
		    (RsBelief){joint.mean[item] / spread, joint.variance[item] / (spread * spread)};
		fit.local_variance[item] /= spread * spread;
		rs_tick(host, 1);
	}
	fit.model.noise = RS_LOGITS_PER_NOISE / spread;
	joint.local_variance = NULL;
	joint.ranks = NULL;
	rs_joint_release(host, last);
	*last = joint;
	rs_release(host, votes.pairs);
	return fit;
}

double
rs_bradley_terry_memory(double items, double pairs)
{
	return pairs * (sizeof(RsPair) + sizeof(float)) + items * sizeof(RsBelief) +
	       rs_joint_memory(items, pairs, 1);
}
