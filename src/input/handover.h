/* When a cancel may end a batch whose rows are still coming, without losing a paid answer. */
#ifndef HANDOVER_H
#define HANDOVER_H

#include "server/backend_host.h"

typedef struct Handover
{
	BackendHost *host;
	TimestampTz last_row;
	TimestampTz replied_at; /* when the first row of the latest request came */
	int64 wait;             /* for that row, in microseconds */
	int32 rows;             /* of that request, so far */
	int32 requests_since_cancel;
} Handover;

/* Just before the comparator is called. */
extern Handover handover_begin(BackendHost *host);
/* After each row: whether interrupts may be served now. */
extern bool handover_may_stop(Handover *handover);
extern void handover_end(const Handover *handover);

#endif
