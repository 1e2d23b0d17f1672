/* The one gate to the comparator: the cap on calls, who is shown first, and both_orders. */
#ifndef RS_JUDGE_H
#define RS_JUDGE_H

#include "core/judgments/job.h"

typedef struct RsJudge
{
	RsComparator comparator;
	uint64_t seed;
	bool both_orders;
	int64_t cap;
	int64_t calls;
	bool stopped; /* the comparator returned RS_STOP_ASKING */
	/* Answers that favoured the item shown first, and the item shown second. */
	int64_t for_first_shown;
	int64_t for_second_shown;
	int64_t unanswered;
	int32_t *answers; /* per item: the answered calls that it was in; NULL while placing */
} RsJudge;

/* 5 n ceil(log2 n) */
extern double rs_default_cap(int64_t items);
/* The job's own cap, or else the default for the adaptive method and no limit for the others. */
extern int64_t rs_cap_of(const RsJob *job);

extern RsJudge rs_judge_for(const RsJob *job);

/* How many more pairs may be asked. */
extern int64_t rs_judge_pairs_left(const RsJudge *judge);

/*
 * The chance that `a` comes before `b`, RS_NO_ANSWER, or RS_STOP_ASKING when nothing more may be
 * asked. The caller sees to it that no pair comes twice.
 */
extern double rs_judge_ask(RsJudge *judge, int32_t a, int32_t b);

/* The same, for a caller that chooses who is shown first. */
extern double rs_judge_ask_shown(RsJudge *judge, int32_t a, int32_t b, bool show_a_first);

/* Whether the seed has `a` shown before `b`. */
extern bool rs_is_shown_first(uint64_t seed, int32_t a, int32_t b);

/* Whether nearly all verdicts went to the same side, more than luck could explain. */
extern bool rs_judge_is_one_sided(const RsJudge *judge);
/* Whether many calls have brought only silence, or the same side every time. */
extern bool rs_judge_is_useless(const RsJudge *judge);

/* One verdict from the answers to both orders of a pair, each given as the chance for `a`. */
extern double rs_combine_orders(double one, double other);

#endif
