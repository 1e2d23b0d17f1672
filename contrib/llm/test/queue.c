/*
 * Usage: queue SECONDS TIMEOUT SLOTS
 *
 * Runs pace.c on a simulated clock, against a server that takes SECONDS for each request, works on
 * SLOTS of them at a time and queues the others. Prints how many requests would have timed out, and
 * the most in flight.
 */
#include "postgres.h"

#include "../pace.h"

/* postgres.h points it at a library that is not linked here. */
#undef printf

#define REQUESTS 1000
#define CONCURRENCY 64

typedef struct Request
{
	double sent;
	double done;
	int in_flight;
} Request;

int
main(int count, char **arguments)
{
	Pace pace = FIRST_PACE;
	Request requests[REQUESTS] = {0};
	double seconds;
	double timeout;
	long slots;
	double now = 0;
	int sent = 0;
	int timed_out = 0;
	int most = 0;

	if (count != 4)
		return 2;
	seconds = strtod(arguments[1], NULL);
	timeout = strtod(arguments[2], NULL);
	slots = strtol(arguments[3], NULL, 10);
	for (int answered = 0; answered < REQUESTS; answered++)
	{
		const Request *oldest = &requests[answered];

		for (; sent < REQUESTS && sent - answered < (int) pace.window; sent++)
		{
			double slot_is_free = sent < slots ? 0 : requests[sent - slots].done;

			requests[sent] = (Request){now, Max(now, slot_is_free) + seconds, sent - answered + 1};
		}
		now = oldest->done;
		timed_out += now - oldest->sent >= timeout;
		most = Max(most, sent - answered);
		pace_note_reply(&pace, (Timing){now - oldest->sent, oldest->in_flight, sent - answered},
		                timeout, CONCURRENCY);
	}
	printf("%d %d\n", timed_out, most);
	return 0;
}
