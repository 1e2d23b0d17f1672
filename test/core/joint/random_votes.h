/* Single Bradley-Terry votes among items of known strengths. */
#ifndef RANDOM_VOTES_H
#define RANDOM_VOTES_H

#include "model/leagues.h"

/*
 * Strengths are normal, and rise with the items' numbers. With a `window`, opponents are about that
 * share of the field apart, and else any. `true_rank` is not set.
 */
extern League random_votes(RsHost *host, RsRandom *random, int32_t items, int32_t votes_per_item,
                           double deviation, double window);

#endif
