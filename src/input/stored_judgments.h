/* A judgments relation in the core's form: one record per pair of item numbers. */
#ifndef STORED_JUDGMENTS_H
#define STORED_JUDGMENTS_H

#include "core/judgments/job.h"
#include "input/items.h"
#include "input/judgments_layout.h"

/* Sums are of weights, and leave out the rows that hold no answer. */
typedef struct StoredJudgments
{
	RsPairs pairs;
	RsStoredLists lists;
	double *judgments_of; /* by item */
	int64 *rows_in_group; /* if the items have groups. It counts rows with no answer too. */
	double judgments;
	double ties;
	double tied_weight; /* of the ties in `pairs`, where a list weighs more than one judgment */
	double a_wins;      /* the part of `judgments` that went to column a */
	bool has_rows;      /* about any items at all */
	bool unrelated;     /* it has rows, but none about these items */
	bool only_ties;     /* it has answers about them, and each is a tie */
} StoredJudgments;

/*
 * The judgments among `items`, which were created with `match`. Sends the NOTICEs of rows that were
 * skipped, and of those that miss the items only by their spelling.
 */
extern StoredJudgments stored_judgments_among(BackendHost *host, const JudgmentsLayout *layout,
                                              const ValueType *match, const Items *items);

/* All judgments, and as *items all that they mention. Sends the NOTICE of skipped rows. */
extern StoredJudgments stored_judgments_all(BackendHost *host, const JudgmentsLayout *layout,
                                            const ValueType *match, uint64 seed, Items *items);

extern void stored_judgments_release(RsHost *host, const StoredJudgments *stored);

/* Whether a relation that has rows is unrelated to the items. */
extern bool misses_the_items(int32 items, RsPairs among_them, bool any_is_mentioned);

/*
 * For an order that rests on the judgments alone. Sends a WARNING, and returns true, if they say
 * nothing about it. Where a judge is yet to be asked, that is merely how a job begins.
 */
extern bool warn_if_uninformative(const JudgmentsLayout *layout, const StoredJudgments *stored);
extern void warn_of_only_ties(const JudgmentsLayout *layout);

#endif
