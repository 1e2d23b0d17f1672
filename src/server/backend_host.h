/* The core's host inside a backend: a memory context, interrupts and progress notices. */
#ifndef BACKEND_HOST_H
#define BACKEND_HOST_H

#include "datatype/timestamp.h"

#include "core/base/host.h"

typedef struct BackendHost
{
	RsHost core;
	MemoryContext memory; /* holds this struct and all that the job allocates */
	MemoryContext caller_memory;
	Size bytes_elsewhere;   /* held for the job in another context */
	double peak_of_reading; /* in bytes */
	int64 calls;            /* comparator calls, counted by comparator_ask() */
	int64 earlier_calls;    /* those of them that the core's share_done leaves out */
	bool has_had_answer;    /* the comparator has returned a row, or answers are stored */
	int empty_batches;      /* that it has returned */
	bool keeps_answers;     /* those that come before an error or a cancel are stored */
	int32 rows_per_request; /* that a batch comparator last yielded in one go, or 0 */
	bool reading;           /* the core has not started yet */
	TimestampTz last_notice;
	TimestampTz began;
	TimestampTz first_call; /* 0 until one has begun */
	double most_seconds;    /* from `began` until asking stops; may be infinite */
} BackendHost;

/* Makes a context under the current one and switches to it. */
extern BackendHost *backend_host_begin(void);
/* Switches back and frees everything. */
extern void backend_host_end(BackendHost *host);

/* Checks for interrupts, and sends a progress notice if one is due. */
extern void backend_host_poll(BackendHost *host);

/*
 * Refuses the job if what the host holds now and `more_bytes` pass rifflesort.max_memory. To be
 * called once the input is read, before the core starts.
 */
extern void backend_host_admit(BackendHost *host, double more_bytes);
/* The same check, for a job that is under way. */
extern void backend_host_keep_to_limit(BackendHost *host, double more_bytes);

/*
 * To be called for each row of input, with how many there have been and are expected. Polls, and
 * stops a job whose input alone is far too large for rifflesort.max_memory.
 */
extern void backend_host_read_row(BackendHost *host, int64 rows, double expected_rows);

/*
 * For a loop over SQL values, whose functions may leak and may be slow. The first switches to a new
 * context and returns the old one; the second ends each turn, freeing and polling.
 */
extern MemoryContext scratch_begin(void);
extern void scratch_next(BackendHost *host);
extern void scratch_end(MemoryContext previous);

#endif
