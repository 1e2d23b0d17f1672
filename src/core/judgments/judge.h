/*
 * The driver: the one place that calls the comparator. It fills each batch from an asker, and owns
 * the cap, the retries, both_orders, and giving up on a judge that does not answer. A single call
 * is a batch of one.
 */
#ifndef RS_JUDGE_H
#define RS_JUDGE_H

#include "core/base/number_index.h"
#include "core/judgments/asker.h"
#include "core/judgments/job.h"

/* A question that is passed over this often is taken to have no answer, for the rest of the job. */
#define RS_MAX_TRIES 3

typedef enum RsStopReason
{
	RS_NOT_STOPPED,
	RS_STOPPED_BY_CAP,    /* set by the job, if its askers wanted more than they were allowed */
	RS_STOPPED_BY_SILENCE /* the last `since_answer` calls brought no answer */
} RsStopReason;

/* What became of the calls. */
typedef struct RsCallCounts
{
	int64_t calls;
	int64_t answered;
	int64_t ties;
	int64_t passed_over;
	int64_t since_answer;
	int64_t for_shown[2]; /* answers that favoured the item shown first, and that shown second */
} RsCallCounts;

typedef struct RsJudge
{
	RsHost *host;
	RsComparator comparator;
	uint64_t seed;
	bool both_orders;
	int64_t cap;
	int64_t patience; /* the calls to wait for a first answer; 0: without end */
	RsCallCounts counts;
	RsStopReason stop;
	int32_t *answers;        /* by item: the answered calls that it was in */
	RsBatch batch;           /* what the asker proposed */
	RsBatch calls;           /* with both_orders, each of those questions and then its reverse */
	RsNumberIndex passed_by; /* a hash for each time that a question was passed over */
} RsJudge;

/* 5 n ceil(log2 n) */
extern double rs_default_cap(int64_t items);
/* How many lists it takes to show each item so many times, after `shown` showings in all. */
extern int64_t rs_lists_to_show(const RsJob *job, int64_t times, int64_t shown);
/* The job's own cap, or else the default for the adaptive method and no limit for the others. */
extern int64_t rs_cap_of(const RsJob *job);

/* With job->items 0, the askers may use any item numbers, and `answers` is NULL. */
extern RsJudge rs_judge_for(const RsJob *job);
extern void rs_judge_release(RsJudge *judge);

/* Asks the judge what the asker proposes, until it proposes nothing. */
extern void rs_drive(RsJudge *judge, RsAsker *asker);

/* How many more questions may be asked, and how many of them fit in one wait. */
extern int64_t rs_judge_questions_left(const RsJudge *judge);
extern int32_t rs_judge_batch_size(const RsJudge *judge);

/* The cap is spent, or the judge was stopped. */
#define RS_STOP_ASKING (-3.0)

/*
 * For the published methods, which cannot pause: the chance that `a` comes before `b`, RS_NO_ANSWER
 * or RS_STOP_ASKING. The seed chooses who is shown first.
 */
extern double rs_judge_ask(RsJudge *judge, int32_t a, int32_t b);
/* The same, for a caller that chooses who is shown first. */
extern double rs_judge_ask_shown(RsJudge *judge, int32_t a, int32_t b, bool show_a_first);

/* Whether nearly all verdicts went to the same side, more than luck could explain. */
extern bool rs_judge_is_one_sided(const RsJudge *judge);
/* Whether many answers have gone to the same side every time. */
extern bool rs_judge_is_useless(const RsJudge *judge);

#endif
