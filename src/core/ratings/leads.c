/*
 * The lead of one item over another, with its own interval.
 *
 * The fit gives the lead's variance for results that are independent wins and losses. Real results
 * may scatter less, as draws do, or more, as the votes of one cluster do. So the part of the
 * variance that comes from the votes is scaled by the two items' own scatter. This is the sandwich
 * estimator, with one ratio for each item in place of a matrix.
 *
 * With clusters, the scatter is that of each cluster's total surprise, corrected for leverage as by
 * Bell and McCaffrey (2002). Few clusters say little about it, so the interval is Student's.
 */
#include "core/ratings/leads.h"

#include "core/base/keyed_sort.h"
#include "core/base/portable_math.h"
#include "core/joint/logistic.h"
#include "core/judgments/tally.h"

/* The variance of an even toss. */
#define TOSS 0.25
/* Each item gets so many imagined even games, so that a few draws do not make it look noiseless. */
#define IMAGINED_TOSSES 2
/* With so many degrees of freedom, Student's distribution is the normal one. */
#define ENDLESS_FREEDOM 1e6
#define MOST_LEVERAGE 0.9

typedef struct Totals
{
	double information; /* the variance that independent wins and losses would have */
	double ties;
	double squared_information; /* summed over clusters */
	double squared_surprise;
	/* Of the cluster at hand. */
	double cluster_information;
	double cluster_surprise;
} Totals;

typedef struct Survey
{
	const RsVoteTable *table;
	const RsJointFit *fit;
	const RsSumTable *sums;
	const int32_t *item_of_key;
	Totals *totals; /* by item */
} Survey;

static double
chance_of(const Survey *survey, const RsVoteSum *sum)
{
	const double *mean = survey->fit->mean;
	double lead = mean[survey->item_of_key[sum->key.a]] - mean[survey->item_of_key[sum->key.b]];

	for (int32_t effect = 0; effect < survey->fit->effects; effect++)
		lead += RS_CLAMP(mean[survey->fit->items + effect] * sum->covariates[effect] /
		                     survey->table->units[effect],
		                 -RS_LONGEST_LOG_ODDS, RS_LONGEST_LOG_ODDS);
	return rs_win_chance(lead, rs_upset_odds(lead));
}

static Totals *
totals_of(const Survey *survey, const RsVoteSum *sum, int end)
{
	return &survey->totals[survey->item_of_key[end == 0 ? sum->key.a : sum->key.b]];
}

/* Adds the sum to its items' totals, or to those of the cluster at hand. */
static void
add_sum(const Survey *survey, const RsVoteSum *sum, bool to_cluster)
{
	double votes = rs_record_weight(sum->record);
	double scale = RS_MIN(RS_MAX_PAIR_WEIGHT / votes, 1);
	double chance = chance_of(survey, sum);
	double information = scale * votes * chance * (1 - chance);
	double surprise = scale * (sum->record.wins + sum->record.ties / 2 - votes * chance);

	for (int end = 0; end < 2; end++)
	{
		Totals *totals = totals_of(survey, sum, end);

		if (to_cluster)
		{
			totals->cluster_information += information;
			totals->cluster_surprise += end == 0 ? surprise : -surprise;
		}
		else
		{
			totals->information += information;
			totals->ties += scale * sum->record.ties;
		}
	}
	rs_tick(survey->sums->host, 4);
}

/* Adds the cluster at hand to the item's totals. A second call for the same item adds nothing. */
static void
close_cluster(Totals *totals)
{
	double information = totals->cluster_information;
	double leverage = RS_MIN(information / totals->information, MOST_LEVERAGE);

	totals->squared_information += information * information;
	totals->squared_surprise +=
	    totals->cluster_surprise * totals->cluster_surprise / (1 - leverage);
	totals->cluster_information = totals->cluster_surprise = 0;
}

static void
add_clusters(const Survey *survey)
{
	const RsSumTable *sums = survey->sums;
	RsKeyed *order = RS_NEW(sums->host, RsKeyed, sums->count);
	size_t count = 0;

	for (size_t at = 0; at < sums->count; at++)
	{
		const RsVoteSum *sum = rs_sum_at(sums, at);

		if (rs_sum_is_answered(sum))
			order[count++] = (RsKeyed){sum->key.group, (int32_t) at};
	}
	rs_sort_keyed(sums->host, order, count);
	for (size_t start = 0, end = 0; start < count; start = end)
	{
		for (; end < count && order[end].key == order[start].key; end++)
			add_sum(survey, rs_sum_at(sums, order[end].item), true);
		for (size_t at = start; at < end; at++)
			for (int side = 0; side < 2; side++)
				close_cluster(totals_of(survey, rs_sum_at(sums, order[at].item), side));
	}
	rs_release(sums->host, order);
}

static RsScatter
scatter_from(const Totals *totals, bool clustered)
{
	/* Each draw takes the variance of an even toss off that of wins and losses. */
	double variance = RS_MAX(totals->information - TOSS * totals->ties, 0);
	double freedom = ENDLESS_FREEDOM;
	double ratio;

	if (clustered)
	{
		/*
		 * This is Kish's effective number of clusters. As it falls to one, all the votes come to
		 * count as a single vote.
		 */
		double clusters =
		    totals->information * totals->information / RS_MAX(totals->squared_information, 1e-300);

		variance = totals->squared_surprise +
		           RS_MAX(2 - clusters, 0) * totals->information * totals->information / TOSS;
		freedom = RS_CLAMP(clusters - 1, 1, ENDLESS_FREEDOM);
	}
	ratio = (variance + IMAGINED_TOSSES * TOSS) / (totals->information + IMAGINED_TOSSES * TOSS);
	/* Rounding hides the last bits, which the order of the rows can change. */
	return (RsScatter){(float) ratio, (float) freedom};
}

RsScatter *
rs_measure_scatter(RsVoteTable *table, const RsRatings *ratings, const RsSumTable *sums,
                   const int32_t *item_of_key, bool clustered)
{
	RsHost *host = sums->host;
	Survey survey = {table, &ratings->fit, sums, item_of_key,
	                 RS_NEW_ZEROED(host, Totals, table->items.count)};
	RsScatter *scatter = RS_NEW(host, RsScatter, table->items.count);

	for (size_t at = 0; at < sums->count; at++)
		if (rs_sum_is_answered(rs_sum_at(sums, at)))
			add_sum(&survey, rs_sum_at(sums, at), false);
	if (clustered)
		add_clusters(&survey);
	for (int32_t item = 0; item < table->items.count; item++)
		scatter[item] = scatter_from(&survey.totals[item], clustered);
	rs_release(host, survey.totals);
	if (ratings->fit.covariance == NULL)
		rs_sort_pairs(host, table->votes, table->items.count);
	return scatter;
}

/* Wallace's approximation (1959) turns Student's t into a normal deviate, and can be inverted. */
static double
wallace_factor(double freedom)
{
	return (8 * freedom + 1) / (8 * freedom + 3);
}

static double
student_cdf(double t, double freedom)
{
	double z = wallace_factor(freedom) * sqrt(freedom * rs_log(1 + t * t / freedom));

	return rs_normal_cdf(t < 0 ? -z : z);
}

static double
student_deviations(double freedom)
{
	double z = RS_INTERVAL_DEVIATIONS / wallace_factor(freedom);

	return sqrt(freedom * (rs_exp(z * z / freedom) - 1));
}

/* Without the covariance, only items that met are known to move together. */
static double
fitted_variance(const RsVoteTable *table, const RsJointFit *fit, int32_t a, int32_t b)
{
	if (fit->covariance != NULL || rs_find_pair(table->votes, a, b) != NULL)
		return rs_joint_lead_variance(fit, a, b);
	return fit->variance[a] + fit->variance[b];
}

RsLead
rs_lead(const RsVoteTable *table, const RsRatings *ratings, const RsScatter *scatter, int32_t a,
        int32_t b)
{
	const RsJointFit *fit = &ratings->fit;
	double local = fit->local_variance[a] + fit->local_variance[b];
	double share_of_a = fit->local_variance[a] / local;
	double ratio = share_of_a * scatter[a].ratio + (1 - share_of_a) * scatter[b].ratio;
	double freedom = 1 / (share_of_a / scatter[a].freedom + (1 - share_of_a) / scatter[b].freedom);
	double factor = ratio / ratings->dispersion;
	double variance = fitted_variance(table, fit, a, b);
	double from_votes = variance * RS_MAX(1 - variance / (2 * fit->scale * fit->scale), 0);
	double points = RS_POINTS_PER_LOG_ODDS * (fit->mean[a] - fit->mean[b]);
	double deviation;
	double margin;

	/*
	 * Less scatter narrows only the part of the variance that comes from the two items' own votes.
	 * It says nothing of the other results that link them.
	 */
	variance += (factor - 1) * (factor < 1 ? RS_MIN(from_votes, local) : from_votes);
	deviation = RS_POINTS_PER_LOG_ODDS * sqrt(RS_MAX(variance, 1e-30));
	margin = deviation * student_deviations(freedom);
	return (RsLead){{points, points - margin, points + margin},
	                student_cdf(points / deviation, freedom)};
}
