/*
 * What the core borrows from its caller: memory, and a chance to interrupt.
 *
 * Any callback may jump out and never return, so the host must be able to free everything that it
 * handed out without the core's help.
 */
#ifndef RS_HOST_H
#define RS_HOST_H

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum RsPhase
{
	RS_PHASE_ASKING,
	RS_PHASE_FITTING
} RsPhase;

typedef struct RsHost
{
	/* As realloc(), but never returns NULL. `bytes` is never 0 and may pass 1 GB. */
	void *(*resize)(void *context, void *block, size_t bytes);
	void (*release)(void *context, void *block);
	/* Called every few milliseconds of work at least. May read `phase` and `share_done`. */
	void (*poll)(void *context);
	/* May refuse the job, which now needs so many bytes more than it holds. Can be NULL. */
	void (*admit)(void *context, double bytes);
	void *context;

	/* Written by the core. */
	RsPhase phase;
	double share_done; /* of this phase, from 0 to 1 */
	uint32_t steps_since_poll;
	bool fit_gave_up; /* a result rests on a fit that had not converged */
} RsHost;

/* Room for `count` elements. A size that overflows reaches the host as SIZE_MAX. */
extern void *rs_resize(RsHost *host, void *block, size_t count, size_t size);
extern void *rs_allocate_zeroed(RsHost *host, size_t count, size_t size);
/* Accepts NULL. */
extern void rs_release(RsHost *host, void *block);

#define RS_NEW(host, type, count) ((type *) rs_resize(host, NULL, count, sizeof(type)))
#define RS_NEW_ZEROED(host, type, count) ((type *) rs_allocate_zeroed(host, count, sizeof(type)))
#define RS_RESIZE(host, block, type, count) ((type *) rs_resize(host, block, count, sizeof(type)))

/* States what must hold. Only the tests of the core check it: a server must not stop over it. */
#ifdef RS_CHECK_ASSERTIONS
#define RS_ASSERT(condition) assert(condition)
#else
#define RS_ASSERT(condition) ((void) (0 && (condition)))
#endif

#define RS_MIN(a, b) ((a) < (b) ? (a) : (b))
#define RS_MAX(a, b) ((a) > (b) ? (a) : (b))
#define RS_CLAMP(x, low, high) RS_MIN(RS_MAX(x, low), high)

/* A loop over pairs or votes warms the cache for the one that is this far ahead. */
#define RS_PAIRS_AHEAD 16

/* The index `distance` past `at`, or else the last of `count`. */
static inline size_t
rs_ahead(size_t at, size_t distance, size_t count)
{
	return RS_MIN(at + distance, count - 1);
}

#ifdef __GNUC__
#define RS_PREFETCH(address) __builtin_prefetch(address)
#else
#define RS_PREFETCH(address) ((void) (address))
#endif

/* A step is at most a cache miss or so, which puts polls about a millisecond apart. */
#define RS_STEPS_PER_POLL 16384

/* Belongs in every long loop. */
static inline void
rs_tick(RsHost *host, size_t steps)
{
	if (steps < RS_STEPS_PER_POLL - host->steps_since_poll)
	{
		host->steps_since_poll += (uint32_t) steps;
		return;
	}
	host->steps_since_poll = 0;
	host->poll(host->context);
}

static inline void
rs_report(RsHost *host, RsPhase phase, double share_done)
{
	host->phase = phase;
	host->share_done = RS_CLAMP(share_done, 0, 1);
}

#endif
