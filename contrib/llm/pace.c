/*
 * Congestion control, as in TCP. The window grows by one with each prompt reply, which doubles it
 * in each round trip, and is halved when the server is overloaded.
 *
 * A server that answers one request at a time never says that it is overloaded. It queues the
 * others until they time out, and may still work on them afterwards. Its replies only get later, so
 * a late reply shrinks the window by one. And the window grows only as far as such a server could
 * work through it within the timeout.
 */
#include "postgres.h"

#include <math.h>

#include "pace.h"

/* A reply is late after this many times the fastest, which leaves room for long answers. */
#define LATE_FACTOR 6
/* The queue can double before a reply shows it, so this share of the timeout is late too. */
#define LATE_SHARE 0.25
/* Unless the server is that slow even without a queue. */
#define UNQUEUED_FACTOR 1.5
/* Working through a whole window may take this share of the timeout. */
#define QUEUE_SHARE 0.9
/* After the first reply, the window goes straight to this if that is safe. */
#define OPENING_WINDOW 8

void
pace_note_reply(Pace *pace, Timing timing, double timeout, int most)
{
	double seconds = timing.seconds;
	/* In that time the server has served this request, and all that were ahead of it. */
	double longest_queue = floor(QUEUE_SHARE * timeout / seconds) * timing.in_flight_when_sent;
	double safe = LATE_SHARE * timeout;
	double late;

	if (pace->fastest == 0)
		pace->window = Min(OPENING_WINDOW, safe / seconds);
	/* A request that ran alone shows what today's prompts take. */
	if (pace->fastest == 0 || seconds < pace->fastest || pace->window < 2)
		pace->fastest = seconds;
	late = Max(safe, Min(UNQUEUED_FACTOR * pace->fastest, 2 * safe));
	if (seconds > Min(late, LATE_FACTOR * pace->fastest))
		pace->window--;
	else if (2 * timing.in_flight_now >= (int) pace->window && pace->window < longest_queue)
		pace->window +=
		    pace->trouble_at > 0 && pace->window >= pace->trouble_at ? 1 / pace->window : 1;
	pace->window = Max(Min(pace->window, most), 1);
}

void
pace_note_overload(Pace *pace, double sent, double now)
{
	/* The requests that were in flight together tell of one overload. */
	if (sent < pace->last_cut)
		return;
	pace->last_cut = now;
	pace->trouble_at = pace->window = Max(pace->window / 2, 1);
}
