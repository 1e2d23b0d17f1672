/* The published algorithms, run on a job: RiffleSort, its derandomized variant, and BasketSort. */
#ifndef RS_PUBLISHED_H
#define RS_PUBLISHED_H

#include "core/judgments/judge.h"
#include "core/paper/published_options.h"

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

#endif
