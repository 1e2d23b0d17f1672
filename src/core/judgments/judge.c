/* The one gate to the comparator. */
#include "core/judgments/judge.h"

#include "core/base/portable_math.h"
#include "core/base/random.h"

/* Enough for the paper's judge up to p = 0.2, and a bound on the bill for any other. */
#define DEFAULT_CALLS_PER_BIT 5
/* A fair judge gives this many verdicts to one side once in 500 jobs of just that size. */
#define ONE_SIDED_VERDICTS 10
#define VERDICTS_PER_EXCEPTION 25
#define CALLS_TO_GIVE_UP 256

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

RsJudge
rs_judge_for(const RsJob *job)
{
	return (RsJudge){
	    .comparator = job->comparator,
	    .seed = job->method == RS_METHOD_DERANDOMIZED ? 0 : job->seed,
	    .both_orders = job->both_orders,
	    .cap = rs_cap_of(job),
	    .answers = RS_NEW_ZEROED(job->host, int32_t, job->items),
	};
}

int64_t
rs_judge_pairs_left(const RsJudge *judge)
{
	return judge->stopped ? 0 : (judge->cap - judge->calls) >> (judge->both_orders ? 1 : 0);
}

/* One call. The answer is turned to be the chance for `a`, whoever was shown first. */
static double
call(RsJudge *judge, int32_t a, int32_t b, bool show_a_first)
{
	double answer = judge->comparator.compare(judge->comparator.context, show_a_first ? a : b,
	                                          show_a_first ? b : a);

	if (answer == RS_STOP_ASKING)
	{
		judge->stopped = true;
		return answer;
	}
	judge->calls++;
	if (answer == RS_NO_ANSWER)
	{
		judge->unanswered++;
		return answer;
	}
	judge->for_first_shown += answer > 0.5;
	judge->for_second_shown += answer < 0.5;
	if (judge->answers != NULL)
	{
		judge->answers[a]++;
		judge->answers[b]++;
	}
	return show_a_first ? answer : 1 - answer;
}

double
rs_combine_orders(double one, double other)
{
	if (other < 0)
		return one;
	if (one < 0)
		return other;
	return (one - 0.5) * (other - 0.5) < 0 ? 0.5 : (one + other) / 2;
}

bool
rs_is_shown_first(uint64_t seed, int32_t a, int32_t b)
{
	return (rs_hash_pair(seed, RS_MIN(a, b), RS_MAX(a, b)) >> 63 == 1) == (a < b);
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
	int64_t to_one_side = RS_MAX(judge->for_first_shown, judge->for_second_shown);

	return judge->calls >= CALLS_TO_GIVE_UP && to_one_side + judge->unanswered == judge->calls;
}

double
rs_judge_ask_shown(RsJudge *judge, int32_t a, int32_t b, bool show_a_first)
{
	double answer;

	if (rs_judge_pairs_left(judge) <= 0)
		return RS_STOP_ASKING;
	answer = call(judge, a, b, show_a_first);
	if (!judge->both_orders || judge->stopped)
		return answer;
	return rs_combine_orders(answer, call(judge, a, b, !show_a_first));
}

double
rs_judge_ask(RsJudge *judge, int32_t a, int32_t b)
{
	RS_PREFETCH(&judge->answers[b]);
	return rs_judge_ask_shown(judge, a, b, rs_is_shown_first(judge->seed, a, b));
}
