/*
 * Repeats and probabilities can be read two ways. Each vote may be fresh evidence, as from a crowd
 * or a season of matches. Or only a pair's majority may count: a judge that stays wrong when asked
 * again says nothing new the second time, and its confidence may mean little.
 */
#ifndef RS_VOTE_WEIGHTING_H
#define RS_VOTE_WEIGHTING_H

#include "core/model/fit.h"

/* Fits under the reading that foretells the judgments better. Ignores input.one_vote_per_pair. */
extern RsFit rs_fit_best_reading(RsFitInput input);

#endif
