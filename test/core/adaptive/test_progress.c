/* The share of the work that the host is told is done, against the share of the calls made. */
#include "trial.h"

#include <math.h>

#define MOST_CALLS 60000

static double reported[MOST_CALLS];

static double
note_progress(const Trial *trial, int32_t first, int32_t second)
{
	reported[trial->log.count % MOST_CALLS] = trial->memory.host.share_done;
	return simulated_precedes(&trial->judge, first, second);
}

static void
test_progress(double error_rate, double blur, int32_t top_k, int32_t batch_size, double limit)
{
	Trial trial;
	int64_t calls;
	double error = 0;
	double least_gain = 1; /* in any fifth of the calls */
	int falls = 0;

	trial_begin(&trial, 1000, error_rate, blur, 1);
	trial.answer = note_progress;
	trial.job.top_k = top_k;
	trial_take_batches(&trial, batch_size);
	calls = rs_rank(&trial.job).counts.calls;
	for (int64_t call = 1; call < calls; call++)
	{
		error += fabs(reported[call] - (double) call / (double) calls) / (double) calls;
		falls += reported[call] < reported[call - 1];
		if (call >= calls / 5)
			least_gain = RS_MIN(least_gain, reported[call] - reported[call - calls / 5]);
	}
	check(
	    error <= limit && least_gain >= 0.04 && falls == 0,
	    "p = %g, blur %g, top_k %d, batches of %d: progress is %.0f points off (at most %.0f), and gains %.0f in its slowest fifth",
	    error_rate, blur, top_k, batch_size, 100 * error, 100 * limit, 100 * least_gain);
	trial_end(&trial);
}

int
main(void)
{
	for (int32_t batch_size = 0; batch_size <= 64; batch_size += 64)
	{
		test_progress(0, 0, 0, batch_size, 0.1);
		test_progress(0.1, 0, 0, batch_size, 0.1);
		test_progress(0.1, 0, 10, batch_size, 0.2);
		/* Blur shows only once the order is nearly known, so the start looks too good. */
		test_progress(0.02, 10, 0, batch_size, 0.2);
		test_progress(0.02, 50, 0, batch_size, 0.2);
	}
	return finish_checks();
}
