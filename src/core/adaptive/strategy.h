/* The one place that chooses how the adaptive method asks. */
#ifndef RS_STRATEGY_H
#define RS_STRATEGY_H

#include "core/adaptive/standings.h"

/* Asks the job's comparator until the order is settled or the cap is spent. */
extern void rs_ask(RsStandings *standings);

#endif
