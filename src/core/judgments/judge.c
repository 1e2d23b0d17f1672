/*
 * The driver. Each step has an asker propose a batch, puts it to the comparator, and hands the
 * answers back. Whatever depends on the kind of judge is settled here, so no asker needs to know.
 */
#include "core/judgments/judge.h"

#include "core/base/portable_math.h"
#include "core/base/random.h"
#include "core/judgments/lists.h"

#include <math.h>

/* Enough for the paper's judge up to p = 0.2, and a bound on the bill for any other. */
#define DEFAULT_CALLS_PER_BIT 5
#define DEFAULT_SHOWINGS_PER_BIT 2
/* A fair judge gives this many verdicts to one side once in 500 jobs of just that size. */
#define ONE_SIDED_VERDICTS 10
#define VERDICTS_PER_EXCEPTION 25
/* A judge that picks the same side this often in a row is not looking at the items. */
#define ONE_SIDED_TO_GIVE_UP 256
/* Calls to wait for a first answer. One who answers a fifth of all pairs fails once in 7,500. */
#define FIRST_PATIENCE 40
/* The same after earlier jobs have waited in vain: enough to notice that the judge was mended. */
#define RENEWED_PATIENCE 4
/* The same after an answer, when a long silence may be no more than a run of hard pairs. */
#define LATER_PATIENCE 512
/* Two answers that cancel out can miss a half by rounding. */
#define TIE_TOLERANCE 1e-9

double
rs_default_cap(int64_t items)
{
	return DEFAULT_CALLS_PER_BIT * (double) items * rs_ceil_log2((uint64_t) items);
}

int64_t
rs_lists_to_show(const RsJob *job, int64_t times, int64_t shown)
{
	int32_t size = RS_CLAMP(job->items, 1, job->comparator.list_size);

	return (RS_MAX(times * job->items - shown, 0) + size - 1) / size;
}

int64_t
rs_cap_of(const RsJob *job)
{
	if (job->comparator.compare == NULL)
		return 0;
	if (job->max_comparisons != RS_DEFAULT_CAP)
		return job->max_comparisons;
	if (job->method != RS_METHOD_ADAPTIVE)
		return INT64_MAX;
	if (job->comparator.list_size == 0)
		return (int64_t) rs_default_cap(job->items);
	/* A noisy judge's lists never settle an order, so only this makes a repeated job free. */
	return rs_lists_to_show(job, DEFAULT_SHOWINGS_PER_BIT * rs_ceil_log2(job->items),
	                        job->lists.showings);
}

static int64_t
first_patience(const RsJob *job)
{
	/* The published methods have no order to give unless they run to their end. */
	if (job->method != RS_METHOD_ADAPTIVE)
		return 0;
	for (size_t i = 0; i < job->stored.count; i++)
	{
		if (job->stored.pairs[i].a_wins + job->stored.pairs[i].b_wins > 0)
			return FIRST_PATIENCE;
		rs_tick(job->host, 1);
	}
	return RS_MAX(FIRST_PATIENCE - ((int64_t) job->stored.count << job->both_orders),
	              RENEWED_PATIENCE);
}

RsJudge
rs_judge_for(const RsJob *job)
{
	RsHost *host = job->host;
	int64_t cap = rs_cap_of(job);
	int64_t most = RS_MIN(job->comparator.batch_size, cap) >> job->both_orders;
	/* An aggregate has a job for each group, and few of them could fill a large batch. */
	int64_t all_pairs = job->items > 0 ? (int64_t) job->items * (job->items - 1) / 2 : most;
	int32_t room = (int32_t) RS_MAX(RS_MIN(most, all_pairs), 1);

	return (RsJudge){
	    .host = host,
	    .comparator = job->comparator,
	    .seed = job->method == RS_METHOD_DERANDOMIZED ? 0 : job->seed,
	    .both_orders = job->both_orders,
	    .cap = cap,
	    .patience = first_patience(job),
	    .answers = job->items > 0 ? RS_NEW_ZEROED(host, int32_t, job->items) : NULL,
	    .batch = rs_batch_of_lists(host, room, job->comparator.list_size),
	    .calls = rs_batch_new(host, job->both_orders ? 2 * room : 0),
	    .passed_by = rs_index_create(host),
	};
}

void
rs_judge_release(RsJudge *judge)
{
	rs_release(judge->host, judge->answers);
	rs_release(judge->host, judge->batch.questions);
	rs_release(judge->host, judge->calls.questions);
	rs_release(judge->host, judge->passed_by.slots);
}

int64_t
rs_judge_questions_left(const RsJudge *judge)
{
	int64_t calls = judge->stop == RS_NOT_STOPPED ? judge->cap - judge->counts.calls : 0;

	return calls >> judge->both_orders;
}

int32_t
rs_judge_batch_size(const RsJudge *judge)
{
	return judge->batch.room;
}

/* An empty batch for the next step, in the judge's own memory. */
static RsBatch
next_batch(RsJudge *judge)
{
	RsComparator comparator = judge->comparator;
	int64_t room = judge->batch.room;
	int64_t left;

	if (comparator.calls_allowed != NULL)
	{
		int64_t allowed = comparator.calls_allowed(comparator.context) >> judge->both_orders;

		if (allowed == 0)
			judge->cap = judge->counts.calls;
		room = RS_MIN(room, allowed);
	}
	/* No large batch is risked on a judge that has yet to answer. */
	if (judge->counts.answered == 0 && judge->patience > 0)
		room = RS_MIN(room, judge->patience >> judge->both_orders);
	left = rs_judge_questions_left(judge);
	return (RsBatch){.questions = judge->batch.questions,
	                 .room = (int32_t) RS_MIN(room, left),
	                 .left = left,
	                 .judge_is_useless = rs_judge_is_useless(judge)};
}

static void
count_call(RsJudge *judge, const RsQuestion *question)
{
	RsCallCounts *counts = &judge->counts;

	counts->calls++;
	if (question->chance < 0)
	{
		counts->passed_over += question->chance == RS_PASSED_OVER;
		counts->since_answer++;
		return;
	}
	counts->since_answer = 0;
	counts->answered++;
	counts->ties += question->chance == 0.5;
	for (int32_t at = 0; judge->answers != NULL && at < question->size; at++)
		judge->answers[question->items[at]]++;
}

static void
count_side(RsJudge *judge, double chance)
{
	judge->counts.for_shown[0] += chance > 0.5;
	judge->counts.for_shown[1] += chance >= 0 && chance < 0.5;
}

/* It takes two waits only where both orders of one pair do not fit in a batch. */
static void
call(RsJudge *judge, RsQuestion *questions, int32_t count)
{
	RsComparator comparator = judge->comparator;
	int64_t patience;

	/* The counts of a single question's items reach the cache while the judge works. */
	for (int side = 0; judge->answers != NULL && side < 2; side++)
		RS_PREFETCH(&judge->answers[questions->items[side]]);
	for (int32_t at = 0; at < count; at += comparator.batch_size)
		comparator.compare(comparator.context, questions + at,
		                   RS_MIN(count - at, comparator.batch_size));
	for (int32_t at = 0; at < count; at++)
		count_call(judge, &questions[at]);
	RS_ASSERT(judge->counts.calls <= judge->cap);

	patience = judge->counts.answered > 0 ? LATER_PATIENCE : judge->patience;
	/* Questions that were passed over are owed their other tries. */
	if (judge->counts.passed_over > 0)
		patience *= RS_MAX_TRIES;
	if (judge->patience > 0 && judge->counts.since_answer >= patience)
		judge->stop = RS_STOPPED_BY_SILENCE;
}

/* The chance for the other item, if it is a chance. */
static double
turned(double chance)
{
	return chance < 0 ? chance : 1 - chance;
}

/* The mean of the answers to both orders of a pair, each given as the chance for the same item. */
static double
mean_of_orders(double one, double other)
{
	/* Of two that are not chances, RS_NO_ANSWER is the greater: it is on record. */
	if (one < 0 || other < 0)
		return RS_MAX(one, other);
	return fabs(one + other - 1) < TIE_TOLERANCE ? 0.5 : (one + other) / 2;
}

static void
call_in_both_orders(RsJudge *judge, RsBatch *batch)
{
	RsBatch calls = judge->calls;

	for (int32_t at = 0; at < batch->count; at++)
	{
		const int32_t *items = batch->questions[at].items;

		rs_batch_add_pair(&calls, items[0], items[1], 0);
		rs_batch_add_pair(&calls, items[1], items[0], 0);
	}
	call(judge, calls.questions, calls.count);
	for (size_t at = 0; at < (size_t) batch->count; at++)
	{
		RsQuestion *question = &batch->questions[at];
		double as_shown = calls.questions[2 * at].chance;
		double reversed = calls.questions[2 * at + 1].chance;

		question->chance = mean_of_orders(as_shown, turned(reversed));
		question->side = (float) ((as_shown >= 0) - (reversed >= 0));
		count_side(judge, as_shown);
		/* A lean that averaging takes out is no sign of a judge that ignores the items. */
		count_side(judge,
		           question->side == 0 && question->chance != 0.5 ? turned(as_shown) : reversed);
	}
}

/* Notes that the question was passed over, and says whether it may be tried again. */
static bool
has_try_left(RsJudge *judge, const RsQuestion *question)
{
	uint64_t hash = rs_showing_hash(question->items, question->size, 0);

	for (uint64_t tries = 1; tries < RS_MAX_TRIES; tries++)
		if (rs_index_add(judge->host, &judge->passed_by, (uint32_t) rs_scramble(hash + tries)))
			return true;
	return false;
}

static void
answer(RsJudge *judge, RsBatch *batch)
{
	if (judge->both_orders)
		call_in_both_orders(judge, batch);
	else
		call(judge, batch->questions, batch->count);
	for (int32_t at = 0; at < batch->count; at++)
	{
		RsQuestion *question = &batch->questions[at];

		if (!judge->both_orders)
			count_side(judge, question->chance);
		if (question->chance == RS_PASSED_OVER && !has_try_left(judge, question))
			question->chance = RS_NO_ANSWER;
	}
}

void
rs_drive(RsJudge *judge, RsAsker *asker)
{
	for (;;)
	{
		RsBatch batch = next_batch(judge);

		asker->propose(asker, &batch);
		if (batch.count == 0)
			return;
		answer(judge, &batch);
		for (int32_t at = 0; at < batch.count; at++)
			asker->absorb(asker, &batch.questions[at]);
	}
}

double
rs_judge_ask_shown(RsJudge *judge, int32_t a, int32_t b, bool show_a_first)
{
	RsBatch batch;

	do
	{
		batch = next_batch(judge);
		if (batch.left == 0)
			return RS_STOP_ASKING;
		rs_batch_add_pair(&batch, show_a_first ? a : b, show_a_first ? b : a, 0);
		answer(judge, &batch);
	} while (batch.questions->chance == RS_PASSED_OVER);
	return show_a_first ? batch.questions->chance : turned(batch.questions->chance);
}

double
rs_judge_ask(RsJudge *judge, int32_t a, int32_t b)
{
	return rs_judge_ask_shown(judge, a, b, rs_is_shown_first(judge->seed, a, b));
}

bool
rs_judge_is_one_sided(const RsJudge *judge)
{
	const int64_t *verdicts = judge->counts.for_shown;

	return verdicts[0] + verdicts[1] >=
	       ONE_SIDED_VERDICTS + VERDICTS_PER_EXCEPTION * RS_MIN(verdicts[0], verdicts[1]);
}

bool
rs_judge_is_useless(const RsJudge *judge)
{
	const RsCallCounts *counts = &judge->counts;

	return counts->answered >= ONE_SIDED_TO_GIVE_UP &&
	       RS_MAX(counts->for_shown[0], counts->for_shown[1]) == counts->answered;
}
