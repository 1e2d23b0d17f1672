/* Asking by RiffleSort, with searches that stop when they know enough. */
#ifndef RS_INSERTION_H
#define RS_INSERTION_H

#include "core/judgments/judge.h"
#include "core/standings/standings.h"

/*
 * Asks until the order is settled or the cap is spent. Returns false, having asked nothing, if the
 * cap is too small for searches.
 */
extern bool rs_ask_by_insertion(RsStandings *standings, RsJudge *judge);

#endif
