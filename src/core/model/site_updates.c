/* One pass of expectation propagation: each site matches its message to its cavity. */
#include "core/model/sites.h"

#include "core/model/probit.h"

/* Votes updated side by side. Enough to fill the vector unit and to overlap cache misses. */
#define LANES 16
/* Each lane fetches the beliefs of its votes this far ahead. */
#define TURNS_AHEAD 2
/* Where a tie cannot mean "close": the other judgments put the pair this many deviations apart. */
#define FAR_Z 3.0F

typedef struct Lanes
{
	float precision[2][LANES]; /* the cavity going in, the message coming out */
	float shift[2][LANES];
	float shown_first[LANES];
	float by_side[LANES];
	float by_flip[LANES];
	float by_noise[LANES];
	float far[LANES];
} Lanes;

static void
match_lanes(Lanes *lanes, RsJudgeModel model)
{
	float flip = (float) model.flip;
	float noise = (float) model.noise;
	float noise_squared = (float) (model.noise * model.noise);
	float side_bias = (float) model.side_bias;

	for (int lane = 0; lane < LANES; lane++)
	{
		float winner_variance = 1 / rs_float_max(lanes->precision[0][lane], 1);
		float loser_variance = 1 / rs_float_max(lanes->precision[1][lane], 1);
		float winner_mean = lanes->shift[0][lane] * winner_variance;
		float loser_mean = lanes->shift[1][lane] * loser_variance;
		float scale = 1 / sqrtf(winner_variance + loser_variance + noise_squared);
		float per_bias = lanes->shown_first[lane] * noise;
		float z = (winner_mean - loser_mean + side_bias * per_bias) * scale;
		RsProbit probit = rs_probit(z, flip);
		float gradient = probit.slope * scale;
		float bend = probit.bend * scale * scale;
		float winner_gain = 1 / (1 - winner_variance * bend);
		float loser_gain = 1 / (1 - loser_variance * bend);

		lanes->precision[0][lane] = bend * winner_gain;
		lanes->precision[1][lane] = bend * loser_gain;
		lanes->shift[0][lane] = (winner_mean * bend + gradient) * winner_gain;
		lanes->shift[1][lane] = (loser_mean * bend - gradient) * loser_gain;
		lanes->by_flip[lane] = probit.by_flip;
		lanes->by_side[lane] = gradient * per_bias;
		lanes->by_noise[lane] =
		    side_bias * lanes->by_side[lane] - gradient * z * scale * noise_squared;
		lanes->far[lane] = fabsf(z);
	}
}

static inline void
add_slope(RsModelSlope *slope, double weight, double by_flip, double by_noise, double by_side)
{
	slope->by_side += weight * by_side;
	slope->side_side += weight * by_side * by_side;
	slope->by_flip += weight * by_flip;
	slope->by_noise += weight * by_noise;
	slope->flip_flip += weight * by_flip * by_flip;
	slope->flip_noise += weight * by_flip * by_noise;
	slope->noise_noise += weight * by_noise * by_noise;
}

/* The lanes read distant stripes of the votes, since neighbours tend to share an item. */
static RsModelSlope
update_votes(RsSites *sites, RsJudgeModel model, float pace)
{
	size_t stripe = (sites->awake + LANES - 1) / LANES;
	size_t far = rs_silent_votes(sites);
	RsModelSlope slope = {0};

	for (size_t start = 0; start < stripe; start++)
	{
		Lanes lanes;
		int used = 0;

		for (size_t i = start; i < sites->awake; i += stripe, used++)
			for (int side = 0; side < 2; side++)
			{
				const RsSite *vote = &sites->votes[i];
				const RsSite *soon = &sites->votes[rs_ahead(i, TURNS_AHEAD, sites->awake)];
				RsNatural belief = sites->sources[vote->item[side]];

				lanes.shown_first[used] = vote->shown_first;
				RS_PREFETCH(&sites->beliefs[soon->item[side]]);
				RS_PREFETCH(&sites->votes[rs_ahead(i, RS_PAIRS_AHEAD, sites->awake)]);
				lanes.precision[side][used] = (float) (belief.precision - vote->precision[side]);
				lanes.shift[side][used] = (float) (belief.shift - vote->shift[side]);
			}
		for (int lane = used; lane < LANES; lane++)
			for (int side = 0; side < 2; side++)
				lanes.precision[side][lane] = lanes.shift[side][lane] = lanes.shown_first[lane] = 0;
		match_lanes(&lanes, model);
		for (int lane = 0; lane < used; lane++)
		{
			RsSite *vote = &sites->votes[start + lane * stripe];

			for (int side = 0; side < 2; side++)
				rs_send(sites, vote, side,
				        (1 - pace) * vote->precision[side] + pace * lanes.precision[side][lane],
				        (1 - pace) * vote->shift[side] + pace * lanes.shift[side][lane]);
			add_slope(&slope, 1, lanes.by_flip[lane], lanes.by_noise[lane], lanes.by_side[lane]);
			far += lanes.far[lane] > FAR_Z;
		}
		rs_tick(sites->host, LANES);
	}
	add_slope(&slope, (double) rs_silent_upsets(sites), 1, 0, 0);
	add_slope(&slope, (double) (rs_silent_votes(sites) - rs_silent_upsets(sites)),
	          -model.flip / (1 - model.flip), 0, 0);
	slope.pairs = (double) (sites->vote_count + sites->distant);
	slope.far_pairs = (double) far;
	return slope;
}

/*
 * Matches the site's Gaussian on the lead, given the cavity's belief about the lead. The pair
 * counts as so many single votes that share one Gaussian, and only one of them is taken out:
 * scaling up an update that was made without all of them overshoots.
 */
static void
match_lead(RsWeightedSite *pair, const double wins[2], RsBelief cavity, RsJudgeModel model,
           double pace)
{
	double kept = RS_MAX(0, 1 - 1 / (wins[0] + wins[1]));
	double variance = 1 / (1 / cavity.variance + kept * pair->lead_precision);
	double mean = variance * (cavity.mean / cavity.variance + kept * pair->lead_shift);
	double deviation = sqrt(variance + model.noise * model.noise);
	double precision = 0;
	double gradient = 0;
	double total_precision;
	double new_mean;

	for (int side = 0; side < 2; side++)
	{
		double sign = side == 0 ? 1 : -1;
		RsProbit probit =
		    rs_probit((float) (sign * (mean + rs_advantage(&pair->site, model)) / deviation),
		              (float) model.flip);
		double bend = probit.bend / (deviation * deviation);
		double gain = wins[side] / (1 - variance * bend);

		precision += gain * bend;
		gradient += gain * sign * probit.slope / deviation;
	}
	/* With many votes this is a Newton step, which can be trusted only so far. */
	total_precision = 1 / cavity.variance + precision;
	new_mean = (cavity.mean / cavity.variance + precision * mean + gradient) / total_precision;
	if (fabs(new_mean - mean) > deviation)
		precision += total_precision * (fabs(new_mean - mean) / deviation - 1);
	pair->lead_precision += (float) (pace * (precision - pair->lead_precision));
	pair->lead_shift += (float) (pace * (precision * mean + gradient - pair->lead_shift));
}

static void
update_weighted(RsSites *sites, RsWeightedSite *pair, RsJudgeModel model, double pace,
                RsModelSlope *slope)
{
	bool tied = pair->wins[0] == pair->wins[1];
	double trust = tied ? model.tie_weight : 1;
	double wins[2] = {trust * pair->wins[0], trust * pair->wins[1]};
	RsBelief cavity[2] = {rs_cavity(sites, &pair->site, 0), rs_cavity(sites, &pair->site, 1)};
	RsBelief lead = {cavity[0].mean - cavity[1].mean, cavity[0].variance + cavity[1].variance};
	double spread = lead.variance + model.noise * model.noise;
	double z = (lead.mean + rs_advantage(&pair->site, model)) / sqrt(spread);
	/* A pair's repeats share its quirks, so together they tell as much about the judge as one. */
	double share = RS_MIN(1, 1 / (wins[0] + wins[1]));

	match_lead(pair, wins, lead, model, pace);
	for (int side = 0; side < 2; side++)
	{
		double sign = side == 0 ? 1 : -1;
		RsBelief other = cavity[1 - side];
		double gain = 1 / (1 + pair->lead_precision * other.variance);
		RsProbit probit = rs_probit((float) (sign * z), (float) model.flip);
		double by_side = probit.slope * sign * pair->site.shown_first * model.noise / sqrt(spread);

		rs_send(sites, &pair->site, side, (float) (gain * pair->lead_precision),
		        (float) (gain * (sign * pair->lead_shift + pair->lead_precision * other.mean)));
		add_slope(slope, share * wins[side], probit.by_flip,
		          model.side_bias * by_side -
		              probit.slope * sign * z * model.noise * model.noise / spread,
		          by_side);
	}
	slope->pairs++;
	slope->ties += tied;
	slope->far_pairs += fabs(z) > FAR_Z;
	slope->far_ties += tied && fabs(z) > FAR_Z;
}

RsModelSlope
rs_sites_update(RsSites *sites, RsJudgeModel model, double pace)
{
	RsModelSlope slope;

	rs_refresh_sources(sites);
	slope = update_votes(sites, model, (float) pace);
	for (size_t i = 0; i < sites->weighted_count; i++)
	{
		update_weighted(sites, &sites->weighted[i], model, pace, &slope);
		rs_tick(sites->host, 4);
	}
	return slope;
}
