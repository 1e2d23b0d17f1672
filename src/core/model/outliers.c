/*
 * Checks the fit's order against each item's exact posterior over the gaps between the other items
 * (gap_posterior.c).
 *
 * Expectation propagation describes an item by one bell curve. But when a judge flips answers, the
 * exact posterior can have several peaks, and the curve may settle on the wrong one or between
 * them. Such an item is a "stray". The items that are checked are the "suspects": normally those
 * with unusual doubt, and all of them when flips are so common that any may have a second, "rival"
 * peak. Strays are moved, and intervals are widened to hold the tails that a bell curve leaves out.
 */
#include "core/model/outliers.h"

#include "core/base/portable_math.h"
#include "core/model/gap_posterior.h"

#include <math.h>
#include <string.h>

/* An item is looked at if its doubt is this many times the mean. */
#define SUSPECT_DOUBT 2.5
/* It is moved if its posterior lies this many of its own doubts away. */
#define CLEAR_DISTANCE 3

/* Rival peaks matter from this error rate on, if the judge is sharp and the order nearly settled.
 */
#define MIN_FLIP_FOR_RIVALS 0.12
#define MAX_DOUBT_FOR_RIVALS 6
#define MAX_BLUR_IN_DOUBTS 1.5
/* An item moves to its posterior's mean within the first distance, if that is over the second away.
 * Both are in mean doubts. */
#define RIVAL_REACH 30
#define RIVAL_SHIFT 2
/* The neighbours were ordered to suit the item's own peak, so its judgments count for less. */
#define RIVAL_TEMPER 0.5

/* With a mean doubt above this, frequent flips give the posteriors long tails, which count. */
#define SETTLED_DOUBT 3
#define TAIL_TEMPER 0.65
#define TAIL_SHARE 0.025

/* The suspects' meetings, as positions among the other items. */
typedef struct Suspects
{
	int32_t *position; /* by item */
	bool *suspect;
	size_t *first;
	RsMeeting *meetings;
	double mean_doubt;
	bool rivals; /* every item is a suspect, for its rival peaks */
} Suspects;

/* Returns how many there are. */
static int32_t
find_suspects(RsHost *host, const RsFit *fit, int32_t items, Suspects *suspects)
{
	float *doubt = RS_NEW(host, float, items);
	int32_t count = 0;

	for (int32_t item = 0; item < items; item++)
	{
		doubt[item] = (float) rs_doubt_in_ranks(fit, item, items);
		suspects->mean_doubt += (double) doubt[item] / items;
		rs_tick(host, 2);
	}
	suspects->rivals =
	    fit->model.flip >= MIN_FLIP_FOR_RIVALS && suspects->mean_doubt < MAX_DOUBT_FOR_RIVALS &&
	    fit->model.noise * rs_ranks_per_score(items) < MAX_BLUR_IN_DOUBTS * suspects->mean_doubt;
	suspects->suspect = RS_NEW(host, bool, items);
	for (int32_t item = 0; item < items; item++)
	{
		suspects->suspect[item] =
		    suspects->rivals || doubt[item] > SUSPECT_DOUBT * suspects->mean_doubt;
		count += suspects->suspect[item];
	}
	rs_release(host, doubt);
	return count;
}

static void
file_meeting(Suspects *suspects, int32_t item, int32_t other, RsVerdict verdict)
{
	int32_t at = suspects->position[other];

	if (suspects->suspect[item])
		suspects->meetings[--suspects->first[item]] =
		    rs_meeting(at - (at > suspects->position[item]), verdict);
}

static void
gather_meetings(RsHost *host, const RsPairView *view, const RsKeyed *order, Suspects *suspects)
{
	RsPair pair;

	suspects->position = RS_NEW(host, int32_t, view->items);
	suspects->first = RS_NEW_ZEROED(host, size_t, view->items + 1);
	for (size_t i = 0; i < view->pairs.count; i++)
		if (rs_view_pair(host, view, i, &pair) &&
		    suspects->suspect[pair.a] + suspects->suspect[pair.b])
		{
			suspects->first[pair.a] += suspects->suspect[pair.a];
			suspects->first[pair.b] += suspects->suspect[pair.b];
		}
	for (int32_t at = 0; at < view->items; at++)
	{
		suspects->position[order[at].item] = at;
		suspects->first[at + 1] += suspects->first[at];
		rs_tick(host, 1);
	}
	suspects->meetings = RS_NEW(host, RsMeeting, suspects->first[view->items]);
	for (size_t i = 0; i < view->pairs.count; i++)
		if (rs_view_pair(host, view, i, &pair) &&
		    suspects->suspect[pair.a] + suspects->suspect[pair.b])
		{
			file_meeting(suspects, pair.a, pair.b, rs_verdict_for(pair.a_wins, pair.b_wins));
			file_meeting(suspects, pair.b, pair.a, rs_verdict_for(pair.b_wins, pair.a_wins));
		}
}

/* A posterior in which each judgment counts for only the share `temper` of one. */
static RsPosterior
tempered_posterior(RsHost *host, int32_t items, double flip, double temper)
{
	RsPosterior posterior = rs_posterior_new(host, items);
	double odds = flip / (1 - flip);

	if (temper < 1)
		odds = rs_exp(temper * rs_log(odds));
	rs_posterior_assume(&posterior, odds / (1 + odds), items);
	return posterior;
}

static void
load_item(RsPosterior *posterior, const Suspects *suspects, int32_t items, int32_t item)
{
	rs_posterior_load(posterior, items - 1, suspects->meetings + suspects->first[item],
	                  (int32_t) (suspects->first[item + 1] - suspects->first[item]));
}

/* Where the loaded posterior would have the item that stands at `at`. */
static double
better_place(RsPosterior *posterior, const Suspects *suspects, double blur, int32_t at)
{
	double doubt;
	double centre = rs_posterior_centre(posterior, rs_posterior_weigh(posterior).median, &doubt);

	if (fabs(centre - at) > CLEAR_DISTANCE * (doubt + blur + 1))
		return centre;
	if (!suspects->rivals)
		return at;
	centre = rs_posterior_mean_near(posterior, at, RIVAL_REACH * suspects->mean_doubt);
	return fabs(centre - at) > RIVAL_SHIFT * suspects->mean_doubt ? centre : at;
}

/* Gives an item that is to move the score of its new place, and a variance to suit. */
static void
move_suspects(RsHost *host, const Suspects *suspects, int32_t items, RsFit *fit, RsKeyed *order)
{
	RsPosterior posterior =
	    tempered_posterior(host, items, fit->model.flip, suspects->rivals ? RIVAL_TEMPER : 1);
	double blur = fit->model.noise * rs_ranks_per_score(items);

	for (int32_t item = 0; item < items; item++)
	{
		int32_t at = suspects->position[item];
		double place;
		int32_t neighbour;

		if (!suspects->suspect[item])
			continue;
		load_item(&posterior, suspects, items, item);
		place = better_place(&posterior, suspects, blur, at);
		neighbour = order[(int32_t) RS_CLAMP(place + 0.5, 0, items - 1)].item;
		order[at].key = -fit->beliefs[neighbour].mean;
		fit->local_variance[item] =
		    RS_MIN(fit->local_variance[item], 4 * fit->local_variance[neighbour]);
	}
	rs_posterior_release(&posterior);
	rs_sort_keyed(host, order, items);
}

static void
release_suspects(RsHost *host, Suspects *suspects)
{
	rs_release(host, suspects->position);
	rs_release(host, suspects->suspect);
	rs_release(host, suspects->first);
	rs_release(host, suspects->meetings);
}

void
rs_recall_strays(RsHost *host, const RsPairView *view, RsFit *fit, RsKeyed *order)
{
	Suspects suspects = {0};

	if (find_suspects(host, fit, view->items, &suspects) > 0)
	{
		gather_meetings(host, view, order, &suspects);
		move_suspects(host, &suspects, view->items, fit, order);
	}
	release_suspects(host, &suspects);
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

void
rs_cover_tails(RsHost *host, const RsPairView *view, const RsFit *fit, const RsKeyed *order,
               RsRankedItem *rows)
{
	Suspects all = {0};
	RsPosterior posterior;

	if (fit->model.flip < MIN_FLIP_FOR_RIVALS ||
	    mean_doubt_of(host, fit, view->items) < SETTLED_DOUBT)
		return;
	all.suspect = RS_NEW(host, bool, view->items);
	memset(all.suspect, true, view->items);
	gather_meetings(host, view, order, &all);
	posterior = tempered_posterior(host, view->items, fit->model.flip, TAIL_TEMPER);
	for (int32_t at = 0; at < view->items; at++)
	{
		load_item(&posterior, &all, view->items, order[at].item);
		rs_posterior_weigh(&posterior);
		rows[at].low = RS_MIN(rows[at].low, rs_posterior_quantile(&posterior, TAIL_SHARE));
		rows[at].high = RS_MAX(rows[at].high, rs_posterior_quantile(&posterior, 1 - TAIL_SHARE));
	}
	rs_posterior_release(&posterior);
	release_suspects(host, &all);
}
