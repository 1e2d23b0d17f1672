/* Picks a job up from its stored judgments, which are its only state. */
#ifndef RS_RESUME_H
#define RS_RESUME_H

#include "core/standings/standings.h"

/* Orders sequence[0, length) by a fresh fit, and lets go of the items that are out of the top k. */
extern void rs_take_stock(RsStandings *standings, int32_t length);

/* Marks the items that stored judgments have settled, if those finished an order. */
extern void rs_mark_paid_for(RsStandings *standings);

/*
 * Keeps the items that are placed in the order. Those that are still
 * to be inserted go to the end of the sequence, shuffled. Returns where they begin.
 */
extern int32_t rs_line_up_newcomers(RsStandings *standings);

#endif
