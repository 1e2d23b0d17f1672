/*
 * Checks the fit's order against each item's exact posterior over the gaps between the other items
 * (gap_posterior.c).
 *
 * Expectation propagation describes an item by one bell curve. But when a judge flips many answers,
 * the exact posterior can have several peaks, and the curve may settle on the wrong one. Such an
 * item is a "stray". In an order that is nearly settled, strays are moved. In one that is not,
 * intervals are widened to hold the tails that a bell curve leaves out.
 */
#include "core/model/outliers.h"

#include "core/base/portable_math.h"
#include "core/model/gap_posterior.h"

#include <math.h>

/* With fewer flips than this, the bell curve will do. */
#define MANY_FLIPS 0.12

/* Strays are moved only under this mean doubt, and only if the judge is about as sharp as that. */
#define MAX_DOUBT_TO_MOVE 6
#define MAX_BLUR_IN_DOUBTS 1.5
/* An item moves to its posterior's centre if that lies this many of its own doubts away. */
#define CLEAR_DISTANCE 3
/*
 * Between two peaks of about one height, the middle halves the worst case. So an item also moves to
 * its posterior's mean within the first distance, if that is over the second away, in mean doubts.
 */
#define PEAKS_REACH 30
#define PEAKS_SHIFT 2
/* The neighbours were ordered to suit the item's own peak, so its judgments count for this much. */
#define MOVING_TEMPER 0.5

/* Above this mean doubt the posteriors have long tails. */
#define SETTLED_DOUBT 3
#define TAIL_TEMPER 0.65
#define TAIL_SHARE 0.025

typedef struct Posteriors
{
	int32_t items;
	/* The item at position i has meetings[first[i], first[i + 1]), by position among the others. */
	size_t *first;
	RsMeeting *meetings;
	RsPosterior loaded;
} Posteriors;

static void
file_meeting(Posteriors *posteriors, int32_t own, int32_t other, RsVerdict verdict)
{
	posteriors->meetings[--posteriors->first[own]] = rs_meeting(other - (other > own), verdict);
}

/* Each judgment counts for only the share `temper` of one. */
static Posteriors
posteriors_in(RsHost *host, const RsPairView *view, const RsKeyed *order, double flip,
              double temper)
{
	Posteriors posteriors = {.items = view->items,
	                         .first = RS_NEW_ZEROED(host, size_t, view->items + 1),
	                         .loaded = rs_posterior_new(host, view->items)};
	int32_t *position = RS_NEW(host, int32_t, view->items);
	double odds = rs_exp(temper * rs_log(flip / (1 - flip)));
	RsPair pair;

	for (int32_t at = 0; at < view->items; at++)
		position[order[at].item] = at;
	for (size_t i = 0; i < view->pairs.count; i++)
		if (rs_view_pair(host, view, i, &pair))
		{
			posteriors.first[position[pair.a]]++;
			posteriors.first[position[pair.b]]++;
		}
	for (int32_t at = 0; at < view->items; at++)
		posteriors.first[at + 1] += posteriors.first[at];
	posteriors.meetings = RS_NEW(host, RsMeeting, posteriors.first[view->items]);
	for (size_t i = 0; i < view->pairs.count; i++)
		if (rs_view_pair(host, view, i, &pair))
		{
			file_meeting(&posteriors, position[pair.a], position[pair.b],
			             rs_verdict_for(pair.a_wins, pair.b_wins));
			file_meeting(&posteriors, position[pair.b], position[pair.a],
			             rs_verdict_for(pair.b_wins, pair.a_wins));
		}
	rs_release(host, position);
	rs_posterior_assume(&posteriors.loaded, odds / (1 + odds), view->items);
	return posteriors;
}

static void
release_posteriors(RsHost *host, Posteriors *posteriors)
{
	rs_release(host, posteriors->first);
	rs_release(host, posteriors->meetings);
	rs_posterior_release(&posteriors->loaded);
}

/* Loads and weighs the posterior of the item at `at`, and returns its median. */
static int32_t
load_position(Posteriors *posteriors, int32_t at)
{
	const size_t *first = posteriors->first + at;

	rs_posterior_load(&posteriors->loaded, posteriors->items - 1, posteriors->meetings + first[0],
	                  (int32_t) (first[1] - first[0]));
	return rs_posterior_weigh(&posteriors->loaded).median;
}

static double
mean_doubt_of(RsHost *host, const RsFit *fit, int32_t items)
{
	double sum = 0;

	for (int32_t item = 0; item < items; item++)
	{
		sum += rs_doubt_in_ranks(fit, item, items);
		rs_tick(host, 2);
	}
	return sum / RS_MAX(items, 1);
}

static double
better_place(Posteriors *posteriors, int32_t at, double mean_doubt, double blur)
{
	double doubt;
	double centre = rs_posterior_centre(&posteriors->loaded, load_position(posteriors, at), &doubt);

	if (fabs(centre - at) > CLEAR_DISTANCE * (doubt + blur + 1))
		return centre;
	centre = rs_posterior_mean_near(&posteriors->loaded, at, PEAKS_REACH * mean_doubt);
	return fabs(centre - at) > PEAKS_SHIFT * mean_doubt ? centre : at;
}

void
rs_recall_strays(RsHost *host, const RsPairView *view, const RsFit *fit, RsKeyed *order)
{
	double mean_doubt = mean_doubt_of(host, fit, view->items);
	double blur = fit->model.noise * rs_ranks_per_score(view->items);
	Posteriors posteriors;

	if (fit->model.flip < MANY_FLIPS || mean_doubt >= MAX_DOUBT_TO_MOVE ||
	    blur >= MAX_BLUR_IN_DOUBTS * mean_doubt)
		return;
	posteriors = posteriors_in(host, view, order, fit->model.flip, MOVING_TEMPER);
	for (int32_t at = 0; at < view->items; at++)
	{
		double place = better_place(&posteriors, at, mean_doubt, blur);
		int32_t neighbour = order[(int32_t) RS_CLAMP(place + 0.5, 0, view->items - 1)].item;

		order[at].key = -fit->beliefs[neighbour].mean;
	}
	release_posteriors(host, &posteriors);
	rs_sort_keyed(host, order, view->items);
}

void
rs_cover_tails(RsHost *host, const RsPairView *view, const RsFit *fit, const RsKeyed *order,
               RsRankedItem *rows)
{
	Posteriors posteriors;

	if (fit->model.flip < MANY_FLIPS || mean_doubt_of(host, fit, view->items) < SETTLED_DOUBT)
		return;
	posteriors = posteriors_in(host, view, order, fit->model.flip, TAIL_TEMPER);
	for (int32_t at = 0; at < view->items; at++)
	{
		load_position(&posteriors, at);
		rows[at].low = RS_MIN(rows[at].low, rs_posterior_quantile(&posteriors.loaded, TAIL_SHARE));
		rows[at].high =
		    RS_MAX(rows[at].high, rs_posterior_quantile(&posteriors.loaded, 1 - TAIL_SHARE));
	}
	release_posteriors(host, &posteriors);
}
