/*
 * Learns how far to trust each judge.
 *
 * A judge of reliability r picks `a` with chance 1/2 + r (P - 1/2), where P is the fit's: the
 * Crowd-BT model of Chen, Bennett, Collins-Thompson and Horvitz (WSDM 2013), with r = 2 eta - 1.
 * They maximise over r, which makes a saint or a liar of every judge who has few votes. Here r has
 * a posterior on a grid of levels, and its prior, the share of the crowd at each level, is learnt
 * by EM (empirical Bayes). Rounds alternate between the judges, their tastes (tastes.c) and the
 * scores.
 *
 * A vote must not vouch for itself, in either direction. So, as in expectation propagation, a judge
 * is scored against what the fit would have predicted without the vote, and a vote is trusted as
 * far as its judge's other votes warrant. The chance of a vote is linear in r, so the mean of that
 * posterior is all that the fit needs.
 *
 * The votes cannot tell a crowd from its mirror image, and can hardly tell lower reliabilities from
 * closer scores. Both are settled by trusting everyone at first, and by a prior that favours r = 1.
 */
#include "core/ratings/reliability.h"

#include <math.h>

#include "core/base/portable_math.h"
#include "core/joint/logistic.h"
#include "core/ratings/tastes.h"

/* Reliabilities from -1 to 1 in steps of 0.05, which it takes thousands of votes to resolve. */
#define LEVELS 41
/* Logarithms are interpolated between so many chances, with an error of about 1e-6 a vote. */
#define CHANCE_STEPS 512
/* No prediction is taken as surer than this, so that one upset cannot rule a level out. */
#define LEAST_CHANCE 1e-3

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
	ByLevel log_chance[CHANCE_STEPS + 1];
};

/* The fit's chance of a win and of a loss in a row, each without one such vote. */
typedef struct Prediction
{
	float win;
	float loss;
} Prediction;

typedef struct Learner
{
	RsJointProblem problem;
	RsCrowd crowd;
	ByLevel population;   /* the share of judges at each level */
	ByLevel *likelihoods; /* by judge */
	double *totals;       /* by judge: the weight of the votes */
	Prediction *predictions;
	float *reliabilities; /* by row */
	RsTastes tastes;
} Learner;

static double
reliability_at(double level)
{
	return (2 * level - (LEVELS - 1)) / (LEVELS - 1);
}

static void
normalise(double *shares)
{
	double total = 0;

	for (int level = 0; level < LEVELS; level++)
		total += shares[level];
	for (int level = 0; level < LEVELS; level++)
		shares[level] /= total;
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
		for (int step = 0; step <= CHANCE_STEPS; step++)
		{
			double chance = RS_CLAMP((double) step / CHANCE_STEPS, LEAST_CHANCE, 1 - LEAST_CHANCE);

			tables->log_chance[step][level] = rs_log(0.5 + reliability * (chance - 0.5));
		}
	}
	normalise(tables->prior);
	tables->prior[LEVELS - 1] += 1;
	normalise(tables->prior);
	return tables;
}

/* Predicting votes */

/* Never so near 0 or 1 that dividing by it is unsafe. */
static inline double
logistic(double log_odds)
{
	const double certain = 30;

	return rs_win_chance(log_odds, rs_upset_odds(RS_MIN(fabs(log_odds), certain)));
}

static RsBelief
lead_in_row(const RsJointProblem *problem, const RsJointFit *fit, size_t row)
{
	RsPair votes = problem->votes.pairs[row];
	RsBelief lead = {fit->mean[votes.a] - fit->mean[votes.b],
	                 rs_joint_lead_variance(fit, votes.a, votes.b)};

	for (int32_t effect = 0; effect < problem->effects; effect++)
		lead.mean +=
		    problem->covariates[row * problem->effects + effect] * fit->mean[fit->items + effect];
	return lead;
}

/*
 * The chance of a win at this lead, had the fit not seen `weight` of such wins. One Newton step
 * takes them out, and MacKay's approximation averages the logistic curve over the doubt that is
 * left.
 */
static float
chance_without(RsBelief lead, double reliability, double weight)
{
	double fitted = logistic(lead.mean);
	double chance = 0.5 + reliability * (fitted - 0.5);
	double slope = reliability * fitted * (1 - fitted);
	double information = weight * slope * slope / (chance * (1 - chance));
	double variance = lead.variance / RS_MAX(1 - lead.variance * information, LEAST_PRECISION_LEFT);
	double mean = lead.mean - variance * weight * slope / chance;
	double predicted = logistic(mean / sqrt(1 + variance / RS_LOGISTIC_VARIANCE));

	return (float) RS_CLAMP(predicted, LEAST_CHANCE, 1 - LEAST_CHANCE);
}

static void
add_votes(const RsReliabilityTables *tables, double *restrict log_likelihood, double chance,
          double votes)
{
	int step = (int) (chance * CHANCE_STEPS);
	double upper = votes * (chance * CHANCE_STEPS - step);
	double lower = votes - upper;

	for (int level = 0; level < LEVELS; level++)
		log_likelihood[level] +=
		    lower * tables->log_chance[step][level] + upper * tables->log_chance[step + 1][level];
}

/*
 * How many votes `weight` of this row counts as, in judging its judge. Repeating one vote earns no
 * trust, so no row counts for more than the judge's other rows together, or else for one vote.
 */
static double
votes_that_count(const Learner *learner, size_t row, double weight)
{
	RsPair pair = learner->problem.votes.pairs[row];
	double own = (double) pair.a_wins + pair.b_wins;
	double others = learner->totals[learner->crowd.judge_of_row[row]] - own;
	double one_vote = learner->crowd.vote_weight;

	return weight / one_vote * RS_MIN(RS_MAX(others, one_vote) / own, 1);
}

/* Predicts `weight` of wins at this lead, and counts them for the row's judge. */
static float
score_wins(Learner *learner, size_t row, RsBelief lead, double weight)
{
	const RsCrowd *crowd = &learner->crowd;
	float chance;

	if (weight == 0)
		return 0;
	chance = chance_without(lead, learner->reliabilities[row], RS_MIN(weight, crowd->vote_weight));
	add_votes(crowd->tables, learner->likelihoods[crowd->judge_of_row[row]], chance,
	          votes_that_count(learner, row, weight));
	return chance;
}

static void
leave_logarithms(double *likelihood)
{
	/* A level this far behind has no say, and products of smaller numbers are slow. */
	const double hopeless = -100;
	double best = likelihood[0];

	for (int level = 1; level < LEVELS; level++)
		best = RS_MAX(best, likelihood[level]);
	for (int level = 0; level < LEVELS; level++)
		likelihood[level] = rs_upset_odds(RS_MAX(likelihood[level] - best, hopeless));
}

static void
score_judges(Learner *learner, const RsJointFit *fit)
{
	const RsJointProblem *problem = &learner->problem;

	for (int32_t judge = 0; judge < learner->crowd.judges; judge++)
	{
		for (int level = 0; level < LEVELS; level++)
			learner->likelihoods[judge][level] = 0;
		learner->totals[judge] = 0;
		rs_tick(problem->host, 4);
	}
	for (size_t row = 0; row < problem->votes.count; row++)
	{
		learner->totals[learner->crowd.judge_of_row[row]] +=
		    (double) problem->votes.pairs[row].a_wins + problem->votes.pairs[row].b_wins;
		rs_tick(problem->host, 1);
	}
	for (size_t row = 0; row < problem->votes.count; row++)
	{
		RsPair votes = problem->votes.pairs[row];
		RsBelief lead = lead_in_row(problem, fit, row);

		learner->predictions[row] = (Prediction){
		    score_wins(learner, row, lead, votes.a_wins),
		    score_wins(learner, row, (RsBelief){-lead.mean, lead.variance}, votes.b_wins)};
		rs_tick(problem->host, 4);
	}
	for (int32_t judge = 0; judge < learner->crowd.judges; judge++)
	{
		leave_logarithms(learner->likelihoods[judge]);
		rs_tick(problem->host, LEVELS);
	}
}

/* Learning the crowd */

static void
posterior_of(const double *likelihood, const double *prior, double *restrict posterior)
{
	for (int level = 0; level < LEVELS; level++)
		posterior[level] = likelihood[level] * prior[level];
	normalise(posterior);
}

static void
update_population(Learner *learner)
{
	ByLevel counts;

	for (int level = 0; level < LEVELS; level++)
		counts[level] = PRIOR_JUDGES * learner->crowd.tables->prior[level];
	for (int32_t judge = 0; judge < learner->crowd.judges; judge++)
	{
		ByLevel posterior;

		posterior_of(learner->likelihoods[judge], learner->population, posterior);
		for (int level = 0; level < LEVELS; level++)
			counts[level] += posterior[level];
		rs_tick(learner->problem.host, 4);
	}
	normalise(counts);
	for (int level = 0; level < LEVELS; level++)
		learner->population[level] = counts[level];
}

/* Trusting votes */

/*
 * The judge's mean reliability without `share` of one vote of this chance. A whole vote's
 * likelihood is divided out; a part of one counts as that vote at a chance nearer to even.
 */
static double
reliability_without(const Learner *learner, int32_t judge, double chance, double share)
{
	const double *reliability = learner->crowd.tables->reliability;
	const double *likelihood = learner->likelihoods[judge];
	double edge = share * (chance - 0.5);
	ByLevel posterior;
	double total = 0;
	double moment = 0;

	for (int level = 0; level < LEVELS; level++)
		posterior[level] =
		    likelihood[level] * learner->population[level] / (0.5 + reliability[level] * edge);
	for (int level = 0; level < LEVELS; level++)
	{
		total += posterior[level];
		moment += posterior[level] * reliability[level];
	}
	return moment / total;
}

/* `weight` times the reliability of such votes. */
static double
trust_in(const Learner *learner, size_t row, double chance, double weight)
{
	if (weight == 0)
		return 0;
	return weight * reliability_without(learner, learner->crowd.judge_of_row[row], chance,
	                                    RS_MIN(votes_that_count(learner, row, weight), 1));
}

/* Returns how far the reliability of the average vote moved. */
static double
update_rows(Learner *learner)
{
	RsPairs votes = learner->problem.votes;
	double moved = 0;
	double total = 0;

	for (size_t row = 0; row < votes.count; row++)
	{
		RsPair pair = votes.pairs[row];
		Prediction predicted = learner->predictions[row];
		double weight = (double) pair.a_wins + pair.b_wins;
		double reliability = (trust_in(learner, row, predicted.win, pair.a_wins) +
		                      trust_in(learner, row, predicted.loss, pair.b_wins)) /
		                     weight;

		moved += weight * fabs(reliability - learner->reliabilities[row]);
		total += weight;
		learner->reliabilities[row] = (float) reliability;
		rs_tick(learner->problem.host, 4);
	}
	return moved / total;
}

/* Returns by what share the weight of the votes moved. */
static double
allow_for_tastes(Learner *learner, const RsJointFit *fit)
{
	const RsJointProblem *problem = &learner->problem;
	float *chances = RS_NEW(problem->host, float, problem->votes.count);
	double moved;

	for (size_t row = 0; row < problem->votes.count; row++)
	{
		double chance = 0.5 + learner->reliabilities[row] *
		                          (logistic(lead_in_row(problem, fit, row).mean) - 0.5);

		chances[row] = (float) RS_CLAMP(chance, LEAST_CHANCE, 1 - LEAST_CHANCE);
		rs_tick(problem->host, 2);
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
	const double *reliability = learner->crowd.tables->reliability;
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
	RsJointProblem problem = learner->problem;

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
	Learner learner = {.problem = *problem,
	                   .crowd = *crowd,
	                   .likelihoods = RS_NEW(host, ByLevel, crowd->judges),
	                   .totals = RS_NEW(host, double, crowd->judges),
	                   .predictions = RS_NEW(host, Prediction, problem->votes.count),
	                   .reliabilities = RS_NEW(host, float, problem->votes.count),
	                   .tastes = rs_tastes_for(host, problem->items, problem->votes, crowd->judges,
	                                           crowd->judge_of_row)};
	RsJointFit fit = {0};
	bool settled = false;

	for (int level = 0; level < LEVELS; level++)
		learner.population[level] = crowd->tables->prior[level];
	for (size_t row = 0; row < problem->votes.count; row++)
	{
		learner.reliabilities[row] = 1;
		rs_tick(host, 1);
	}
	refit(&learner, &fit, true);
	for (int round = 1; !settled; round++)
	{
		double reweighed = allow_for_tastes(&learner, &fit);

		score_judges(&learner, &fit);
		for (int step = 0; step < CROWD_STEPS; step++)
			update_population(&learner);
		settled =
		    (update_rows(&learner) < SETTLED && reweighed < SETTLED_WEIGHT) || round == MOST_ROUNDS;
		refit(&learner, &fit, !settled);
	}
	for (int32_t judge = 0; judge < crowd->judges; judge++)
	{
		reliabilities[judge] = estimate_for(&learner, judge);
		rs_tick(host, 8);
	}
	rs_release(host, learner.likelihoods);
	rs_release(host, learner.totals);
	rs_release(host, learner.predictions);
	rs_release(host, learner.reliabilities);
	rs_tastes_release(&learner.tastes);
	return fit;
}

double
rs_crowd_memory(double items, double rows, double effects, double judges)
{
	/* A fit is held while the next is made. Its size does not depend on the rows. */
	return rs_joint_memory(items, rows, effects) + rs_joint_memory(items, 0, effects) +
	       judges * (sizeof(ByLevel) + 2 * sizeof(double)) +
	       rows * (sizeof(Prediction) + 3 * sizeof(float) + sizeof(int32_t));
}
