/* For top_k: only a shortlist is kept in order, and an item must earn its place on it. */
#ifndef RS_TOP_K_H
#define RS_TOP_K_H

#include "core/adaptive/shortlist.h"

/* An item stays in the race while the judgments leave it this much of its first chance. */
#define RS_MIN_SUPPORT 0.004

/*
 * Plays the item against the shortlist's tail until it is clearly behind or ahead. `allowance` is
 * the number of questions that an item may cost on average.
 */
extern bool rs_earns_place(RsStandings *standings, int32_t item, double allowance);

/* After a fit: lets go of the items that have no real chance of the top k. */
extern void rs_keep_contenders(RsStandings *standings);

#endif
