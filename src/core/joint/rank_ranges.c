/*
 * An item's place is the number of rivals that lead it. Those leads move together: with the item's
 * own score, with its league's, with the link of a chain. As in Vasicek's one-factor model of
 * defaults, they are taken to be independent given one common factor, here the combination of them
 * that moves the place most. The place is then Poisson-binomial, and the factor is integrated out.
 *
 * Unlike intervals from random draws, these are the same for items that have the same record.
 */
#include "core/joint/rank_ranges.h"

#include "core/base/float_normal.h"

#include <string.h>

/* Values of the factor, side by side. The spacing puts one at 1.96 deviations. */
#define POINTS 16
#define POINT_SPACING (1.96F / 4.5F)
#define TAIL 0.025F
/* A rival that leads or trails by this many deviations is simply counted. */
#define CLEAR_Z 4.0
/* A place with less chance than this, at every point, is dropped. */
#define NEGLIGIBLE_CHANCE 1e-6F
/* Keeps z finite where the factor is all the doubt there is. */
#define LEAST_RESIDUAL 1e-4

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
	Points *chances; /* of each number of rivals that lead */
} Workspace;

/* Returns how many items are clearly ahead. */
static int32_t
find_rivals(Workspace *work, int32_t item)
{
	const RsJointFit *fit = work->fit;
	int32_t ahead = 0;

	work->rival_count = 0;
	for (int32_t other = 0; other < fit->items; other++)
	{
		double lead = fit->mean[other] - fit->mean[item];
		double variance = rs_exact_lead_variance(fit, item, other);

		if (other == item || lead * lead >= CLEAR_Z * CLEAR_Z * variance)
			ahead += lead > 0;
		else
		{
			double per_deviation = 1 / sqrt(variance);
			double z = lead * per_deviation;

			work->rivals[work->rival_count++] = (Rival){
			    other, z, per_deviation, rs_float_normal((float) z).density * per_deviation, 0};
		}
	}
	return ahead;
}

/* The covariance of one score with the factor, which is the sum of the leads by their sway. */
static inline double
covariance_with_factor(const Workspace *work, int32_t score, int32_t item)
{
	const double *row =
	    work->fit->covariance + score * ((size_t) work->fit->items + work->fit->effects);
	double sum = 0;

	for (int32_t i = 0; i < work->rival_count; i++)
		sum += work->rivals[i].sway * (row[work->rivals[i].item] - row[item]);
	return sum;
}

/* Sets each rival's correlation with the factor. */
static void
find_factor(Workspace *work, int32_t item)
{
	double own = covariance_with_factor(work, item, item);
	double variance = 0;
	double per_deviation;

	for (int32_t i = 0; i < work->rival_count; i++)
	{
		Rival *rival = &work->rivals[i];

		rival->with_factor = covariance_with_factor(work, rival->item, item) - own;
		variance += rival->sway * rival->with_factor;
	}
	per_deviation = variance > 0 ? 1 / sqrt(variance) : 0;
	for (int32_t i = 0; i < work->rival_count; i++)
		work->rivals[i].with_factor *= per_deviation * work->rivals[i].per_deviation;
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
		double correlation = work->rivals[i].with_factor;
		double per_residual = 1 / sqrt(RS_MAX(1 - correlation * correlation, LEAST_RESIDUAL));
		float z = (float) (work->rivals[i].z * per_residual);
		float slope = (float) (correlation * per_residual);
		Points leads;
		Points carried = {0};

		for (int point = 0; point < POINTS; point++)
			leads[point] = rs_float_normal(z + slope * work->factor[point]).cdf;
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

void
rs_ranks_from_covariance(RsHost *host, RsJointFit *fit)
{
	Workspace work = {.fit = fit,
	                  .rivals = RS_NEW(host, Rival, fit->items),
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
		counts = count_leaders(&work);
		fit->ranks[item] = (RsRankRange){ahead + pass_tail(&work, counts.low, counts.high),
		                                 ahead + pass_tail(&work, counts.high, counts.low)};
		rs_tick(host, fit->items + (size_t) work.rival_count * work.rival_count / 4);
	}
	rs_release(host, work.rivals);
	rs_release(host, work.chances);
}
