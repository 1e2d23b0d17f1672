/* Building the fit's sites, putting far pairs to sleep, and reading the finished cavities. */
#include "core/model/sites.h"

#include "core/base/portable_math.h"
#include "core/model/probit.h"

#include <math.h>

/* A vote sleeps once it moves a belief by less than this share of a standard deviation. */
#define NEGLIGIBLE_PULL 2e-3
/* No score moves this many deviations from a start. */
#define DISTANT_Z 20
/* Per item: the room to begin with. */
#define USUAL_NEAR_VOTES 16

/* A macro, because compilers drop a function that does nothing but prefetch. */
#define PREFETCH_ITEMS_AHEAD(by_item, votes, at, end)                                              \
	((at) + RS_PAIRS_AHEAD < (end)                                                                 \
	     ? (RS_PREFETCH(&(by_item)[(votes)[(at) + RS_PAIRS_AHEAD].item[0]]),                       \
	        RS_PREFETCH(&(by_item)[(votes)[(at) + RS_PAIRS_AHEAD].item[1]]))                       \
	     : (void) 0)

static inline bool
read_pair(const RsFitInput *input, size_t index, RsPair *pair)
{
	if (!rs_view_pair(input->host, &input->view, index, pair))
		return false;
	if (!input->learns_side_bias)
		pair->side = 0;
	if (input->one_vote_per_pair)
	{
		pair->a_wins =
		    0.5F * (float) (1 + (pair->a_wins > pair->b_wins) - (pair->a_wins < pair->b_wins));
		pair->b_wins = 1 - pair->a_wins;
	}
	return true;
}

static inline double
spread_of(RsBelief one, RsBelief other, RsJudgeModel model)
{
	return one.variance + other.variance + model.noise * model.noise;
}

/* Counts a vote that needs no site, as the start puts its items far apart. Returns whether it did.
 */
static inline bool
count_if_distant(RsSites *sites, const RsFitInput *input, int32_t winner, int32_t loser)
{
	double lead = input->start[winner].mean - input->start[loser].mean;
	bool is_distant =
	    lead * lead >
	    DISTANT_Z * DISTANT_Z * spread_of(input->start[winner], input->start[loser], input->model);

	sites->distant += is_distant;
	sites->distant_and_wrong += is_distant & (lead < 0);
	return is_distant;
}

RsSites
rs_sites_for(const RsFitInput *input)
{
	RsHost *host = input->host;
	const RsPairView *view = &input->view;
	RsSites sites = {.host = host, .beliefs = RS_NEW(host, RsNatural, view->items)};
	size_t weighted = 0;
	size_t room;
	RsPair pair;

	sites.items = view->items;
	sites.hints = input->hinted != NULL ? RS_NEW_ZEROED(host, RsNatural, view->items) : NULL;
	sites.sources = input->in_step ? RS_NEW(host, RsNatural, view->items) : sites.beliefs;
	for (int32_t item = 0; item < view->items; item++)
	{
		sites.beliefs[item] = (RsNatural){1, 0};
		rs_tick(host, 1);
	}
	for (size_t i = 0; i < view->pairs.count; i++)
	{
		if (!rs_is_plain_vote(view->pairs.pairs[i]) && read_pair(input, i, &pair))
			weighted += !rs_is_plain_vote(pair);
		rs_tick(host, 1);
	}
	room = view->pairs.count - weighted;
	if (input->start_is_sure)
		room = RS_MIN(room, (size_t) view->items * USUAL_NEAR_VOTES);
	sites.votes = RS_NEW(host, RsSite, room);
	sites.weighted = RS_NEW(host, RsWeightedSite, weighted);
	for (size_t i = 0; i < view->pairs.count; i++)
	{
		if (input->start_is_sure)
			RS_PREFETCH(&input->start[rs_view_ahead(view, i)]);
		if (!read_pair(input, i, &pair))
			continue;
		if (rs_is_plain_vote(pair))
		{
			/* Arithmetic, because a branch on who won is mispredicted half the time. */
			int32_t winner = pair.a + (pair.b - pair.a) * (int32_t) pair.b_wins;
			int32_t loser = pair.a ^ pair.b ^ winner;

			if (input->start_is_sure && count_if_distant(&sites, input, winner, loser))
				continue;
			if (sites.vote_count == room)
			{
				room = RS_MIN(room + room / 4 + 64, view->pairs.count - weighted);
				sites.votes = RS_RESIZE(host, sites.votes, RsSite, room);
			}
			sites.votes[sites.vote_count++] = (RsSite){
			    .item = {winner, loser}, .shown_first = pair.side * (pair.a_wins - pair.b_wins)};
		}
		else
			sites.weighted[sites.weighted_count++] =
			    (RsWeightedSite){.site = {.item = {pair.a, pair.b}, .shown_first = pair.side},
			                     .wins = {pair.a_wins, pair.b_wins}};
	}
	sites.awake = sites.vote_count;
	return sites;
}

void
rs_sites_release(RsSites *sites)
{
	if (sites->sources != sites->beliefs)
		rs_release(sites->host, sites->sources);
	rs_release(sites->host, sites->beliefs);
	rs_release(sites->host, sites->hints);
	rs_release(sites->host, sites->votes);
	rs_release(sites->host, sites->weighted);
}

void
rs_sites_triage(RsSites *sites, const RsBelief *beliefs, RsJudgeModel model, bool sleepers_too)
{
	/* As a squared z. An upset still matters at a longer lead, since its chance is only `flip`. */
	double reach[2] = {-2 * rs_log(NEGLIGIBLE_PULL), -2 * rs_log(NEGLIGIBLE_PULL * model.flip)};
	size_t end = sleepers_too ? sites->vote_count : sites->awake;
	size_t were_awake = sites->awake;
	size_t awake = 0;
	size_t wrong = sleepers_too ? 0 : sites->asleep_and_wrong;

	for (size_t i = 0; i < end; i++)
	{
		RsSite vote = sites->votes[i];
		RsBelief winner = beliefs[vote.item[0]];
		RsBelief loser = beliefs[vote.item[1]];
		double lead = winner.mean - loser.mean + rs_advantage(&vote, model);

		PREFETCH_ITEMS_AHEAD(beliefs, sites->votes, i, end);
		PREFETCH_ITEMS_AHEAD(sites->beliefs, sites->votes, i, were_awake);
		if (lead * lead < reach[lead < 0] * spread_of(winner, loser, model))
		{
			sites->votes[i] = sites->votes[awake];
			sites->votes[awake++] = vote;
		}
		else
		{
			wrong += lead < 0;
			for (int side = 0; side < 2 && i < were_awake; side++)
				rs_send(sites, &sites->votes[i], side, 0, 0);
		}
		rs_tick(sites->host, 1);
	}
	sites->awake = awake;
	sites->asleep_and_wrong = wrong;
}

/* The chance that item[0] wins, going by the other pairs. */
static double
forecast(const RsSites *sites, const RsSite *site, RsJudgeModel model)
{
	RsBelief one = rs_cavity(sites, site, 0);
	RsBelief other = rs_cavity(sites, site, 1);
	double z =
	    (one.mean - other.mean + rs_advantage(site, model)) / sqrt(spread_of(one, other, model));

	return rs_probit((float) z, (float) model.flip).chance;
}

static void
count_silent(RsForecasts *forecasts, size_t pairs, double chance, double dissent)
{
	RsForecasts one = {0};
	double times = (double) pairs;

	rs_count_forecast(&one, chance, 1 - dissent, dissent);
	forecasts->weight += times * one.weight;
	forecasts->weight_foretold += times * one.weight_foretold;
	forecasts->majorities += times * one.majorities;
	forecasts->majorities_foretold += times * one.majorities_foretold;
	forecasts->log_likelihood += times * one.log_likelihood;
}

RsForecasts
rs_sites_forecasts(const RsSites *sites, RsJudgeModel model, double dissent)
{
	RsForecasts forecasts = {0};

	model.flip = rs_either_flip(model.flip, dissent);
	count_silent(&forecasts, rs_silent_upsets(sites), model.flip, dissent);
	count_silent(&forecasts, rs_silent_votes(sites) - rs_silent_upsets(sites), 1 - model.flip,
	             dissent);
	for (size_t i = 0; i < sites->awake; i++)
	{
		PREFETCH_ITEMS_AHEAD(sites->beliefs, sites->votes, i, sites->awake);
		rs_count_forecast(&forecasts, forecast(sites, &sites->votes[i], model), 1 - dissent,
		                  dissent);
		rs_tick(sites->host, 2);
	}
	for (size_t i = 0; i < sites->weighted_count; i++)
	{
		const RsWeightedSite *pair = &sites->weighted[i];

		rs_count_forecast(&forecasts, forecast(sites, &pair->site, model), pair->wins[0],
		                  pair->wins[1]);
		rs_tick(sites->host, 2);
	}
	return forecasts;
}

/* Each item's variance if the items that it met had the given variances. */
static void
spread_variances(const RsSites *sites, int32_t items, const double *given, double *variances)
{
	for (int32_t item = 0; item < items; item++)
		variances[item] = 1 + (sites->hints != NULL ? sites->hints[item].precision : 0);
	for (size_t i = 0; i < sites->awake + sites->weighted_count; i++)
	{
		const RsSite *site;
		double lead_precision;

		PREFETCH_ITEMS_AHEAD(sites->beliefs, sites->votes, i, sites->awake);
		PREFETCH_ITEMS_AHEAD(given, sites->votes, i, sites->awake);
		PREFETCH_ITEMS_AHEAD(variances, sites->votes, i, sites->awake);
		if (i < sites->awake)
		{
			/* Undoes the widening that the loser's cavity put on the winner's message. */
			site = &sites->votes[i];
			lead_precision =
			    site->precision[0] /
			    RS_MAX(1 - site->precision[0] * rs_cavity(sites, site, 1).variance, 0.02);
		}
		else
		{
			site = &sites->weighted[i - sites->awake].site;
			lead_precision = sites->weighted[i - sites->awake].lead_precision;
		}
		for (int side = 0; side < 2; side++)
			variances[site->item[side]] +=
			    lead_precision / (1 + lead_precision * given[site->item[1 - side]]);
		rs_tick(sites->host, 2);
	}
	for (int32_t item = 0; item < items; item++)
		variances[item] = 1 / variances[item];
}

double *
rs_sites_local_variances(const RsSites *sites, int32_t items)
{
	double *local = RS_NEW_ZEROED(sites->host, double, items);
	double *others_fixed = RS_NEW(sites->host, double, items);

	spread_variances(sites, items, local, others_fixed);
	spread_variances(sites, items, others_fixed, local);
	rs_release(sites->host, others_fixed);
	return local;
}
