/* Foretells the pairs and the memory of the published algorithms by going through their stages. */
#include "core/paper/published_memory.h"

#include "core/base/keyed_sort.h"
#include "core/base/portable_math.h"
#include "core/judgments/judge.h"
#include "core/paper/answer_cache.h"
#include "core/paper/derandomize.h"
#include "core/paper/published_options.h"
#include "core/paper/published_rifflesort.h"
#include "core/paper/rifflesort.h"

/*
 * A step of each walk makes three majorities or so, which end after a little over (k + 1) / 2
 * comparisons each, and a few steps are undone.
 */
#define SEARCH_PAIRS_PER_LEVEL_AND_VOTE 4.5
/*
 * Where a group is wider than the window, items still travel in later rounds and meet new ones. By
 * measurement, this much excess costs as many pairs as a window that is wider by one.
 */
#define GROUP_EXCESS_PER_WINDOW 6

typedef struct Forecast
{
	int32_t items;
	double new_share;     /* of the pairs that come up, those that are not stored */
	double pairs_allowed; /* new ones */
	double pairs;
	double peak_bytes;
} Forecast;

static Forecast
start_forecast(const RsJob *job)
{
	double all_pairs = (double) job->items * (job->items - 1) / 2;
	RsJob published = rs_as_published(job);

	/* With no comparator, a job runs to its end only if all that it needs is stored. */
	return (Forecast){
	    .items = job->items,
	    .new_share = job->comparator.compare == NULL
	                     ? 0
	                     : 1 - (double) job->stored.count / RS_MAX(all_pairs, 1),
	    .pairs_allowed = (double) rs_cap_of(&published) / (job->both_orders ? 2 : 1),
	};
}

/* A stage that compares so many more pairs while it holds so many bytes beside the cache. */
static void
add_stage(Forecast *forecast, double pairs, double bytes)
{
	bool stopped = forecast->pairs * forecast->new_share > forecast->pairs_allowed;
	double cached;

	forecast->pairs += pairs;
	cached = RS_MIN(forecast->pairs * forecast->new_share, forecast->pairs_allowed);
	if (!stopped)
		forecast->peak_bytes =
		    RS_MAX(forecast->peak_bytes, rs_answer_cache_memory(forecast->items, cached) + bytes);
}

/* `known` of the elements have met their neighbours in an earlier BasketSort. */
static void
add_basketsort(Forecast *forecast, int32_t length, int32_t known, int32_t window)
{
	double known_share = (double) known / RS_MAX(length, 1);
	double bytes = rs_basketsort_memory(length, window);

	if (window < 1)
		return;
	add_stage(forecast, rs_basketsort_pairs(length, window) * (1 - known_share * known_share),
	          bytes);
	add_stage(forecast, 0, bytes + (double) length * sizeof(RsKeyed));
}

static void
add_rifflesort(Forecast *forecast, int32_t count, double error_rate)
{
	RsSearchConstants search = rs_batch_search_constants(count, error_rate);
	int32_t first_window = rs_repair_window(count, error_rate);
	int32_t window = first_window + (int32_t) RS_MAX(search.group_size - first_window, 0) /
	                                    GROUP_EXCESS_PER_WINDOW;
	int32_t sorted = rs_first_batch_size(count);

	add_basketsort(forecast, sorted, 0, sorted);
	while (sorted < count)
	{
		int32_t batch = RS_MIN(sorted, count - sorted);
		/* The last levels meet only elements that the repair would compare anyway. */
		double far_levels =
		    rs_log2(sorted * (sorted - 1.0) / 2 / rs_basketsort_pairs(sorted, window));

		add_stage(forecast,
		          SEARCH_PAIRS_PER_LEVEL_AND_VOTE * batch * (search.majority + 1) * far_levels,
		          (double) (sorted + batch) * sizeof(RsKeyed) + rs_noisy_search_memory(search));
		add_basketsort(forecast, sorted + batch, sorted, window);
		sorted += batch;
	}
}

static void
add_derandomized(Forecast *forecast, int32_t count, double error_rate)
{
	int32_t set_aside = rs_set_aside_size(count, error_rate);
	/* The input's copy, and RandomSubset's indexes and marks. */
	double partition_bytes = (double) count * (2 * sizeof(int32_t) + sizeof(bool));

	if (set_aside == 0)
	{
		add_basketsort(forecast, count, 0, count);
		return;
	}
	add_stage(forecast, (double) set_aside * (count - set_aside), partition_bytes);
	add_rifflesort(forecast, count - set_aside, error_rate);
	add_stage(forecast, (double) set_aside * (set_aside - 1) / 2, 0);
}

static Forecast
forecast_sort(const RsJob *job)
{
	Forecast forecast = start_forecast(job);

	if (job->method == RS_METHOD_DERANDOMIZED)
		add_derandomized(&forecast, job->items, rs_published_error_rate(job));
	else
		add_rifflesort(&forecast, job->items, rs_published_error_rate(job));
	return forecast;
}

double
rs_published_sort_pairs(const RsJob *job)
{
	return forecast_sort(job).pairs;
}

double
rs_published_sort_memory(const RsJob *job)
{
	return forecast_sort(job).peak_bytes;
}

double
rs_published_basketsort_memory(const RsJob *job, int32_t max_dislocation)
{
	Forecast forecast = start_forecast(job);
	double judge_bytes = (double) job->items * sizeof(int32_t);

	add_stage(&forecast, 0, 0);
	add_basketsort(&forecast, job->items, 0, max_dislocation);
	return forecast.peak_bytes + judge_bytes;
}
