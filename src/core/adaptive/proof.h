/* The last questions for a judge that has not contradicted itself. */
#ifndef RS_PROOF_H
#define RS_PROOF_H

#include "core/standings/standings.h"

/*
 * Obeys the judgments, and finds pairs that must meet before no other order of the first `top_k`
 * items is possible, or of all if that is 0. At most one for each ordered item, and none once some
 * wins form a cycle.
 */
extern RsBatch rs_pairs_for_proof(RsStandings *standings, int32_t top_k);

#endif
