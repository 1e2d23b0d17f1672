/* The judgments among some of a job's items, under new numbers, without a copy. */
#ifndef RS_PAIR_VIEW_H
#define RS_PAIR_VIEW_H

#include "core/judgments/job.h"

#include <math.h>

#define RS_LEFT_OUT (-1)

typedef struct RsPairView
{
	RsPairs pairs;            /* in any order, and with either item as `a` */
	const int32_t *number_of; /* by item: 0 to items - 1, or RS_LEFT_OUT */
	int32_t items;
} RsPairView;

/* For prefetching: the number of a later pair's `b`, or some other. Its `a` is usually at hand. */
static inline int32_t
rs_view_ahead(const RsPairView *view, size_t index)
{
	size_t later = rs_ahead(index, RS_PAIRS_AHEAD, view->pairs.count);

	return RS_MAX(view->number_of[view->pairs.pairs[later].b], 0);
}

/* False for a pair that has no answer, or an item that is left out. */
static inline bool
rs_view_pair(RsHost *host, const RsPairView *view, size_t index, RsPair *pair)
{
	size_t later = rs_ahead(index, 2 * RS_PAIRS_AHEAD, view->pairs.count);

	RS_PREFETCH(&view->number_of[view->pairs.pairs[later].b]);
	*pair = view->pairs.pairs[index];
	pair->a = view->number_of[pair->a];
	pair->b = view->number_of[pair->b];
	rs_tick(host, 1);
	return pair->a != RS_LEFT_OUT && pair->b != RS_LEFT_OUT && pair->a_wins + pair->b_wins > 0;
}

static inline bool
rs_is_plain_vote(RsPair pair)
{
	return pair.a_wins + pair.b_wins == 1 && pair.a_wins * pair.b_wins == 0;
}

/*
 * Whether some of a pair's votes went against others. One answer may be a probability, and so may
 * one question that was asked both ways round.
 */
static inline bool
rs_is_split(RsPair pair)
{
	const float rounding = 1e-6F;
	float votes = pair.a_wins + pair.b_wins;

	return pair.a_wins > 0 && pair.b_wins > 0 && fabsf(votes - 1) > rounding &&
	       fabsf(votes - 2) > rounding;
}

#endif
