/*
 * Computes a 95% interval for the rank of each item from the covariance of the scores.
 *
 * An item's place is the number of rivals that lead it. Those leads move together: with the item's
 * own score, with its league's, with the link of a chain. As in Vasicek's one-factor model of
 * defaults, they are taken to be independent given one common factor, here the combination of them
 * that moves the place most. The place is then Poisson-binomial, or as good as normal among many
 * close rivals, and the factor is integrated out.
 *
 * Unlike intervals from random draws, these are the same for items that have the same record.
 */
#include "core/joint/rank_ranges.h"

#include "core/base/float_normal.h"

#include <string.h>

/* The factor is integrated over so many points. The spacing puts one at 1.96 deviations. */
#define POINTS 16
#define POINT_SPACING (1.96F / 4.5F)
#define TAIL 0.025F
/* A rival that leads or trails by this many deviations is simply counted. */
#define CLEAR_Z 4.0
/* A place with less chance than this, at every point, is dropped. */
#define NEGLIGIBLE_CHANCE 1e-6F
/* From this sum of the rivals' variances on, the normal curve is good to a place. */
#define SPREAD_OF_MANY 5.0
/* Keeps z finite where the factor is all the doubt there is. */
#define LEAST_RESIDUAL 1e-4F

typedef struct Rival
{
	int32_t item;
	double z; /* its lead over that lead's deviation */
	double per_deviation;
	double sway; /* how fast its chance of leading grows with its lead */
	double with_factor;
} Rival;

typedef float Points[POINTS];

typedef struct Workspace
{
	const RsJointFit *fit;
	Points factor;
	Points weight;
	Rival *rivals;
	int32_t rival_count;
	double spread;       /* the sum of p (1 - p) over the rivals' chances of leading */
	double *with_factor; /* by item: the covariance of its score with the factor */
	Points *chances;     /* of each number of rivals that lead */
} Workspace;

/* Returns how many items are clearly ahead. */
static int32_t
find_rivals(Workspace *work, int32_t item)
{
	const RsJointFit *fit = work->fit;
	int32_t ahead = 0;

	work->rival_count = 0;
	work->spread = 0;
	for (int32_t other = 0; other < fit->items; other++)
	{
		double lead = fit->mean[other] - fit->mean[item];
		double variance = rs_joint_lead_variance(fit, item, other);

		if (other == item || lead * lead >= CLEAR_Z * CLEAR_Z * variance)
			ahead += lead > 0;
		else
		{
			double per_deviation = 1 / sqrt(variance);
			double z = lead * per_deviation;
			RsFloatNormal normal = rs_float_normal((float) z);

			work->rivals[work->rival_count++] =
			    (Rival){other, z, per_deviation, normal.density * per_deviation, 0};
			work->spread += normal.cdf * (1 - normal.cdf);
		}
	}
	return ahead;
}

static inline void
add_to_factor(Workspace *work, int32_t item, double sway)
{
	const RsJointFit *fit = work->fit;
	const double *restrict row = fit->covariance + item * ((size_t) fit->items + fit->effects);
	double *restrict sums = work->with_factor;

	for (int32_t other = 0; other < fit->items; other++)
		sums[other] += sway * row[other];
}

/* Sets each rival's correlation with the factor, which is the sum of the leads by their sway. */
static void
find_factor(Workspace *work, int32_t item)
{
	double sways = 0;
	double variance = 0;
	double per_deviation;

	memset(work->with_factor, 0, work->fit->items * sizeof(double));
	for (int32_t i = 0; i < work->rival_count; i++)
	{
		add_to_factor(work, work->rivals[i].item, work->rivals[i].sway);
		sways += work->rivals[i].sway;
	}
	add_to_factor(work, item, -sways);
	for (int32_t i = 0; i < work->rival_count; i++)
	{
		Rival *rival = &work->rivals[i];

		rival->with_factor = work->with_factor[rival->item] - work->with_factor[item];
		variance += rival->sway * rival->with_factor;
	}
	per_deviation = variance > 0 ? 1 / sqrt(variance) : 0;
	for (int32_t i = 0; i < work->rival_count; i++)
		work->rivals[i].with_factor *= per_deviation * work->rivals[i].per_deviation;
}

static inline void
find_chances_of_leading(const Workspace *work, const Rival *rival, float *restrict chances)
{
	float correlation = (float) rival->with_factor;
	float per_residual = 1 / sqrtf(rs_float_max(1 - correlation * correlation, LEAST_RESIDUAL));
	float z = (float) rival->z * per_residual;
	float slope = correlation * per_residual;

	for (int point = 0; point < POINTS; point++)
		chances[point] = rs_float_normal(z + slope * work->factor[point]).cdf;
}

static inline bool
is_negligible(const Points chances)
{
	int count = 0;

	for (int point = 0; point < POINTS; point++)
		count += chances[point] > NEGLIGIBLE_CHANCE;
	return count == 0;
}

/* Fills in work->chances, and returns the part of it that counts. */
static RsRankRange
count_leaders(Workspace *work)
{
	Points *chances = work->chances;
	RsRankRange range = {0, 0};

	memcpy(chances[0], work->weight, sizeof(Points));
	for (int32_t i = 0; i < work->rival_count; i++)
	{
		Points leads;
		Points carried = {0};

		find_chances_of_leading(work, &work->rivals[i], leads);
		for (int32_t count = range.low; count <= range.high; count++)
			for (int point = 0; point < POINTS; point++)
			{
				/* The floor keeps clear of denormal numbers, which are slow. */
				float chance = rs_float_max(chances[count][point], 1e-20F);
				float moved = chance * leads[point];

				chances[count][point] = chance - moved + carried[point];
				carried[point] = moved;
			}
		if (!is_negligible(carried))
			memcpy(chances[++range.high], carried, sizeof(Points));
		range.low += range.low < range.high && is_negligible(chances[range.low]);
	}
	return range;
}

/* Goes from one end of the counts towards the other, past the 2.5% tail. */
static int32_t
pass_tail(const Workspace *work, int32_t from, int32_t to)
{
	float passed = 0;

	for (; from != to; from += from < to ? 1 : -1)
	{
		for (int point = 0; point < POINTS; point++)
			passed += work->chances[from][point];
		if (passed > TAIL)
			break;
	}
	return from;
}

static RsRankRange
leaders_among_few(Workspace *work)
{
	RsRankRange counts = count_leaders(work);

	return (RsRankRange){pass_tail(work, counts.low, counts.high),
	                     pass_tail(work, counts.high, counts.low)};
}

/* The least count such that more than `share` of the chance is at or below it. */
static int32_t
normal_quantile(const Workspace *work, const Points means, const Points variances, float share)
{
	int32_t low = 0;

	for (int32_t high = work->rival_count; low < high;)
	{
		int32_t middle = low + (high - low) / 2;
		Points at_most;
		float sum = 0;

		for (int point = 0; point < POINTS; point++)
			at_most[point] = rs_float_normal(((float) middle + 0.5F - means[point]) /
			                                 sqrtf(variances[point] + LEAST_RESIDUAL))
			                     .cdf;
		for (int point = 0; point < POINTS; point++)
			sum += work->weight[point] * at_most[point];
		if (sum > share)
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

static RsRankRange
leaders_among_many(const Workspace *work)
{
	Points means = {0};
	Points variances = {0};
	float total = 0;

	for (int32_t i = 0; i < work->rival_count; i++)
	{
		Points leads;

		find_chances_of_leading(work, &work->rivals[i], leads);
		for (int point = 0; point < POINTS; point++)
		{
			means[point] += leads[point];
			variances[point] += leads[point] * (1 - leads[point]);
		}
	}
	for (int point = 0; point < POINTS; point++)
		total += work->weight[point];
	return (RsRankRange){normal_quantile(work, means, variances, TAIL),
	                     normal_quantile(work, means, variances, total - TAIL)};
}

void
rs_ranks_from_covariance(RsHost *host, RsJointFit *fit)
{
	Workspace work = {.fit = fit,
	                  .rivals = RS_NEW(host, Rival, fit->items),
	                  .with_factor = RS_NEW(host, double, fit->items),
	                  .chances = RS_NEW(host, Points, fit->items)};

	for (int point = 0; point < POINTS; point++)
	{
		work.factor[point] = ((float) point - (POINTS - 1) / 2.0F) * POINT_SPACING;
		work.weight[point] = rs_float_normal(work.factor[point]).density * POINT_SPACING;
	}
	for (int32_t item = 0; item < fit->items; item++)
	{
		int32_t ahead = find_rivals(&work, item);
		RsRankRange counts;

		find_factor(&work, item);
		counts =
		    work.spread < SPREAD_OF_MANY ? leaders_among_few(&work) : leaders_among_many(&work);
		fit->ranks[item] = (RsRankRange){ahead + counts.low, ahead + counts.high};
		rs_tick(host, fit->items * (1 + (size_t) work.rival_count / 4));
	}
	rs_release(host, work.rivals);
	rs_release(host, work.with_factor);
	rs_release(host, work.chances);
}
