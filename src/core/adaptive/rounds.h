/* Asking in rounds: plan from the fit, ask, and fit again. */
#ifndef RS_ROUNDS_H
#define RS_ROUNDS_H

#include "core/adaptive/standings.h"

/*
 * Asks about the ordered items until no pair is worth its call, or the cap is spent. It starts from
 * the last fit, and each later one takes in the first `fitted` items of the sequence.
 */
extern void rs_ask_in_rounds(RsStandings *standings, int32_t fitted);

#endif
