/* What rifflesort_collect tells its caller at the end: what was bought, and why it stopped. */
#ifndef COLLECT_CLOSING_NOTICE_H
#define COLLECT_CLOSING_NOTICE_H

#include "collect/collection.h"
#include "core/ranking.h"

/* `last` is the call's last sort, or NULL if its turn never came. */
extern void send_closing_notice(const Collection *collection, const RsRanking *last);

#endif
