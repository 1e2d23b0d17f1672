/*
 * Expectation propagation's working state. Each pair is a site: a Gaussian message to each of its
 * two items that stands in for the pair's likelihood. An item's belief is the prior times its
 * messages; without one pair's message it is that pair's cavity.
 */
#ifndef RS_SITES_H
#define RS_SITES_H

#include "core/model/fit_input.h"
#include "core/model/forecasts.h"

#include <string.h>

/* A Gaussian in the form in which products are sums: shift is mean times precision. */
typedef struct RsNatural
{
	double precision;
	double shift;
} RsNatural;

/* One plain vote for item[0], and the head of every other site. */
typedef struct RsSite
{
	int32_t item[2];
	float precision[2];
	float shift[2];
	float shown_first; /* RsPair.side for item[0], or 0 if no bias is learnt */
} RsSite;

/* Repeats, ties, weights and probabilities: one Gaussian on the difference of the two scores. */
typedef struct RsWeightedSite
{
	RsSite site;
	float wins[2];
	float lead_precision;
	float lead_shift;
} RsWeightedSite;

typedef struct RsSites
{
	RsHost *host;
	RsNatural *hints; /* by item: what an input order adds to the prior N(0, 1). May be NULL. */
	RsNatural *beliefs;
	/* What cavities are made from: `beliefs`, or if in step a copy from the start of the pass. */
	RsNatural *sources;
	int32_t items;
	/* Votes between items so far apart that they say nothing new lie asleep, at the back. */
	RsSite *votes;
	size_t vote_count;
	size_t awake;
	size_t asleep_and_wrong;
	/* Votes that the start puts so far apart that they have no site, and are only counted. */
	size_t distant;
	size_t distant_and_wrong;
	RsWeightedSite *weighted;
	size_t weighted_count;
} RsSites;

static inline size_t
rs_silent_votes(const RsSites *sites)
{
	return sites->vote_count - sites->awake + sites->distant;
}

static inline size_t
rs_silent_upsets(const RsSites *sites)
{
	return sites->asleep_and_wrong + sites->distant_and_wrong;
}

/* What the side that it was shown on adds to the score of item[0]. */
static inline double
rs_advantage(const RsSite *site, RsJudgeModel model)
{
	return site->shown_first * (model.side_bias * model.noise);
}

static inline RsBelief
rs_cavity(const RsSites *sites, const RsSite *site, int side)
{
	RsNatural belief = sites->sources[site->item[side]];
	/* Rounding could eat the prior's share of a huge precision. */
	double variance = 1 / RS_MAX(belief.precision - site->precision[side], 1);

	return (RsBelief){(belief.shift - site->shift[side]) * variance, variance};
}

static inline void
rs_refresh_sources(RsSites *sites)
{
	if (sites->sources != sites->beliefs)
		memcpy(sites->sources, sites->beliefs, sites->items * sizeof(RsNatural));
}

static inline void
rs_send(RsSites *sites, RsSite *site, int side, float precision, float shift)
{
	RsNatural *belief = &sites->beliefs[site->item[side]];

	belief->precision += (double) precision - site->precision[side];
	belief->shift += (double) shift - site->shift[side];
	site->precision[side] = precision;
	site->shift[side] = shift;
}

/* Every site starts silent and awake, and every belief at the prior. */
extern RsSites rs_sites_for(const RsFitInput *input);
extern void rs_sites_release(RsSites *sites);

/* Sorts the votes, or only those that are awake, into awake and asleep by the given beliefs. */
extern void rs_sites_triage(RsSites *sites, const RsBelief *beliefs, RsJudgeModel model,
                            bool sleepers_too);

/* Moves each message `pace` of the way to its new value. */
extern RsModelSlope rs_sites_update(RsSites *sites, RsJudgeModel model, double pace);

/* Each plain vote stands for a majority, from which the share `dissent` of the votes differ. */
extern RsForecasts rs_sites_forecasts(const RsSites *sites, RsJudgeModel model, double dissent);

/*
 * Variances that take in the doubt about an item's opponents, but not about theirs. Doubt from
 * further off moves a whole neighbourhood at once, and so changes no rank.
 */
extern double *rs_sites_local_variances(const RsSites *sites, int32_t items);

#endif
