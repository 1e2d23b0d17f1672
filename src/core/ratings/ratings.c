/*
 * Turns the joint fit of a table of votes into ratings that can be published.
 *
 * A tie counts as half a win, as in Elo's system and Chatbot Arena's. But the likelihood then takes
 * every tie for a toss of a coin, and so overstates the noise. As in Wedderburn's quasi-likelihood,
 * weights are divided by a dispersion: the variance of the results over the variance of such
 * tosses.
 */
#include "core/ratings/ratings.h"

#include <float.h>
#include <math.h>

#include "core/base/keyed_sort.h"
#include "core/base/portable_math.h"
#include "core/joint/draws.h"
#include "core/judgments/disjoint_sets.h"
#include "core/ratings/trends.h"

/*
 * The prior of a covariate's effect at its typical size, in log-odds: odds of 50 to 1 are at the
 * edge of belief. That barely shrinks a real effect, and keeps one that decides every vote finite.
 */
#define EFFECT_DEVIATION 2.0
/* However many votes are ties, intervals are at most halved. */
#define LEAST_DISPERSION 0.25

/*
 * A result with mean p and a chance t of a tie has variance p (1 - p) - t / 4, and p (1 - p) is at
 * most 1/4. So the dispersion is at most 1 - t, and close to it, since ties gather where p is even.
 * Unlike Pearson's estimate, that needs no fit, is exactly 1 without ties, and does not mistake a
 * row that sums up many votes for a judge with no noise. Each item adds one imagined decisive vote,
 * so that a few ties in a small table do not narrow its intervals.
 */
static double
dispersion_of(const RsVoteTable *table)
{
	double tie_share = table->total.ties / (rs_record_weight(table->total) + table->items.count);

	return RS_MAX(1 - tie_share, LEAST_DISPERSION);
}

static void
scale_votes(RsHost *host, RsPairs votes, double factor)
{
	for (size_t row = 0; row < votes.count && factor != 1; row++)
	{
		votes.pairs[row].a_wins *= (float) factor;
		votes.pairs[row].b_wins *= (float) factor;
		rs_tick(host, 1);
	}
}

static RsJointFit
fit_table(RsHost *host, RsVoteTable *table, const RsReliabilityTables *tables,
          const int32_t *anchor, RsEstimatedValue *reliabilities)
{
	double *trends = rs_take_out_trends(host, table);
	RsBelief *priors = RS_NEW(host, RsBelief, table->effects);
	RsJointProblem problem = {.host = host,
	                          .items = table->items.count,
	                          .votes = table->votes,
	                          .effects = table->effects,
	                          .covariates = table->covariates,
	                          .effect_priors = priors,
	                          .anchor = anchor,
	                          .trends = trends};
	RsCrowd crowd = {.tables = tables,
	                 .judges = table->judges.count,
	                 .first_row = table->first_row,
	                 .vote_weight = 1 / dispersion_of(table)};
	RsJointFit fit;

	for (int32_t effect = 0; effect < table->effects; effect++)
		priors[effect] = (RsBelief){0, EFFECT_DEVIATION * EFFECT_DEVIATION};
	scale_votes(host, table->votes, crowd.vote_weight);
	fit = tables == NULL ? rs_joint_fit(&problem)
	                     : rs_fit_with_crowd(&problem, &crowd, reliabilities);
	rs_release(host, priors);
	rs_release(host, trends);
	return fit;
}

static double
margin_of(double variance)
{
	return RS_POINTS_PER_LOG_ODDS * RS_INTERVAL_DEVIATIONS * sqrt(variance);
}

static void
rank_items(RsHost *host, const RsJointFit *fit, RsRatings *ratings)
{
	RsKeyed *order = RS_NEW(host, RsKeyed, fit->items);
	double origin = ratings->anchor == RS_NO_ANCHOR ? 0 : fit->mean[ratings->anchor];

	for (int32_t item = 0; item < fit->items; item++)
	{
		order[item] = (RsKeyed){-fit->mean[item], item};
		ratings->margins[item] = margin_of(fit->variance[item]);
		rs_tick(host, 1);
	}
	rs_sort_keyed(host, order, fit->items);
	for (int32_t place = 0; place < fit->items; place++)
	{
		int32_t item = order[place].item;

		ratings->rows[place] =
		    (RsRankedItem){.item = item,
		                   .low = RS_MIN(fit->ranks[item].low, place),
		                   .high = RS_MAX(fit->ranks[item].high, place),
		                   .score = RS_POINTS_PER_LOG_ODDS * (fit->mean[item] - origin)};
		rs_tick(host, 2);
	}
	rs_release(host, order);
}

/* A unit near the smallest double could make the quotient infinite. */
static double
per_unit(double points, double unit)
{
	return RS_CLAMP(points / unit, -DBL_MAX, DBL_MAX);
}

static void
report_effects(const RsJointFit *fit, const double *units, RsEstimatedValue *effects)
{
	for (int32_t effect = 0; effect < fit->effects; effect++)
	{
		double points = RS_POINTS_PER_LOG_ODDS * fit->mean[fit->items + effect];
		double margin = margin_of(fit->variance[fit->items + effect]);

		effects[effect] = (RsEstimatedValue){per_unit(points, units[effect]),
		                                     per_unit(points - margin, units[effect]),
		                                     per_unit(points + margin, units[effect])};
	}
}

RsRatings
rs_rate(RsHost *host, RsVoteTable *table, const RsReliabilityTables *tables, int32_t anchor_key)
{
	RsRatings ratings = {.anchor = RS_NO_ANCHOR};
	RsJointFit fit;
	int32_t *sets;

	if (table->items.count == 0)
		return ratings;
	if (tables != NULL)
		ratings.reliabilities = RS_NEW(host, RsEstimatedValue, table->judges.count);
	for (int32_t item = 0; item < table->items.count; item++)
		if (table->items.keys[item] == anchor_key)
			ratings.anchor = item;
	fit = fit_table(host, table, tables, ratings.anchor == RS_NO_ANCHOR ? NULL : &ratings.anchor,
	                ratings.reliabilities);
	ratings.rows = RS_NEW(host, RsRankedItem, fit.items);
	ratings.margins = RS_NEW(host, double, fit.items);
	ratings.effects = RS_NEW(host, RsEstimatedValue, fit.effects);
	rank_items(host, &fit, &ratings);
	report_effects(&fit, table->units, ratings.effects);
	ratings.fit = fit;
	ratings.dispersion = dispersion_of(table);
	sets = rs_sets_of_pairs(host, fit.items, table->votes);
	ratings.components = rs_number_components(host, fit.items, sets, ratings.rows, fit.items);
	rs_release(host, sets);
	return ratings;
}

void
rs_ratings_release(RsHost *host, RsRatings *ratings)
{
	rs_joint_release(host, &ratings->fit);
	rs_release(host, ratings->rows);
	rs_release(host, ratings->margins);
	rs_release(host, ratings->effects);
	rs_release(host, ratings->reliabilities);
}

double
rs_ratings_memory(RsVoteTableSize size, bool learns_judges, double freed)
{
	/* Most of an item's share is two more sets of draws, in case opponents prove to be matched. */
	const double per_item = 2 * RS_DRAWS_AT_ONCE * sizeof(double) + 88;
	const double per_effect = 56;
	/* In a crowd, a judge has a likelihood for each level, and a row has 16 bytes of estimates. */
	const double per_judge = 360;
	const double per_judged_row = 16;
	double table =
	    size.rows * (sizeof(RsPair) + size.effects * sizeof(float)) + size.effects * per_effect;
	double fit = rs_joint_memory(size.items, size.rows, size.effects) + size.items * per_item;

	/* A crowd's fit is held while the next is made. Its size does not depend on the rows. */
	if (learns_judges)
		fit += rs_joint_memory(size.items, 0, size.effects) + size.judges * per_judge +
		       size.rows * per_judged_row;
	return table + RS_MAX(size.rows * sizeof(RsKeyed) + size.items * sizeof(RsRecord), fit - freed);
}

double
rs_win_probability(double lead)
{
	/* Odds beyond e to this power overflow, and round to certainty long before. */
	const double certain = 700;
	double log_odds = lead / RS_POINTS_PER_LOG_ODDS;

	if (isnan(log_odds))
		return NAN;
	if (fabs(log_odds) > certain)
		return log_odds > 0;
	return 1 / (1 + rs_exp(-log_odds));
}
