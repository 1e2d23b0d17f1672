/* What the tests of placing share: a made-up table of any size, and a judge of one new item. */
#ifndef PLACEMENT_TABLE_H
#define PLACEMENT_TABLE_H

#include "core/place/placement.h"
#include "harness.h"

/* Rows are computed, never stored. They are numbered from 0, by ascending rank. */
typedef struct Table
{
	int64_t rows;
	int64_t (*rank_of)(int64_t row);
	const int32_t *true_order; /* where each row should stand; NULL if all stand there */
	double error_rate;
	double blur;
	double side_bias; /* in units of the blur */
	bool graded;      /* it answers with the chance itself */
	/* The chance of a tie, and of no answer. */
	double tie_rate;
	double silence_rate;
} Table;

/* One item being placed, and what the search did meanwhile. */
typedef struct Trial
{
	const Table *table;
	uint64_t seed;
	int64_t gap;     /* how many rows truly precede the item */
	int64_t own_row; /* or -1 */
	bool reverse_shared_ranks;

	RsNewItem item;
	int64_t calls;
	int64_t rows_read;
	bool misasked; /* a pair came twice, or the item met itself */
	int64_t *row_of_item;
	bool *asked;
	int32_t items;
	RsHost *host;
} Trial;

extern int64_t dense_rank(int64_t row);

/* The item belongs in a gap that the seed picks. */
extern Trial new_trial(RsHost *host, const Table *table, uint64_t seed);
/* A job with default options. */
extern RsPlacementJob trial_job(Trial *trial);
/* Places the job's one item. */
extern RsPlacement place_one(const RsPlacementJob *job);
/* What the judge would say, in the form of a stored judgment. Does not count as a call. */
extern RsRowJudgment trial_judgment(Trial *trial, int64_t row);

/* The number of rows in front of a place; -1 if it names a rank that does not occur. */
extern int64_t rows_before(const Table *table, RsPlace place);
/* The same for the place that a flawless search would find. */
extern int64_t rows_before_truth(const Trial *trial);

#endif
