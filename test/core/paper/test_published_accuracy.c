/* What the published methods reach, and what they pay for it in calls and memory. */
#include "harness.h"

#include "core/paper/lower_bounds.h"
#include "core/paper/published.h"
#include "core/paper/published_memory.h"

#include <math.h>

typedef enum InputOrder
{
	SHUFFLED,
	ASCENDING,
	DESCENDING
} InputOrder;

static const char *const order_names[] = {"shuffled", "ascending", "descending"};

typedef struct Trial
{
	RsMethod method;
	int32_t items;
	double error_rate;
	double stated_error_rate;
	InputOrder order;
	int64_t cap;    /* 0: none */
	int32_t window; /* not 0: BasketSort alone, on an input that is dislocated by less */
} Trial;

typedef struct Result
{
	double calls_per_item;
	Dislocation dislocation; /* not set after a failure */
	RsFailure failure;
	double foretold_per_peak;
	double share_done;
	double polls_per_call;
} Result;

static const char *
name_of(Trial trial)
{
	if (trial.window > 0)
		return "basketsort";
	return trial.method == RS_METHOD_PAPER ? "paper" : "derandomized";
}

static void
arrange(Trial trial, const SimulatedJudge *judge, int32_t *sequence)
{
	for (int32_t item = 0; item < trial.items; item++)
	{
		int32_t rank = judge->true_rank[item];
		int32_t places[] = {item, rank, trial.items - 1 - rank};

		sequence[places[trial.order]] = item;
	}
}

static Result
run(Trial trial, uint64_t seed)
{
	TestHost inputs;
	TestHost measured;
	SimulatedJudge judge;
	int32_t *sequence;
	RsJob job;
	RsJudge gate;
	Result result = {0};

	test_host_init(&inputs);
	test_host_init(&measured);
	judge = simulated_judge(&inputs.host, trial.items, trial.error_rate, 0, seed);
	sequence = RS_NEW(&inputs.host, int32_t, trial.items);
	arrange(trial, &judge, sequence);
	job = simulated_job(&inputs.host, &judge);
	job.method = trial.method;
	job.error_rate = trial.stated_error_rate;
	job.max_comparisons = trial.cap > 0 ? trial.cap : RS_DEFAULT_CAP;
	gate = rs_judge_for(&job);
	job.host = &measured.host;
	if (trial.window > 0)
	{
		result.failure =
		    rs_published_basketsort(&job, sequence, trial.items, trial.window, -1).failure;
		result.foretold_per_peak = rs_published_basketsort_memory(&job, trial.window);
	}
	else
	{
		result.failure = rs_published_sort(&job, &gate, sequence, trial.items, NULL, NULL).failure;
		result.foretold_per_peak = rs_published_sort_memory(&job);
	}
	result.foretold_per_peak /= (double) measured.peak_bytes;
	result.calls_per_item = (double) judge.calls / RS_MAX(trial.items, 1);
	result.share_done = measured.host.share_done;
	result.polls_per_call = (double) measured.polls / (double) (judge.calls + 1);
	if (result.failure == RS_SUCCEEDED)
		result.dislocation = dislocation_of(&judge, sequence);
	test_host_free(&inputs);
	test_host_free(&measured);
	return result;
}

static bool
memory_foretold(Result result)
{
	return fabs(result.foretold_per_peak - 1) <= 0.25;
}

/* Every run must meet the limits, not only their average. Returns the mean calls per item. */
static double
check_accuracy(Trial trial, int seeds, double max_calls, double max_mean, int32_t max_max)
{
	double calls = 0;
	double mean = 0;
	double max = 0;
	bool within = true;

	for (int seed = 1; seed <= seeds; seed++)
	{
		Result result = run(trial, (uint64_t) seed);

		within &= result.failure == RS_SUCCEEDED && result.calls_per_item <= max_calls &&
		          result.dislocation.mean <= max_mean && result.dislocation.max <= max_max &&
		          memory_foretold(result);
		calls += result.calls_per_item / seeds;
		mean += result.dislocation.mean / seeds;
		max += (double) result.dislocation.max / seeds;
	}
	check(within && mean > rs_min_mean_dislocation(trial.items, trial.error_rate) &&
	          max > rs_min_max_dislocation(trial.items, trial.error_rate),
	      "%s, %d %s items, p = %.3g, %d seeds: %.0f calls per item, mean %.2f, max %.1f",
	      name_of(trial), trial.items, order_names[trial.order], trial.error_rate, seeds, calls,
	      mean, max);
	return calls;
}

static Trial
trial_of(RsMethod method, int32_t items, double error_rate)
{
	return (Trial){
	    .method = method,
	    .items = items,
	    .error_rate = error_rate,
	    .stated_error_rate = error_rate == 0.1 ? RS_UNKNOWN_ERROR_RATE : error_rate,
	};
}

static void
test_paper(void)
{
	double small = check_accuracy(trial_of(RS_METHOD_PAPER, 10000, 0.1), 3, 450, 1.2, 20);
	double large = check_accuracy(trial_of(RS_METHOD_PAPER, 100000, 0.1), 1, 675, 1.2, 25);

	check(large <= 1.5 * small, "ten times the items take %.2f times the calls per item",
	      large / small);
	check_accuracy(trial_of(RS_METHOD_PAPER, 1000, 0.1), 10, 224, 1.2, 20);
	check_accuracy(trial_of(RS_METHOD_PAPER, 10000, 0.2), 2, 600, 2.6, 50);
	check_accuracy(trial_of(RS_METHOD_PAPER, 2000, 0.249), 2, 600, 4.2, 70);
}

static void
test_derandomized(void)
{
	Trial trial = trial_of(RS_METHOD_DERANDOMIZED, 3000, 0.1);

	for (int order = SHUFFLED; order <= DESCENDING; order++)
	{
		trial.order = (InputOrder) order;
		check_accuracy(trial, 3, 450, 1.5, 30);
	}
	check_accuracy(trial_of(RS_METHOD_DERANDOMIZED, 10000, 0.1), 2, 450, 1.5, 30);
}

/* Each size meets one stated rate and one input order, in turn. */
static void
test_exact_order(RsMethod method)
{
	static const double stated[] = {RS_UNKNOWN_ERROR_RATE, 0, 0.04, 0.2, 0.2499};
	Trial trial = {.method = method};
	int inexact = 0;
	int misjudged = 0;

	for (trial.items = 0; trial.items <= 1500; trial.items += trial.items < 400 ? 1 : 71)
	{
		Result result;

		trial.stated_error_rate = stated[trial.items % 5];
		/* The other method is handed its input shuffled. */
		trial.order = method == RS_METHOD_DERANDOMIZED ? (InputOrder) (trial.items % 3) : SHUFFLED;
		result = run(trial, (uint64_t) trial.items);
		inexact += result.failure != RS_SUCCEEDED || result.dislocation.max > 0;
		misjudged += trial.items >= 20 && !memory_foretold(result);
	}
	check(inexact == 0, "%s: no errors give the exact order for every n to 400, and some to 1,500",
	      name_of(trial));
	check(misjudged == 0, "and the memory is foretold within 25%% (%d are not)", misjudged);
}

static void
test_memory_under_caps(Trial trial)
{
	double lowest = 1;
	double highest = 1;
	RsFailure failure = RS_CAP_REACHED;

	for (trial.cap = 1; failure == RS_CAP_REACHED; trial.cap *= 4)
	{
		Result result = run(trial, 1);

		lowest = fmin(lowest, result.foretold_per_peak);
		highest = fmax(highest, result.foretold_per_peak);
		failure = result.failure;
	}
	check(lowest >= 0.75 && highest <= 1.25,
	      "%s: whatever the cap, the forecast is %.2f to %.2f of the peak memory", name_of(trial),
	      lowest, highest);
}

static void
test_progress(Trial trial)
{
	Result whole = run(trial, 1);
	Result half;

	trial.cap = (int64_t) (whole.calls_per_item * trial.items / 2);
	half = run(trial, 1);
	check(fabs(half.share_done - 0.5) < 0.1 && whole.share_done > 0.9 &&
	          whole.polls_per_call * RS_STEPS_PER_POLL > 1,
	      "%s polls, and reports %.2f done half way and %.2f at the end", name_of(trial),
	      half.share_done, whole.share_done);
}

static void
lie_at_first(void *context, RsQuestion *questions, int32_t count)
{
	simulated_compare(context, questions, count);
	if (((SimulatedJudge *) context)->calls == 1)
		questions->chance = 1 - questions->chance;
}

/* The first answer is between F and F'. Only as a random bit can it change what else is asked. */
static void
test_bits_come_from_judge(void)
{
	TestHost test;
	int64_t calls[2];

	test_host_init(&test);
	for (int lies = 0; lies < 2; lies++)
	{
		SimulatedJudge judge = simulated_judge(&test.host, 1000, 0, 0, 1);
		RsJob job = simulated_job(&test.host, &judge);
		int32_t *sequence = RS_NEW(&test.host, int32_t, judge.items);
		RsJudge gate;

		job.method = RS_METHOD_DERANDOMIZED;
		job.comparator.compare = lies ? lie_at_first : simulated_compare;
		gate = rs_judge_for(&job);
		arrange(trial_of(job.method, judge.items, 0), &judge, sequence);
		rs_published_sort(&job, &gate, sequence, judge.items, NULL, NULL);
		calls[lies] = judge.calls;
	}
	check(calls[0] != calls[1], "derandomized: one other answer gives another partition");
	test_host_free(&test);
}

int
main(void)
{
	Trial repair = trial_of(RS_METHOD_ADAPTIVE, 3000, 0.1);

	test_paper();
	test_derandomized();
	test_bits_come_from_judge();
	test_progress(trial_of(RS_METHOD_PAPER, 1000, 0.1));
	test_progress(trial_of(RS_METHOD_DERANDOMIZED, 1000, 0.1));
	test_exact_order(RS_METHOD_PAPER);
	test_exact_order(RS_METHOD_DERANDOMIZED);
	test_memory_under_caps(trial_of(RS_METHOD_PAPER, 3000, 0.1));
	test_memory_under_caps(trial_of(RS_METHOD_DERANDOMIZED, 3000, 0.1));
	repair.order = ASCENDING;
	for (repair.window = 1; repair.window <= 64; repair.window *= 8)
		test_memory_under_caps(repair);
	return finish_checks();
}
