/* How many requests to keep in flight. Times are in seconds. */
#ifndef LLM_PACE_H
#define LLM_PACE_H

typedef struct Pace
{
	double window;       /* the requests that may be in flight, from 1 */
	double trouble_at;   /* above this it grows slowly; 0 until there has been trouble */
	double fastest;      /* of the recent replies; 0 before the first */
	double last_cut;     /* when the window was last halved */
	double paused_until; /* no request may start before this */
} Pace;

#define FIRST_PACE ((Pace){.window = 1})

/* A request that was answered. Both counts of requests in flight include it. */
typedef struct Timing
{
	double seconds;
	int in_flight_when_sent;
	int in_flight_now;
} Timing;

extern void pace_note_reply(Pace *pace, Timing timing, double timeout, int most);
/* The server was too busy for a request that began at `sent`. */
extern void pace_note_overload(Pace *pace, double sent, double now);

#endif
