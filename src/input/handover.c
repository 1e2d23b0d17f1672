/*
 * A comparator may make one request for several pairs, yield their rows, and then make the next.
 * Stopping among those rows would lose paid answers, and asking for one row too many would buy
 * another request. Only their timing tells the two apart: a row that took long began a request. So
 * a cancel waits until the request has yielded as many rows as the one before. In a job's very
 * first request that number is not known, and one more may be bought; its answers are kept too.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/timestamp.h"

#include "input/handover.h"

/* A request takes at least this long, and at least this part of what the one before took. */
#define LEAST_WAIT_MICROSECONDS 10000
#define LEAST_WAIT_DIVISOR 8
/* Rows that trickle in for longer than this are not being handed over, but worked out. */
#define HANDOVER_MS 200

Handover
handover_begin(BackendHost *host)
{
	return (Handover){.host = host, .last_row = GetCurrentTimestamp()};
}

bool
handover_may_stop(Handover *handover)
{
	BackendHost *host = handover->host;
	TimestampTz now = GetCurrentTimestamp();
	int64 wait = now - handover->last_row;

	if (handover->rows == 0 ||
	    wait > Max(LEAST_WAIT_MICROSECONDS, handover->wait / LEAST_WAIT_DIVISOR))
	{
		if (handover->rows > 0)
			host->rows_per_request = handover->rows;
		handover->rows = 0;
		handover->wait = wait;
		handover->replied_at = now;
		handover->requests_since_cancel += QueryCancelPending;
	}
	handover->last_row = now;
	handover->rows++;
	return !host->keeps_answers || ProcDiePending || handover->rows == host->rows_per_request ||
	       handover->requests_since_cancel > 2 ||
	       TimestampDifferenceExceeds(handover->replied_at, now, HANDOVER_MS);
}

/* A batch that came in one piece shows that a request can be that large. */
void
handover_end(const Handover *handover)
{
	handover->host->rows_per_request = Max(handover->host->rows_per_request, handover->rows);
}
