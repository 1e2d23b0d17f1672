/* A search for new items' places as the core sees it: the rows, the judge and the result. */
#ifndef RS_PLACEMENT_JOB_H
#define RS_PLACEMENT_JOB_H

#include "core/paper/published.h"

#define RS_UNKNOWN_DISLOCATION (-1)
/* No seek asks for more rows than this, unless they all share a rank. */
#define RS_USUAL_SEEK 16
/* Up to this many rows that share a rank are all read. Of more, a sample stands for the rest. */
#define RS_ROWS_PER_RANK 1024

typedef struct RsRow
{
	int64_t rank;
	int32_t item;  /* equal items have one number, be they new or not */
	uint32_t hash; /* of the item: orders the rows that share a rank */
} RsRow;

/* The ordered rows. They are never counted, and only those that a seek returns are read. */
typedef struct RsRowSource
{
	/*
	 * The first `limit` rows whose rank is at least `from`, ascending; or, going backward, at most
	 * `from`, descending. Returns how many there are. `limit` is at most RS_ROWS_PER_RANK.
	 */
	int (*seek)(void *context, int64_t from, bool backward, int limit, RsRow *rows);
	/* NULL, or how many rows of one rank may be read, from RS_USUAL_SEEK to RS_ROWS_PER_RANK. */
	int (*rows_per_rank)(void *context);
	void *context;
} RsRowSource;

/* All stored judgments between the item and one row. Two zeros mean "asked, no answer". */
typedef struct RsRowJudgment
{
	RsRow row;
	double wins; /* of the item */
	double losses;
	double side; /* the share that showed the item first, less the share that showed it second */
} RsRowJudgment;

typedef struct RsNewItem
{
	uint64_t hash;
	/*
	 * The first `located_count` are by ascending rank, and count from the start. Of the others only
	 * the item is known: they spare a call if the search meets it.
	 */
	RsRowJudgment *stored;
	size_t stored_count;
	size_t located_count;
	int64_t calls_spent; /* before this job; they count against its cap */
} RsNewItem;

typedef struct RsPlacementJob
{
	RsHost *host;
	RsRowSource rows;
	const RsNewItem *items;  /* numbered from 0, in this order */
	int32_t count;           /* 1 for the paper's method */
	RsComparator comparator; /* compare is NULL when there is none */
	RsMethod method;         /* adaptive or paper */
	int64_t max_comparisons; /* for each item, or RS_DEFAULT_CAP */
	bool both_orders;
	int64_t max_dislocation; /* in units of rank, or RS_UNKNOWN_DISLOCATION */
	double error_rate;       /* or RS_UNKNOWN_ERROR_RATE */
	uint64_t seed;
} RsPlacementJob;

/* In front of the rows of this rank, or behind them if it is the highest and `behind` is set. */
typedef struct RsPlace
{
	int64_t rank;
	bool behind;
} RsPlace;

typedef struct RsPlacement
{
	bool placed;   /* false when there are rows, but nothing has judged the item */
	bool settled;  /* more questions could change little */
	RsPlace place; /* rank 1 if there are no rows */
	RsPlace low;   /* a 95% interval that holds `place`. Adaptive method only. */
	RsPlace high;
	double judgments; /* stored and new, by weight, that were used and hold an answer */
} RsPlacement;

typedef struct RsPlacing
{
	RsOutcome outcome;       /* nothing else is set after a failure */
	RsPlacement *placements; /* as job->items */
	RsCallCounts counts;
	RsStopReason stop;
	bool one_sided; /* the judge goes by the side, and not by the items */
} RsPlacing;

#endif
