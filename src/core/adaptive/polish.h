/* The adaptive method's last stage, once every item is in the order. */
#ifndef RS_POLISH_H
#define RS_POLISH_H

#include "core/judgments/judge.h"
#include "core/standings/standings.h"

/*
 * Asks until no question is worth its call, or the cap is spent. `risk` is the goal that the items
 * meet so far.
 */
extern void rs_polish(RsStandings *standings, RsJudge *judge, double risk);

#endif
