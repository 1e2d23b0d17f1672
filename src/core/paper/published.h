/* The published algorithms, run on a job: RiffleSort, its derandomized variant, and BasketSort. */
#ifndef RS_PUBLISHED_H
#define RS_PUBLISHED_H

#include "core/judgments/judge.h"

/* What they take the error rate to be when the job does not say. */
#define RS_ASSUMED_ERROR_RATE 0.1

/* The job's error rate, or the assumed one. */
static inline double
rs_published_error_rate(const RsJob *job)
{
	return job->error_rate == RS_UNKNOWN_ERROR_RATE ? RS_ASSUMED_ERROR_RATE : job->error_rate;
}

/* BasketSort is no RsMethod, and must not get the default method's cap from a job that names it. */
static inline RsJob
rs_as_published(const RsJob *job)
{
	RsJob published = *job;

	published.method = RS_METHOD_PAPER;
	return published;
}

/* They cannot go on without an answer, so they can fail. */
typedef enum RsFailure
{
	RS_SUCCEEDED,
	RS_PAIR_MISSING, /* not stored, and there is no comparator */
	RS_CAP_REACHED
} RsFailure;

typedef struct RsOutcome
{
	RsFailure failure;
	int32_t a; /* the pair that was wanted */
	int32_t b;
} RsOutcome;

/*
 * Sorts sequence[0, length), distinct items of the job, by job->method. If `asked` is not NULL it
 * is told of each pair that the judge answered, a tie included. The error rate must be below 0.25.
 * After a failure the sequence is undefined, and the memory in use is left to the host.
 */
extern RsOutcome rs_published_sort(const RsJob *job, RsJudge *judge, int32_t *sequence,
                                   int32_t length, void (*asked)(void *, int32_t, int32_t),
                                   void *asked_context);

/* BasketSort alone, with p = job->error_rate and q = min_error_rate, or p if that is negative. */
extern RsOutcome rs_published_basketsort(const RsJob *job, int32_t *sequence, int32_t length,
                                         int32_t max_dislocation, double min_error_rate);

/* Peak bytes of either, beside job->stored. */
extern double rs_published_sort_memory(const RsJob *job);
extern double rs_published_basketsort_memory(const RsJob *job, int32_t max_dislocation);

/* About how many pairs rs_published_sort() compares, were there no cap and nothing stored. */
extern double rs_published_sort_pairs(const RsJob *job);

#endif
