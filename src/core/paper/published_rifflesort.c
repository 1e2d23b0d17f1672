/* RiffleSort as published, section 3 of the paper, with constants that a real table can afford. */
#include "core/paper/published_rifflesort.h"

#include "core/base/portable_math.h"
#include "core/paper/rifflesort.h"

#include <math.h>

/*
 * The window is this many times ln n / (1 - 2p). Little more than half of it still sorts 10,000
 * items at p = 0.1 and 0.2, so the rest is margin for rare searches that end a group off and for a
 * misjudged p.
 */
#define WINDOW_PER_LOG 1.6
/* Where ln n is small, chance can crowd one group with several times its share of a batch. */
#define MIN_WINDOW 16

typedef struct Steps
{
	RsHost *host;
	RsOracle oracle;
	RsSearchConstants search;
	int32_t window;
	double shrinking_rate;
} Steps;

static bool
element_precedes_item(void *context, int64_t position)
{
	const RsPlacing *placing = context;

	return placing->oracle.precedes(placing->oracle.context, placing->elements[position],
	                                placing->item);
}

RsVirtualSequence
rs_virtual_sequence_of(RsPlacing *placing, int32_t length)
{
	return (RsVirtualSequence){length, element_precedes_item, placing};
}

int32_t
rs_repair_window(int32_t count, double error_rate)
{
	double window = WINDOW_PER_LOG * rs_log(RS_MAX(count, 1)) / (1 - 2 * error_rate);

	return RS_MAX((int32_t) ceil(window), MIN_WINDOW);
}

/* The majorities absorb the little that a repair leaves out of place, so d can be 0. */
RsSearchConstants
rs_batch_search_constants(int32_t count, double error_rate)
{
	return rs_workable_search_constants(count, error_rate, 0);
}

static double
search(void *context, const int32_t *sequence, int32_t length, int32_t item)
{
	const Steps *steps = context;
	RsPlacing placing = {steps->oracle, sequence, item};
	RsSearchResult found =
	    rs_noisy_search(steps->host, rs_virtual_sequence_of(&placing, length), steps->search);

	return (double) found.gap;
}

static int32_t
repair(void *context, int32_t *sequence, int32_t length)
{
	const Steps *steps = context;

	rs_basketsort(steps->host, steps->oracle, sequence, length, steps->window,
	              steps->shrinking_rate);
	return length;
}

void
rs_published_rifflesort(RsHost *host, RsOracle oracle, int32_t *sequence, int32_t count,
                        double error_rate)
{
	int32_t first_batch = rs_first_batch_size(count);
	Steps steps = {
	    .host = host,
	    .oracle = oracle,
	    .search = rs_batch_search_constants(count, error_rate),
	    .window = rs_repair_window(count, error_rate),
	    .shrinking_rate = rs_basketsort_shrinking_rate(error_rate, error_rate),
	};

	rs_basketsort(host, oracle, sequence, first_batch, first_batch, steps.shrinking_rate);
	rs_rifflesort(host, (RsRiffleSteps){search, repair, &steps}, sequence, first_batch, first_batch,
	              count);
}
