/* Brings the standings up to date with their evidence. */
#ifndef RS_REFIT_H
#define RS_REFIT_H

#include "core/standings/standings.h"

/* Beliefs by position that fit the order and its doubts, if these are the best of `among` items. */
extern RsBelief *rs_beliefs_from_order(const RsStandings *standings, int32_t among);

typedef enum RsFitStart
{
	RS_FROM_NOTHING,
	RS_FROM_ORDER,
	RS_FROM_LAST_FIT
} RsFitStart;

/*
 * Fits the ordered items, reorders them by score, and takes a new look at the judge. No search may
 * run before the first fit.
 */
extern void rs_refit(RsStandings *standings, RsFitStart start);

#endif
