/* The core's host inside a backend. */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "tcop/pquery.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "server/backend_host.h"
#include "server/settings.h"

/* Above this many kB an amount reads better in MB, and rounding up adds at most a tenth. */
#define LARGEST_AMOUNT_IN_KB 10240
/* Memory is checked every so many rows, and after each row that brings it to a new peak. */
#define ROWS_PER_CHECK 64
/* Input is read up to this size whatever the limit, so a refusal can name the whole need. */
#define INPUT_ALWAYS_READ (16.0 * 1024 * 1024)
/* Small blocks keep what the context holds close to what is in use. */
#define JOB_BLOCK_BYTES ((Size) 256 * 1024)

static void *
resize_block(void *context, void *block, size_t bytes)
{
	BackendHost *host = context;

	if (!AllocHugeSizeIsValid(bytes))
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		                errmsg("rifflesort cannot allocate %zu bytes", bytes),
		                errhint("Rank fewer items, or lower max_comparisons.")));
	if (block == NULL)
		return MemoryContextAllocHuge(host->memory, bytes);
	return repalloc_huge(block, bytes);
}

static void
release_block(void *context pg_attribute_unused(), void *block)
{
	pfree(block);
}

static void
poll_for_core(void *context)
{
	backend_host_poll(context);
}

static void
admit_for_core(void *context, double bytes)
{
	backend_host_keep_to_limit(context, bytes);
}

BackendHost *
backend_host_begin(void)
{
	MemoryContext memory =
	    AllocSetContextCreate(CurrentMemoryContext, "rifflesort job", ALLOCSET_DEFAULT_MINSIZE,
	                          (Size) ALLOCSET_DEFAULT_INITSIZE, JOB_BLOCK_BYTES);
	BackendHost *host = MemoryContextAlloc(memory, sizeof(BackendHost));

	/* A job needs a snapshot, and a domain check that runs after a COMMIT is called without one. */
	EnsurePortalSnapshotExists();
	*host = (BackendHost){
	    .core = {.resize = resize_block,
	             .release = release_block,
	             .poll = poll_for_core,
	             .admit = admit_for_core,
	             .context = host},
	    .memory = memory,
	    .caller_memory = MemoryContextSwitchTo(memory),
	    .reading = true,
	    .last_notice = GetCurrentTimestamp(),
	    .most_seconds = INFINITY,
	};
	host->began = host->last_notice;
	return host;
}

void
backend_host_end(BackendHost *host)
{
	if (host->core.fit_gave_up)
		ereport(WARNING, (errmsg("the fit did not converge"),
		                  errdetail("The scores and their intervals may be far off."),
		                  errhint("Look for extreme weights or covariates.")));
	MemoryContextSwitchTo(host->caller_memory);
	MemoryContextDelete(host->memory);
}

static double
seconds_between(TimestampTz earlier, TimestampTz later)
{
	return (double) (later - earlier) / USECS_PER_SEC;
}

/* The calls made, as a share of all that are expected. */
static double
share_asked(const BackendHost *host)
{
	double share = host->core.share_done;
	double recent = (double) (host->calls - host->earlier_calls);

	if (host->earlier_calls == 0)
		return share;
	return (double) host->calls /
	       ((double) host->earlier_calls + (share > 0 ? recent / share : recent));
}

/* A forecast is rough, so it is given in the largest unit that makes it 2 or more. */
static void
print_duration(char *buffer, size_t size, double seconds)
{
	if (seconds >= 2 * SECS_PER_HOUR)
		snprintf(buffer, size, ", about %.0f h left", seconds / SECS_PER_HOUR);
	else if (seconds >= 2 * SECS_PER_MINUTE)
		snprintf(buffer, size, ", about %.0f min left", seconds / SECS_PER_MINUTE);
	else
		snprintf(buffer, size, ", about %.0f s left", ceil(seconds));
}

static void
send_progress(const BackendHost *host, TimestampTz now)
{
	const char *activity = host->reading && host->calls == 0 ? "reading" : "fitting";
	double share = host->core.share_done;
	char time_left[64] = "";

	if (host->first_call != 0 && host->core.phase == RS_PHASE_ASKING)
	{
		double spent = seconds_between(host->first_call, now);
		double allowed = Max(host->most_seconds - seconds_between(host->began, now), 0);

		activity = "asking";
		share = share_asked(host);
		/*
		 * Less than half an interval of asking, as in one of many small groups, is too little to
		 * forecast from.
		 */
		if (share > 0 && share < 1 && 2000 * spent >= rifflesort_progress_interval_ms)
			print_duration(time_left, sizeof(time_left), Min(spent * (1 - share) / share, allowed));
	}
	ereport(NOTICE, (errmsg("rifflesort is %s: %lld comparator calls made, %d%% done%s", activity,
	                        (long long) host->calls, (int) (100 * share), time_left)));
}

void
backend_host_poll(BackendHost *host)
{
	TimestampTz now;

	CHECK_FOR_INTERRUPTS();
	if (rifflesort_progress_interval_ms == 0)
		return;
	now = GetCurrentTimestamp();
	if (now < TimestampTzPlusMilliseconds(host->last_notice, rifflesort_progress_interval_ms))
		return;
	host->last_notice = now;
	send_progress(host, now);
}

/* The amount is rounded up and written as SET takes it, so the user can make it the limit. */
static char *
amount_of(double bytes)
{
	double kilobytes = ceil(bytes / 1024);

	if (kilobytes <= LARGEST_AMOUNT_IN_KB)
		return psprintf("%.0fkB", kilobytes);
	return psprintf("%.0fMB", ceil(kilobytes / 1024));
}

static double
memory_limit(void)
{
	return 1024.0 * rifflesort_max_memory_kb;
}

static double
bytes_held(const BackendHost *host)
{
	return (double) (MemoryContextMemAllocated(host->memory, true) + host->bytes_elsewhere);
}

void
backend_host_keep_to_limit(BackendHost *host, double more_bytes)
{
	double bytes = Max(bytes_held(host) + more_bytes, host->peak_of_reading);

	if (bytes > memory_limit())
		ereport(
		    ERROR,
		    (errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
		     errmsg("this job could need %s of memory, but rifflesort.max_memory is %s",
		            amount_of(bytes), amount_of(memory_limit())),
		     errhint("Raise rifflesort.max_memory, lower max_comparisons, or rank fewer items.")));
}

void
backend_host_admit(BackendHost *host, double more_bytes)
{
	backend_host_keep_to_limit(host, more_bytes);
	host->reading = false;
	host->core.share_done = 0;
}

static void
limit_input(BackendHost *host)
{
	double bytes = bytes_held(host);

	host->peak_of_reading = Max(host->peak_of_reading, bytes);
	if (bytes > Max(memory_limit(), INPUT_ALWAYS_READ))
		ereport(ERROR,
		        (errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
		         errmsg("this job needs at least %s of memory, but rifflesort.max_memory is %s",
		                amount_of(bytes), amount_of(memory_limit())),
		         errdetail("The limit was passed before all of the input had been read."),
		         errhint("Raise rifflesort.max_memory, or rank fewer items.")));
}

void
backend_host_read_row(BackendHost *host, int64 rows, double expected_rows)
{
	if (rows % ROWS_PER_CHECK != 0 &&
	    (double) MemoryContextMemAllocated(host->memory, false) <= host->peak_of_reading)
		return;
	limit_input(host);
	if (expected_rows > 0)
		host->core.share_done = Min((double) rows / expected_rows, 0.99);
	backend_host_poll(host);
}

MemoryContext
scratch_begin(void)
{
	return MemoryContextSwitchTo(
	    AllocSetContextCreate(CurrentMemoryContext, "rifflesort scratch", ALLOCSET_SMALL_SIZES));
}

void
scratch_next(BackendHost *host)
{
	MemoryContextReset(CurrentMemoryContext);
	CHECK_FOR_INTERRUPTS();
	rs_tick(&host->core, 1);
}

void
scratch_end(MemoryContext previous)
{
	MemoryContextDelete(MemoryContextSwitchTo(previous));
}
