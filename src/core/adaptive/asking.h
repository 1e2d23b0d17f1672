/* Puts questions to the judge and files the answers in the standings. */
#ifndef RS_ASKING_H
#define RS_ASKING_H

#include "core/adaptive/standings.h"

/* Whether several pairs can be asked in one wait. */
extern bool rs_takes_batches(const RsStandings *standings);

/* Asks about a pair that has not met. False if nothing more may be asked. */
extern bool rs_ask_pair(RsStandings *standings, int32_t item, int32_t other, RsVerdict *verdict);

/*
 * Asks about distinct pairs that have not met, in as few batches as the judge allows, until the
 * cap. A pair that the judge passes over has still not met, until that has happened too often.
 */
extern void rs_ask_pairs(RsStandings *standings, const RsQuestion *questions, size_t count);

#endif
