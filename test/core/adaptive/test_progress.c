/* The share of the work that the host is told is done, against the share of the calls made. */
#include "trial.h"

#include <math.h>

#define ITEMS 1000
#define MOST_CALLS 60000

static double reported[MOST_CALLS];

static double
note_progress(const Trial *trial, int32_t first, int32_t second)
{
	reported[trial->log.count % MOST_CALLS] = trial->memory.host.share_done;
	return simulated_precedes(&trial->judge, first, second);
}

typedef struct Job
{
	double error_rate;
	double blur;
	int32_t top_k;
	int32_t batch_size;
} Job;

typedef struct Findings
{
	double error;      /* between the share reported and the share of the calls made */
	double least_gain; /* in any fifth of the calls */
	int falls;
} Findings;

static Findings
watch_progress(Job job, uint64_t seed)
{
	Trial trial;
	int64_t calls;
	Findings found = {.least_gain = 1};

	trial_begin(&trial, ITEMS, job.error_rate, job.blur, seed);
	trial.answer = note_progress;
	trial.job.top_k = job.top_k;
	trial_take_batches(&trial, job.batch_size);
	calls = rs_rank(&trial.job).counts.calls;
	for (int64_t call = 1; call < calls; call++)
	{
		found.error += fabs(reported[call] - (double) call / (double) calls) / (double) calls;
		found.falls += reported[call] < reported[call - 1];
		if (call >= calls / 5)
			found.least_gain =
			    RS_MIN(found.least_gain, reported[call] - reported[call - calls / 5]);
	}
	trial_end(&trial);
	return found;
}

/* Progress never falls. How well it is forecast is a matter of luck in one run, so that is
 * averaged. */
static void
test_progress(Job job, double limit)
{
	/* A search for the best few is quick, and varies most from run to run. */
	int seeds = job.top_k > 0 ? 24 : 2;
	Findings mean = {0};

	for (int seed = 1; seed <= seeds; seed++)
	{
		Findings found = watch_progress(job, seed);

		mean.error += found.error / seeds;
		mean.least_gain += found.least_gain / seeds;
		mean.falls += found.falls;
	}
	check(
	    mean.error <= limit && mean.least_gain >= 0.04 && mean.falls == 0,
	    "p = %g, blur %g, top_k %d, batches of %d: progress is %.0f points off (at most %.0f), and gains %.0f in its slowest fifth",
	    job.error_rate, job.blur, job.top_k, job.batch_size, 100 * mean.error, 100 * limit,
	    100 * mean.least_gain);
}

int
main(void)
{
	for (int32_t batch_size = 0; batch_size <= 64; batch_size += 64)
	{
		test_progress((Job){0, 0, 0, batch_size}, 0.1);
		test_progress((Job){0.1, 0, 0, batch_size}, 0.1);
		test_progress((Job){0.1, 0, 10, batch_size}, 0.2);
		/* Blur shows only once the order is nearly known, so the start looks too good. */
		test_progress((Job){0.02, 10, 0, batch_size}, 0.2);
		test_progress((Job){0.02, 50, 0, batch_size}, 0.2);
	}
	return finish_checks();
}
