/* Mends the order by searching for each item again. */
#ifndef RS_SWEEP_H
#define RS_SWEEP_H

#include "core/adaptive/search.h"

/* Searches for each ordered item among the rest, then moves them all. Returns how many calls. */
extern int64_t rs_sweep(RsStandings *standings, RsGoal goal);

#endif
