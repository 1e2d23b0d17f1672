/*
 * Learns how far to trust each judge.
 *
 * A judge of reliability r picks `a` with chance 1/2 + r (P - 1/2), where P is the fit's chance.
 * That is the Crowd-BT model of Chen, Bennett, Collins-Thompson and Horvitz (WSDM 2013), with r = 2
 * eta - 1. They maximise over r, which drives it to 1 or -1 for every judge who has few votes. Here
 * r has a posterior on a grid of levels, and its prior, the share of the crowd at each level, is
 * learnt by EM (empirical Bayes). Rounds alternate between the judges, their tastes (tastes.c) and
 * the scores.
 *
 * A vote has pulled the fit towards itself, and so would flatter its judge. Therefore, as in
 * expectation propagation, a judge is scored against what the fit would have predicted without the
 * vote, and a vote is trusted as far as its judge's other votes warrant. The chance of a vote is
 * linear in r, so the mean of that posterior is all that the fit needs.
 *
 * The votes cannot tell a crowd from its mirror image, and can hardly tell lower reliabilities from
 * closer scores. Both are settled by trusting everyone at first, and by a prior that favours r = 1.
 */
#include "core/ratings/reliability.h"

#include <math.h>
#include <string.h>

#include "core/base/portable_math.h"
#include "core/joint/likelihood.h"
#include "core/ratings/tastes.h"

/* Reliabilities from -1 to 1 in steps of 0.05, which it takes thousands of votes to resolve. */
#define LEVELS 41
/* Predictions are rounded to the middles of so many equal steps. One of those is 1/2. */
#define CHANCE_STEPS 511
/* No prediction is surer than this, so that one upset cannot rule a level out. */
#define LEAST_CHANCE (0.5 / CHANCE_STEPS)
/*
 * Levels with less of a judge's posterior are skipped. Leaving a vote out raises a share by at most
 * 1 / LEAST_CHANCE, so they stay negligible.
 */
#define NEGLIGIBLE_SHARE 1e-6

/* The prior of the crowd is worth this many judges. Half are at r = 1, and the rest thin out. */
#define PRIOR_JUDGES 4
#define PRIOR_DECAY 3
/* Intervals allow for this chance that a judge is unlike the rest of the crowd. */
#define STRANGER_SHARE 0.1
#define TAIL 0.025

/* EM steps for the crowd in each round. They cost little beside a fit. */
#define CROWD_STEPS 4
/* Rounds end when the reliability of the average vote and its weight move by less than this. */
#define SETTLED 0.003
#define SETTLED_WEIGHT 0.02
#define MOST_ROUNDS 30
/* Keeps the variance without a vote finite where that vote is all that is known of an item. */
#define LEAST_PRECISION_LEFT 0.05

typedef double ByLevel[LEVELS];

struct RsReliabilityTables
{
	ByLevel reliability;
	ByLevel prior;
	/* The log of the chance of a vote, by the fit's chance of it and the judge's level. */
	ByLevel log_chance[CHANCE_STEPS];
};

/* The steps of the fit's chances of a win and of a loss in a row, each without one such vote. */
typedef int16_t Prediction[2];

typedef struct Learner
{
	const RsJointProblem *problem;
	const RsCrowd *crowd;
	ByLevel population;   /* the share of judges at each level */
	ByLevel *likelihoods; /* by judge */
	Prediction *predictions;
	float *reliabilities; /* by row */
	RsTastes tastes;
} Learner;

static double
reliability_at(double level)
{
	return (2 * level - (LEVELS - 1)) / (LEVELS - 1);
}

static inline double
chance_at(int step)
{
	return (step + 0.5) * (1.0 / CHANCE_STEPS);
}

static void
normalise(double *shares)
{
	double total = 0;

	for (int level = 0; level < LEVELS; level++)
		total += shares[level];
	for (int level = 0; level < LEVELS; level++)
		shares[level] *= 1 / total;
}

RsReliabilityTables *
rs_reliability_tables(RsHost *host)
{
	RsReliabilityTables *tables = RS_NEW(host, RsReliabilityTables, 1);

	for (int level = 0; level < LEVELS; level++)
	{
		double reliability = reliability_at(level);

		tables->reliability[level] = reliability;
		tables->prior[level] = rs_exp(PRIOR_DECAY * reliability);
		for (int step = 0; step < CHANCE_STEPS; step++)
			tables->log_chance[step][level] = rs_log(0.5 + reliability * (chance_at(step) - 0.5));
	}
	normalise(tables->prior);
	tables->prior[LEVELS - 1] += 1;
	normalise(tables->prior);
	return tables;
}

/* Predicting votes */

/* The chance of a win. It is never so near 0 or 1 that dividing by it is unsafe. */
static inline double
logistic(double log_odds)
{
	const double certain = 30;

	return rs_win_chance(log_odds, rs_upset_odds(RS_MIN(fabs(log_odds), certain)));
}

/*
 * Two items that met move together, which local variances leave out. Taking a vote out would then
 * overshoot, until every judge looked reversed. This returns by how much each unit of a row's
 * information lowers the variance of its lead in that way.
 */
static inline double
coupling_of(const RsJointFit *fit, RsPair pair)
{
	if (fit->covariance != NULL)
		return 0;
	return fit->doubts[pair.a] * fit->local_variance[pair.b] +
	       fit->doubts[pair.b] * fit->local_variance[pair.a];
}

/*
 * The chance of a win at this lead, had the fit not seen `weight` of such wins. One Newton step
 * takes them out, and MacKay's approximation averages the logistic curve over the doubt that is
 * left.
 */
static inline double
chance_without(RsBelief lead, double coupling, double reliability, double weight)
{
	double fitted = logistic(lead.mean);
	double chance = 0.5 + reliability * (fitted - 0.5);
	double slope = reliability * fitted * (1 - fitted);
	double information = weight * slope * slope / (chance * (1 - chance));
	double with = RS_MAX(lead.variance - coupling * information, 0);
	double variance = with / RS_MAX(1 - with * information, LEAST_PRECISION_LEFT);
	double mean = lead.mean - variance * weight * slope / chance;

	return logistic(mean / sqrt(1 + variance * (1 / RS_LOGISTIC_VARIANCE)));
}

/* The weight of the row's wins, or of its losses. */
static inline double
weight_of_outcome(RsPair pair, int lost)
{
	return ((float[]){pair.a_wins, pair.b_wins})[lost];
}

/*
 * Predicts the wins and losses in a block of rows. Most rows have only one or the other, so the
 * outcomes that occur are listed first, and the costly loop runs over those alone.
 */
static void
predict_block(Learner *learner, const RsJointFit *fit, size_t start)
{
	double row_leads[RS_BLOCK_ROWS];
	size_t rows = rs_block_leads(learner->problem, fit->mean, start, row_leads);
	RsBelief leads[2 * RS_BLOCK_ROWS];
	double couplings[2 * RS_BLOCK_ROWS];
	double reliabilities[2 * RS_BLOCK_ROWS];
	double weights[2 * RS_BLOCK_ROWS];
	double chances[2 * RS_BLOCK_ROWS];
	int16_t *steps[2 * RS_BLOCK_ROWS];
	size_t count = 0;

	for (size_t row = start; row < start + rows; row++)
	{
		RsPair pair = learner->problem->votes.pairs[row];
		double variance = rs_joint_lead_variance(fit, pair.a, pair.b);

		for (int lost = 0; lost < 2; lost++)
		{
			leads[count] = (RsBelief){(1 - 2 * lost) * row_leads[row - start], variance};
			couplings[count] = coupling_of(fit, pair);
			reliabilities[count] = learner->reliabilities[row];
			weights[count] = RS_MIN(weight_of_outcome(pair, lost), learner->crowd->vote_weight);
			steps[count] = &learner->predictions[row][lost];
			count += weight_of_outcome(pair, lost) > 0;
		}
	}
	for (size_t i = 0; i < count; i++)
		chances[i] = chance_without(leads[i], couplings[i], reliabilities[i], weights[i]);
	for (size_t i = 0; i < count; i++)
		*steps[i] = (int16_t) RS_MIN(chances[i] * CHANCE_STEPS, CHANCE_STEPS - 1);
}

/* Scoring the judges */

static inline double
weight_of(RsPair pair)
{
	return (double) pair.a_wins + pair.b_wins;
}

static double
total_weight_of(const Learner *learner, int32_t judge)
{
	const int32_t *first_row = learner->crowd->first_row;
	double total = 0;

	for (int32_t row = first_row[judge]; row < first_row[judge + 1]; row++)
	{
		total += weight_of(learner->problem->votes.pairs[row]);
		rs_tick(learner->problem->host, 1);
	}
	return total;
}

/*
 * How many votes a unit of the row's weight counts as, in judging a judge whose rows weigh `total`.
 * Repeating one vote earns no trust, so no row counts for more than the judge's other rows
 * together, or else for one vote.
 */
static inline double
votes_per_weight(const Learner *learner, RsPair pair, double total)
{
	double one_vote = learner->crowd->vote_weight;
	double own = weight_of(pair);

	return RS_MIN(RS_MAX(total - own, one_vote), own) / (own * one_vote);
}

/* Turns log-likelihoods into likelihoods, as shares of the greatest. */
static void
exponentiate(double *likelihood)
{
	/* A level this far behind is negligible, and smaller numbers could turn denormal and slow. */
	const double hopeless = -100;
	double best = likelihood[0];

	for (int level = 1; level < LEVELS; level++)
		best = RS_MAX(best, likelihood[level]);
	for (int level = 0; level < LEVELS; level++)
		likelihood[level] = rs_upset_odds(RS_MAX(likelihood[level] - best, hopeless));
}

/* Sets the likelihood of each level of reliability, given the judge's votes. */
static void
score_judge(Learner *learner, int32_t judge)
{
	const RsCrowd *crowd = learner->crowd;
	double *restrict likelihood = learner->likelihoods[judge];
	double total = total_weight_of(learner, judge);

	memset(likelihood, 0, sizeof(ByLevel));
	for (int32_t row = crowd->first_row[judge]; row < crowd->first_row[judge + 1]; row++)
	{
		RsPair pair = learner->problem->votes.pairs[row];
		double votes = votes_per_weight(learner, pair, total);

		for (int lost = pair.a_wins == 0; lost <= (pair.b_wins > 0); lost++)
		{
			const double *log_chance = crowd->tables->log_chance[learner->predictions[row][lost]];
			double weight = votes * weight_of_outcome(pair, lost);

			for (int level = 0; level < LEVELS; level++)
				likelihood[level] += weight * log_chance[level];
		}
		rs_tick(learner->problem->host, 4);
	}
	exponentiate(likelihood);
}

/* Learning the crowd */

static void
posterior_of(const double *likelihood, const double *prior, double *restrict posterior)
{
	for (int level = 0; level < LEVELS; level++)
		posterior[level] = likelihood[level] * prior[level];
	normalise(posterior);
}

/* One EM step: the share of each level becomes its mean posterior over the judges. */
static void
update_population(Learner *learner)
{
	ByLevel counts;

	for (int level = 0; level < LEVELS; level++)
		counts[level] = PRIOR_JUDGES * learner->crowd->tables->prior[level];
	for (int32_t judge = 0; judge < learner->crowd->judges; judge++)
	{
		ByLevel posterior;

		posterior_of(learner->likelihoods[judge], learner->population, posterior);
		for (int level = 0; level < LEVELS; level++)
			counts[level] += posterior[level];
		rs_tick(learner->problem->host, 4);
	}
	normalise(counts);
	for (int level = 0; level < LEVELS; level++)
		learner->population[level] = counts[level];
}

/* Trusting votes */

/* The levels of a judge's posterior that are not negligible. With many votes they are few. */
typedef struct Support
{
	int count;
	ByLevel reliability;
	ByLevel share;
} Support;

static void
find_support(const Learner *learner, int32_t judge, Support *support)
{
	ByLevel posterior;

	posterior_of(learner->likelihoods[judge], learner->population, posterior);
	support->count = 0;
	for (int level = 0; level < LEVELS; level++)
	{
		support->reliability[support->count] = learner->crowd->tables->reliability[level];
		support->share[support->count] = posterior[level];
		support->count += posterior[level] > NEGLIGIBLE_SHARE;
	}
}

/*
 * The judge's mean reliability without one of so many `votes` of this chance. A whole vote's
 * likelihood is divided out; a part of one counts as that vote at a chance nearer to even.
 */
static inline double
reliability_without(const Support *support, double chance, double votes)
{
	double edge = RS_MIN(votes, 1) * (chance - 0.5);
	double total = 0;
	double moment = 0;

	for (int at = 0; at < support->count; at++)
	{
		double share = support->share[at] / (0.5 + support->reliability[at] * edge);

		total += share;
		moment += share * support->reliability[at];
	}
	return moment / total;
}

/* Sets the reliability of each row, and returns how far that of the average vote moved. */
static double
trust_votes(Learner *learner)
{
	const RsCrowd *crowd = learner->crowd;
	double moved = 0;
	double crowd_total = 0;

	for (int32_t judge = 0; judge < crowd->judges; judge++)
	{
		double total = total_weight_of(learner, judge);
		Support support;

		find_support(learner, judge, &support);
		for (int32_t row = crowd->first_row[judge]; row < crowd->first_row[judge + 1]; row++)
		{
			RsPair pair = learner->problem->votes.pairs[row];
			double votes = votes_per_weight(learner, pair, total);
			double reliability = 0;

			for (int lost = pair.a_wins == 0; lost <= (pair.b_wins > 0); lost++)
			{
				double weight = weight_of_outcome(pair, lost);
				double chance = chance_at(learner->predictions[row][lost]);

				reliability += weight / weight_of(pair) *
				               reliability_without(&support, chance, votes * weight);
			}
			moved += weight_of(pair) * fabs(reliability - learner->reliabilities[row]);
			learner->reliabilities[row] = (float) reliability;
			rs_tick(learner->problem->host, 4);
		}
		crowd_total += total;
	}
	return moved / crowd_total;
}

/* Returns by what share the weight of the votes moved. */
static double
allow_for_tastes(Learner *learner, const RsJointFit *fit)
{
	const RsJointProblem *problem = learner->problem;
	float *chances = RS_NEW(problem->host, float, problem->votes.count);
	double moved;

	for (size_t start = 0; start < problem->votes.count; start += RS_BLOCK_ROWS)
	{
		double leads[RS_BLOCK_ROWS];
		size_t count = rs_block_leads(problem, fit->mean, start, leads);

		for (size_t i = 0; i < count; i++)
		{
			double chance = 0.5 + learner->reliabilities[start + i] * (logistic(leads[i]) - 0.5);

			chances[start + i] = (float) RS_CLAMP(chance, LEAST_CHANCE, 1 - LEAST_CHANCE);
		}
	}
	moved = rs_allow_for_tastes(&learner->tastes, chances, fit->scale);
	rs_release(problem->host, chances);
	return moved;
}

/* Reporting */

/* The first level, going from `start` by `step`, at which a tail's share is passed. */
static int
end_of_tail(const double *posterior, int start, int step)
{
	int level = start;
	double passed = posterior[level];

	while (passed < TAIL)
	{
		level += step;
		passed += posterior[level];
	}
	return level;
}

static RsEstimatedValue
estimate_for(const Learner *learner, int32_t judge)
{
	const double *reliability = learner->crowd->tables->reliability;
	ByLevel wary;
	ByLevel posterior;
	double mean = 0;
	double low;
	double high;

	posterior_of(learner->likelihoods[judge], learner->population, posterior);
	for (int level = 0; level < LEVELS; level++)
	{
		mean += posterior[level] * reliability[level];
		wary[level] = (1 - STRANGER_SHARE) * learner->population[level] + STRANGER_SHARE / LEVELS;
	}
	mean = RS_CLAMP(mean, -1, 1);
	posterior_of(learner->likelihoods[judge], wary, posterior);
	/* A level stands for all reliabilities that are nearest to it. */
	low = reliability_at(end_of_tail(posterior, 0, 1) - 0.5);
	high = reliability_at(end_of_tail(posterior, LEVELS - 1, -1) + 0.5);
	return (RsEstimatedValue){mean, RS_CLAMP(low, -1, mean), RS_CLAMP(high, mean, 1)};
}

static void
refit(Learner *learner, RsJointFit *fit, bool rough)
{
	RsJointFit last = *fit;
	RsJointProblem problem = *learner->problem;

	if (last.mean != NULL)
	{
		problem.reliabilities = learner->reliabilities;
		problem.start = &last;
	}
	problem.rough = rough;
	/* The rounds predict votes, for which the scores must keep their trends. */
	problem.trends = rough ? NULL : problem.trends;
	*fit = rs_joint_fit(&problem);
	rs_joint_release(problem.host, &last);
}

RsJointFit
rs_fit_with_crowd(const RsJointProblem *problem, const RsCrowd *crowd,
                  RsEstimatedValue *reliabilities)
{
	RsHost *host = problem->host;
	Learner learner = {.problem = problem,
	                   .crowd = crowd,
	                   .likelihoods = RS_NEW(host, ByLevel, crowd->judges),
	                   .predictions = RS_NEW(host, Prediction, problem->votes.count),
	                   .reliabilities = RS_NEW(host, float, problem->votes.count),
	                   .tastes = {problem, crowd->judges, crowd->first_row,
	                              RS_NEW(host, float, problem->votes.count), 0}};
	RsJointFit fit = {0};
	bool settled = false;

	for (int level = 0; level < LEVELS; level++)
		learner.population[level] = crowd->tables->prior[level];
	for (size_t row = 0; row < problem->votes.count; row++)
	{
		learner.reliabilities[row] = learner.tastes.shares[row] = 1;
		rs_tick(host, 1);
	}
	refit(&learner, &fit, true);
	for (int round = 1; !settled; round++)
	{
		/* Tastes wait a round: while all are trusted, carelessness would pass for taste. */
		double reweighed = round == 1 ? 1 : allow_for_tastes(&learner, &fit);

		for (size_t start = 0; start < problem->votes.count; start += RS_BLOCK_ROWS)
			predict_block(&learner, &fit, start);
		for (int32_t judge = 0; judge < crowd->judges; judge++)
			score_judge(&learner, judge);
		for (int step = 0; step < CROWD_STEPS; step++)
			update_population(&learner);
		settled =
		    (trust_votes(&learner) < SETTLED && reweighed < SETTLED_WEIGHT) || round == MOST_ROUNDS;
		refit(&learner, &fit, !settled);
	}
	for (int32_t judge = 0; judge < crowd->judges; judge++)
	{
		reliabilities[judge] = estimate_for(&learner, judge);
		rs_tick(host, 8);
	}
	rs_release(host, learner.likelihoods);
	rs_release(host, learner.predictions);
	rs_release(host, learner.reliabilities);
	rs_release(host, learner.tastes.shares);
	return fit;
}
