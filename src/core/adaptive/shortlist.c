/* Items come in random order, so those seen so far hold about their share of the top k. */
#include "core/adaptive/shortlist.h"

#include <math.h>

int32_t
rs_shortlist_size(const RsJob *job, int32_t seen, double blur)
{
	double expected = (double) job->top_k * seen / job->items;
	/* Room for luck in the draw, for misplaced items, and for a judge that confuses close ones. */
	double size = expected + 4 * sqrt(expected) + RS_SHORTLIST_TAIL + 8 + 1.5 * blur;

	return job->top_k == 0 ? seen : (int32_t) RS_MIN(size, seen);
}

bool
rs_shortlist_can_play(const RsStandings *standings, int32_t length, int32_t seen)
{
	return length >= RS_SHORTLIST_TAIL +
	                     (double) standings->job->top_k * seen / RS_MAX(standings->job->items, 1);
}
