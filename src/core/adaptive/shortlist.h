/* How many items a job with top_k keeps in order. */
#ifndef RS_SHORTLIST_H
#define RS_SHORTLIST_H

#include "core/adaptive/standings.h"

/* The last items of the shortlist, which newcomers play. They lie well behind the top k. */
#define RS_SHORTLIST_TAIL 24

/* How many of `seen` items, drawn at random, to keep. All of them without top_k. */
extern int32_t rs_shortlist_size(const RsJob *job, int32_t seen, double blur);

/* Whether a shortlist of this length has a tail behind its share of the top k. */
extern bool rs_shortlist_can_play(const RsStandings *standings, int32_t length, int32_t seen);

#endif
