/* The adaptive method's last stage, once every item is in the order. */
#ifndef RS_POLISH_H
#define RS_POLISH_H

#include "core/adaptive/standings.h"

/* The share of the asking that counts as done when polishing begins. */
#define RS_INSERTION_PROGRESS 0.8

/*
 * Asks until no question is worth its call, or the cap is spent. `risk` is the goal that the items
 * meet so far; `paid_for` marks those that stored judgments had placed.
 */
extern void rs_polish(RsStandings *standings, double risk, const bool *paid_for);

/* Rounds alone, which are all that a very small cap allows. */
extern void rs_ask_in_rounds(RsStandings *standings);

/* Rounds from start to end, for a judge that takes batches. */
extern void rs_ask_in_batches(RsStandings *standings);

#endif
