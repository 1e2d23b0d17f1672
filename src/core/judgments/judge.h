/*
 * The one gate to the comparator: the cap on calls, who is shown first, both_orders, batches, and
 * giving up on a judge that does not answer.
 */
#ifndef RS_JUDGE_H
#define RS_JUDGE_H

#include "core/judgments/job.h"

/* A pair that is passed over this often is taken to have no answer, for the rest of the job. */
#define RS_MAX_TRIES 3

/* What became of the calls. */
typedef struct RsCallCounts
{
	int64_t ties;
	int64_t unanswered;
	int64_t passed_over;
} RsCallCounts;

typedef struct RsJudge
{
	RsComparator comparator;
	uint64_t seed;
	bool both_orders;
	int64_t cap;
	int64_t calls;
	RsCallCounts counts;
	bool stopped;     /* the comparator returned RS_STOP_ASKING, or `silent` is set */
	bool silent;      /* it was given up on, after `patience` calls in a row without an answer */
	int64_t patience; /* 0: without end */
	int64_t calls_since_answer;
	/* Answers, and those of them that favoured the item shown first, or the item shown second. */
	int64_t answered;
	int64_t for_first_shown;
	int64_t for_second_shown;
	int32_t *answers; /* per item: the answered calls that it was in; NULL while placing */
} RsJudge;

/* What the judge said of one pair, in one order or in both. */
typedef struct RsPairAnswer
{
	double chance; /* that the pair's shown_first comes first, or one of the values in job.h */
	float side;    /* 1 if it was answered as shown, -1 if only the other way round, 0 if both */
} RsPairAnswer;

/* 5 n ceil(log2 n) */
extern double rs_default_cap(int64_t items);
/* The job's own cap, or else the default for the adaptive method and no limit for the others. */
extern int64_t rs_cap_of(const RsJob *job);

extern RsJudge rs_judge_for(const RsJob *job);

/* How many more pairs may be asked. */
extern int64_t rs_judge_pairs_left(const RsJudge *judge);

/* The most pairs that rs_judge_ask_batch() takes now: 1 for an ordinary comparator, if any. */
extern int32_t rs_judge_batch_room(const RsJudge *judge);

/* Asks about 1 to rs_judge_batch_room() pairs, in one wait where the comparator allows. */
extern void rs_judge_ask_batch(RsJudge *judge, RsHost *host, const RsQuestion *pairs, int32_t count,
                               RsPairAnswer *results);
/* Peak bytes of a batch, its results included. */
extern double rs_judge_batch_memory(const RsJob *job);

/*
 * One pair by itself. The result is never RS_PASSED_OVER, and is RS_STOP_ASKING when nothing more
 * may be asked. The caller sees to it that no pair comes twice.
 */
extern RsPairAnswer rs_judge_ask_pair(RsJudge *judge, RsQuestion pair);

/* The same, as the chance that `a` comes before `b`. The seed chooses who is shown first. */
extern double rs_judge_ask(RsJudge *judge, int32_t a, int32_t b);

/* The same, for a caller that chooses who is shown first. */
extern double rs_judge_ask_shown(RsJudge *judge, int32_t a, int32_t b, bool show_a_first);

/* Whether the seed has `a` shown before `b`. */
extern bool rs_is_shown_first(uint64_t seed, int32_t a, int32_t b);
/* The pair in the order that the seed shows it in. */
extern RsQuestion rs_as_shown(uint64_t seed, int32_t a, int32_t b);

/* Whether nearly all verdicts went to the same side, more than luck could explain. */
extern bool rs_judge_is_one_sided(const RsJudge *judge);
/* Whether many answers have gone to the same side every time. */
extern bool rs_judge_is_useless(const RsJudge *judge);

/* The mean of the answers to both orders of a pair, each given as the chance for `a`. */
extern double rs_combine_orders(double one, double other);

#endif
