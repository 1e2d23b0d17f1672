/* The one gate to the comparator. */
#include "core/judgments/judge.h"

#include "core/base/portable_math.h"
#include "core/base/random.h"

#include <math.h>

/* Enough for the paper's judge up to p = 0.2, and a bound on the bill for any other. */
#define DEFAULT_CALLS_PER_BIT 5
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
rs_cap_of(const RsJob *job)
{
	if (job->comparator.compare == NULL)
		return 0;
	if (job->max_comparisons != RS_DEFAULT_CAP)
		return job->max_comparisons;
	if (job->method != RS_METHOD_ADAPTIVE)
		return INT64_MAX;
	return (int64_t) rs_default_cap(job->items);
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
	return (RsJudge){
	    .comparator = job->comparator,
	    .seed = job->method == RS_METHOD_DERANDOMIZED ? 0 : job->seed,
	    .both_orders = job->both_orders,
	    .cap = rs_cap_of(job),
	    .patience = first_patience(job),
	    .answers = RS_NEW_ZEROED(job->host, int32_t, job->items),
	};
}

int64_t
rs_judge_pairs_left(const RsJudge *judge)
{
	return judge->stopped ? 0 : (judge->cap - judge->calls) >> judge->both_orders;
}

int32_t
rs_judge_batch_room(const RsJudge *judge)
{
	int64_t calls = judge->comparator.compare_batch == NULL ? 1 : judge->comparator.batch_size;

	/* No large batch is risked on a judge that has yet to answer. */
	if (judge->answered == 0 && judge->patience > 0)
		calls = RS_MIN(calls, judge->patience);
	return (int32_t) RS_MIN(RS_MAX(calls >> judge->both_orders, 1), rs_judge_pairs_left(judge));
}

static void
count_call(RsJudge *judge, RsQuestion question, double answer)
{
	if (answer == RS_STOP_ASKING)
	{
		judge->stopped = true;
		return;
	}
	judge->calls++;
	if (answer < 0)
	{
		judge->counts.unanswered += answer == RS_NO_ANSWER;
		judge->counts.passed_over += answer == RS_PASSED_OVER;
		judge->calls_since_answer++;
		return;
	}
	judge->calls_since_answer = 0;
	judge->answered++;
	judge->counts.ties += answer == 0.5;
	if (judge->answers != NULL)
	{
		judge->answers[question.shown_first]++;
		judge->answers[question.shown_second]++;
	}
}

static void
count_side(RsJudge *judge, double answer)
{
	judge->for_first_shown += answer > 0.5;
	judge->for_second_shown += answer >= 0 && answer < 0.5;
}

static void
check_patience(RsJudge *judge)
{
	if (judge->patience > 0 &&
	    judge->calls_since_answer >= (judge->answered > 0 ? LATER_PATIENCE : judge->patience))
		judge->stopped = judge->silent = true;
}

static void
call(RsJudge *judge, const RsQuestion *questions, int32_t count, double *answers)
{
	RsComparator comparator = judge->comparator;
	bool together = comparator.compare_batch != NULL && count <= comparator.batch_size;

	if (together)
		comparator.compare_batch(comparator.context, questions, count, answers);
	for (int32_t i = 0; i < count; i++)
	{
		if (!together)
			answers[i] = judge->stopped
			                 ? RS_STOP_ASKING
			                 : comparator.compare(comparator.context, questions[i].shown_first,
			                                      questions[i].shown_second);
		count_call(judge, questions[i], answers[i]);
	}
	check_patience(judge);
}

/* The chance for the other item, if it is a chance. */
static double
turned(double answer)
{
	return answer < 0 ? answer : 1 - answer;
}

double
rs_combine_orders(double one, double other)
{
	/* Of two that are not chances, RS_NO_ANSWER is the greatest: it is on record. */
	if (one < 0 || other < 0)
		return RS_MAX(one, other);
	return fabs(one + other - 1) < TIE_TOLERANCE ? 0.5 : (one + other) / 2;
}

static RsPairAnswer
combine_both(RsJudge *judge, double as_shown, double reversed)
{
	RsPairAnswer result = {rs_combine_orders(as_shown, turned(reversed)),
	                       (float) ((as_shown >= 0) - (reversed >= 0))};

	/* A lean that averaging takes out is no sign of a judge that ignores the items. */
	if (result.side == 0 && result.chance != 0.5)
		reversed = turned(as_shown);
	count_side(judge, as_shown);
	count_side(judge, reversed);
	return result;
}

/* `questions` and `answers` have room for every call. */
static void
ask(RsJudge *judge, const RsQuestion *pairs, int32_t count, RsQuestion *questions, double *answers,
    RsPairAnswer *results)
{
	if (!judge->both_orders)
	{
		call(judge, pairs, count, answers);
		for (int32_t i = 0; i < count; i++)
		{
			count_side(judge, answers[i]);
			results[i] = (RsPairAnswer){answers[i], 1};
		}
		return;
	}
	for (size_t i = 0; i < (size_t) count; i++)
	{
		questions[2 * i] = pairs[i];
		questions[2 * i + 1] = (RsQuestion){pairs[i].shown_second, pairs[i].shown_first};
	}
	call(judge, questions, 2 * count, answers);
	for (size_t i = 0; i < (size_t) count; i++)
		results[i] = combine_both(judge, answers[2 * i], answers[2 * i + 1]);
}

void
rs_judge_ask_batch(RsJudge *judge, RsHost *host, const RsQuestion *pairs, int32_t count,
                   RsPairAnswer *results)
{
	RsQuestion *questions = RS_NEW(host, RsQuestion, (size_t) count << judge->both_orders);
	double *answers = RS_NEW(host, double, (size_t) count << judge->both_orders);

	ask(judge, pairs, count, questions, answers, results);
	rs_release(host, questions);
	rs_release(host, answers);
}

double
rs_judge_batch_memory(const RsJob *job)
{
	double calls = job->comparator.compare_batch == NULL ? 1 : job->comparator.batch_size;

	return RS_MIN(calls, (double) rs_cap_of(job)) *
	       (sizeof(RsQuestion) + sizeof(double) + sizeof(RsPairAnswer));
}

RsPairAnswer
rs_judge_ask_pair(RsJudge *judge, RsQuestion pair)
{
	RsQuestion questions[2];
	double answers[2];
	RsPairAnswer result;

	for (int tries = 0; tries < RS_MAX_TRIES; tries++)
	{
		if (rs_judge_pairs_left(judge) <= 0)
			return (RsPairAnswer){RS_STOP_ASKING, 0};
		ask(judge, &pair, 1, questions, answers, &result);
		if (result.chance != RS_PASSED_OVER)
			return result;
	}
	return (RsPairAnswer){RS_NO_ANSWER, 0};
}

double
rs_judge_ask_shown(RsJudge *judge, int32_t a, int32_t b, bool show_a_first)
{
	return show_a_first ? rs_judge_ask_pair(judge, (RsQuestion){a, b}).chance
	                    : turned(rs_judge_ask_pair(judge, (RsQuestion){b, a}).chance);
}

double
rs_judge_ask(RsJudge *judge, int32_t a, int32_t b)
{
	RS_PREFETCH(&judge->answers[b]);
	return rs_judge_ask_shown(judge, a, b, rs_is_shown_first(judge->seed, a, b));
}

bool
rs_is_shown_first(uint64_t seed, int32_t a, int32_t b)
{
	return (rs_hash_pair(seed, RS_MIN(a, b), RS_MAX(a, b)) >> 63 == 1) == (a < b);
}

RsQuestion
rs_as_shown(uint64_t seed, int32_t a, int32_t b)
{
	return rs_is_shown_first(seed, a, b) ? (RsQuestion){a, b} : (RsQuestion){b, a};
}

bool
rs_judge_is_one_sided(const RsJudge *judge)
{
	int64_t minority = RS_MIN(judge->for_first_shown, judge->for_second_shown);

	return judge->for_first_shown + judge->for_second_shown >=
	       ONE_SIDED_VERDICTS + VERDICTS_PER_EXCEPTION * minority;
}

bool
rs_judge_is_useless(const RsJudge *judge)
{
	return judge->answered >= ONE_SIDED_TO_GIVE_UP &&
	       RS_MAX(judge->for_first_shown, judge->for_second_shown) == judge->answered;
}
