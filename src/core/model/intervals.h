/* From beliefs about scores to 95% intervals for ranks. */
#ifndef RS_INTERVALS_H
#define RS_INTERVALS_H

#include "core/judgments/ranked_item.h"
#include "core/model/fit.h"

/* Sets `low` and `high` of rows[0, count), given a belief for each row. */
extern void rs_set_intervals(RsHost *host, const RsBelief *beliefs, double flip, RsRankedItem *rows,
                             int32_t count);

#endif
