/* Keeps a few calls from spoiling an input order that was nearly right. */
#ifndef RS_HINT_DEFENCE_H
#define RS_HINT_DEFENCE_H

#include "core/base/keyed_sort.h"
#include "core/model/fit.h"

/* Replaces the fit's order by the hint's, unless the answers show well enough that it is better. */
extern void rs_defend_hint(const RsFitInput *input, const RsFit *fit, RsKeyed *order);

#endif
