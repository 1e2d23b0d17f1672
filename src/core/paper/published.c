/* Gives the published algorithms the comparison that they assume: any pair, yes or no, for good. */
#include "core/paper/published.h"

#include "core/base/random.h"
#include "core/paper/answer_cache.h"
#include "core/paper/derandomize.h"
#include "core/paper/published_memory.h"
#include "core/paper/published_rifflesort.h"

#include <setjmp.h>

typedef struct Run
{
	const RsJob *job;
	RsJudge *judge;
	void (*asked)(void *, int32_t, int32_t);
	void *asked_context;
	RsAnswerCache cache;

	int32_t *sequence;
	int32_t length;
	int32_t window;        /* of BasketSort alone */
	double shrinking_rate; /* of BasketSort; also how often a pair is looked at */

	double expected_pairs;
	double pairs_done;

	/* The algorithms have no way to fail, as in the paper, so a failure jumps out of them. */
	jmp_buf on_failure;
	RsOutcome outcome;
} Run;

/* For a < b. NULL if the pair is not stored. */
static const RsPair *
find_stored(RsPairs stored, int32_t a, int32_t b)
{
	size_t low = 0;
	size_t high = stored.count;

	while (low < high)
	{
		size_t middle = low + (high - low) / 2;
		const RsPair *pair = &stored.pairs[middle];

		if (pair->a == a && pair->b == b)
			return pair;
		if (pair->a < a || (pair->a == a && pair->b < b))
			low = middle + 1;
		else
			high = middle;
	}
	return NULL;
}

/* For a < b. The judge picks the side shown first by the top bit of the same hash. */
static bool
a_is_first(const Run *run, int32_t a, int32_t b, double lead_of_a)
{
	return lead_of_a == 0 ? rs_hash_pair(run->judge->seed, a, b) & 1 : lead_of_a > 0;
}

static void
advance(Run *run, double pairs)
{
	run->pairs_done += pairs;
	rs_report(run->job->host, RS_PHASE_ASKING, run->pairs_done / (run->expected_pairs + 1));
	rs_tick(run->job->host, 1);
}

/* For a < b. */
static bool
ask(Run *run, int32_t a, int32_t b)
{
	bool can_ask = run->judge->comparator.compare != NULL;
	double answer = can_ask ? rs_judge_ask(run->judge, a, b) : RS_STOP_ASKING;
	bool a_first;

	if (answer == RS_STOP_ASKING)
	{
		run->outcome = (RsOutcome){can_ask ? RS_CAP_REACHED : RS_PAIR_MISSING, a, b};
		longjmp(run->on_failure, 1);
	}
	if (answer != RS_NO_ANSWER && run->asked != NULL)
		run->asked(run->asked_context, a, b);
	a_first = a_is_first(run, a, b, answer == RS_NO_ANSWER ? 0 : answer - 0.5);
	rs_answer_cache_add(&run->cache, a, b, a_first);
	advance(run, 1);
	return a_first;
}

static bool
precedes(void *context, int32_t x, int32_t y)
{
	Run *run = context;
	int32_t a = RS_MIN(x, y);
	int32_t b = RS_MAX(x, y);
	const RsPair *stored;
	bool x_first;

	if (rs_answer_cache_find(&run->cache, x, y, &x_first))
		return x_first;
	stored = find_stored(run->job->stored, a, b);
	if (stored == NULL)
		return ask(run, a, b) == (x == a);
	/* Stored pairs are not cached, and each comes up about 1 / (1 - rho) times. */
	advance(run, 1 - run->shrinking_rate);
	return a_is_first(run, a, b, (double) stored->a_wins - stored->b_wins) == (x == a);
}

static void
run_rifflesort(Run *run)
{
	const RsJob *job = run->job;
	RsOracle oracle = {precedes, run};
	double p = rs_published_error_rate(job);

	if (job->method == RS_METHOD_DERANDOMIZED)
		rs_derandomized_rifflesort(job->host, oracle, run->sequence, run->length, p);
	else
		rs_published_rifflesort(job->host, oracle, run->sequence, run->length, p);
}

static void
run_basketsort(Run *run)
{
	rs_basketsort(run->job->host, (RsOracle){precedes, run}, run->sequence, run->length,
	              run->window, run->shrinking_rate);
}

/* `run` lives in the caller's frame, so the jump leaves its contents defined. */
static RsOutcome
attempt(Run *run, void (*algorithm)(Run *))
{
	rs_report(run->job->host, RS_PHASE_ASKING, 0);
	run->cache = rs_answer_cache_create(run->job->host, run->job->items);
	if (setjmp(run->on_failure) == 0)
		algorithm(run);
	rs_answer_cache_free(&run->cache);
	return run->outcome;
}

RsOutcome
rs_published_sort(const RsJob *job, RsJudge *judge, int32_t *sequence, int32_t length,
                  void (*asked)(void *, int32_t, int32_t), void *asked_context)
{
	double p = rs_published_error_rate(job);
	Run run = {
	    .job = job,
	    .judge = judge,
	    .asked = asked,
	    .asked_context = asked_context,
	    .length = length,
	    .shrinking_rate = rs_basketsort_shrinking_rate(p, p),
	    .expected_pairs = rs_published_sort_pairs(job),
	};

	run.sequence = sequence;
	return attempt(&run, run_rifflesort);
}

RsOutcome
rs_published_basketsort(const RsJob *job, int32_t *sequence, int32_t length,
                        int32_t max_dislocation, double min_error_rate)
{
	RsJob published = rs_as_published(job);
	RsJudge judge = rs_judge_for(&published);
	double p = rs_published_error_rate(job);
	Run run = {
	    .job = &published,
	    .judge = &judge,
	    .length = length,
	    .window = max_dislocation,
	    .shrinking_rate = rs_basketsort_shrinking_rate(p, min_error_rate < 0 ? p : min_error_rate),
	    .expected_pairs = rs_basketsort_pairs(length, max_dislocation),
	};

	run.sequence = sequence;
	attempt(&run, run_basketsort);
	rs_judge_release(&judge);
	return run.outcome;
}
