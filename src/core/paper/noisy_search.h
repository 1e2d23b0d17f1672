/* NoisySearch, section 4 of the paper. Positions count from 0 here, from 1 there. */
#ifndef RS_NOISY_SEARCH_H
#define RS_NOISY_SEARCH_H

#include "core/base/host.h"

/* A nearly sorted sequence, known only by how its elements compare with the item to be placed. */
typedef struct RsVirtualSequence
{
	int64_t length; /* 0 to INT64_MAX */
	/*
	 * Whether the element at a position in [0, length) comes before the item. Unless the constants
	 * are the proof's, a position may come up again, and must then get the same answer.
	 */
	bool (*precedes_item)(void *context, int64_t position);
	void *context;
} RsVirtualSequence;

/* All are at least 1, but for the dislocation, which may be 0. Sizes are at most 2^62. */
typedef struct RsSearchConstants
{
	int64_t dislocation; /* d */
	int64_t group_size;  /* c d */
	int32_t majority;    /* k, odd */
	int32_t path_length; /* eta */
	int32_t max_steps;   /* rho */
} RsSearchConstants;

/* Gaps run from 0, in front of the first element, to length, behind the last. */
typedef struct RsSearchResult
{
	int64_t gap; /* tau: the middle of the group that was found */
	/* What the result stands for: that group and one on either side, or all after a timeout. */
	int64_t low;
	int64_t high;
	bool timed_out;
} RsSearchResult;

/* Constants that work in practice, for an error rate in [0, 0.25) and any dislocation >= 0. */
extern RsSearchConstants rs_workable_search_constants(int64_t length, double error_rate,
                                                      int64_t dislocation);

/* Makes at most 8 * majority * max_steps comparisons, whatever the answers. */
extern RsSearchResult rs_noisy_search(RsHost *host, RsVirtualSequence sequence,
                                      RsSearchConstants constants);

/* One of its two walks alone: on the tree of the even groups (0) or of the odd groups (1). */
extern RsSearchResult rs_noisy_walk(RsHost *host, RsVirtualSequence sequence,
                                    RsSearchConstants constants, int parity);

extern double rs_noisy_search_memory(RsSearchConstants constants);

#endif
