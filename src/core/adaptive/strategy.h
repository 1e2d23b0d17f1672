/* The one place that chooses how the adaptive method asks. */
#ifndef RS_STRATEGY_H
#define RS_STRATEGY_H

#include "core/adaptive/rounds.h"
#include "core/judgments/judge.h"

/* Asks the job's comparator until the order is settled or the cap is spent. */
extern void rs_ask(RsStandings *standings, RsJudge *judge);

/* The whole job as one asker, which goes by rounds. */
extern RsRounds rs_rounds_for_job(RsStandings *standings, int32_t batch_size);

#endif
