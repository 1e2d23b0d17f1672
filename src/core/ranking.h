/* The core's front door: from a job to an order. */
#ifndef RS_RANKING_H
#define RS_RANKING_H

#include "core/judgments/judge.h"
#include "core/judgments/ranked_item.h"
#include "core/paper/published.h"

typedef struct RsRanking
{
	RsOutcome outcome; /* nothing else is set after a failure */
	/*
	 * One per item, first item first. With no comparator, the items without a judgment are
	 * rows[ranked, items), and only their `item` is set. The caller cuts the rows to top_k.
	 */
	RsRankedItem *rows;
	int32_t ranked;
	int32_t components;
	RsCallCounts counts;
	RsStopReason stop; /* RS_NOT_STOPPED: the order is settled, or the judge useless */
	bool no_better_than_chance;
} RsRanking;

extern RsRanking rs_rank(const RsJob *job);

/* Peak bytes of rs_rank() if it used its whole cap, job->stored included. */
extern double rs_rank_memory(const RsJob *job);

/*
 * Up to `limit` pairs that job->stored lacks, most useful first; none once the order is settled.
 * Reads items, stored, top_k and seed.
 */
extern RsBatch rs_next_pairs(const RsJob *job, size_t limit);
extern double rs_next_pairs_memory(const RsJob *job, size_t limit);

typedef struct RsJudgeSummary
{
	int32_t components; /* among the items that have a judgment */
	double error_rate;  /* on pairs that lie far apart; NaN if no pair bears on another */
	double blur;        /* in ranks: the distance over which confusion fades */
	double accuracy;    /* leave-one-out, on decisive judgments; NaN then too, or if none */
} RsJudgeSummary;

/*
 * Reads items and stored, in which `ties` is the total weight of the ties. Needs no more memory
 * than rs_rank().
 */
extern RsJudgeSummary rs_summarize(const RsJob *job, double ties);

#endif
