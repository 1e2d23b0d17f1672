/*
 * A ranking job as the core sees it. Items are the numbers 0 to items - 1.
 *
 * The caller numbers them in the order of a seeded hash, which is RiffleSort's shuffle; for the
 * derandomized method and for BasketSort it numbers them in input order.
 */
#ifndef RS_JOB_H
#define RS_JOB_H

#include "core/base/number_index.h"
#include "core/judgments/question.h"

/* An item number shares a 32-bit word with a verdict. */
#define RS_MAX_ITEMS (1 << 28)
/* Heavier pairs are scaled down to this, so that sums of weights stay finite. */
#define RS_MAX_PAIR_WEIGHT 1e15

/* All judgments of one pair. A tie is half a win each; two zeros mean "asked, no answer". */
typedef struct RsPair
{
	int32_t a; /* a < b */
	int32_t b;
	float a_wins;
	float b_wins;
	/* Of those judgments, the share that showed `a` first less the share that showed `b` first. */
	float side;
} RsPair;

/* Stored judgments are sorted by (a, b) and name each pair once. */
typedef struct RsPairs
{
	RsPair *pairs;
	size_t count;
} RsPairs;

/* What the stored pairs do not tell about the lists that they came from. */
typedef struct RsStoredLists
{
	int64_t showings; /* the sum of their sizes */
	bool any_is_long; /* it has more than two items */
	/* rs_showing_hash() of each, and rs_members_hash() of those with no answer. May have no slots.
	 */
	RsNumberIndex hashes;
	int32_t offset; /* of this job's item numbers in those hashes */
} RsStoredLists;

typedef enum RsMethod
{
	RS_METHOD_ADAPTIVE,
	RS_METHOD_PAPER,
	RS_METHOD_DERANDOMIZED
} RsMethod;

#define RS_DEFAULT_CAP (-1)
#define RS_UNKNOWN_ERROR_RATE (-1.0)

typedef struct RsJob
{
	RsHost *host;
	int32_t items;
	RsPairs stored;
	RsStoredLists lists;
	RsComparator comparator; /* compare is NULL when there is none */
	bool graded_answers;     /* it can give ties or probabilities, which take more memory */
	RsMethod method;
	int64_t max_comparisons; /* or RS_DEFAULT_CAP */
	int32_t top_k;           /* 0: all */
	bool both_orders;
	/* NULL, or by item its place from 0 in an order that may be roughly right. For reranking. */
	const int32_t *hint;
	double error_rate; /* or RS_UNKNOWN_ERROR_RATE */
	uint64_t seed;
} RsJob;

/* Whether some of the job's pairs are, or will be, parts of longer lists. */
static inline bool
rs_job_has_lists(const RsJob *job)
{
	return job->lists.any_is_long || job->comparator.list_size > 0;
}

#endif
