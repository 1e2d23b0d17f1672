/*
 * Chooses between the two ways of asking. Rounds (rounds.c) get more from each call and fill whole
 * batches, but fit all items again and again. RiffleSort (insertion.c) takes a tenth of the time,
 * and ends as well when it may ask all that it wants about many items.
 *
 * So a job gets rounds if it has a cap below the default, a batch judge, or a top_k on a short
 * list, unless it is so large that their fits would take too long. A hint always needs them.
 */
#include "core/adaptive/strategy.h"

#include "core/adaptive/insertion.h"
#include "core/standings/resume.h"
#include "core/adaptive/rounds.h"

/* Up to here RiffleSort's shortlist for the top k is so much of the list that it saves little. */
#define MAX_SHORT_LIST 200
/* Rounds on this many items take about two seconds. */
#define MAX_ITEMS_FOR_ROUNDS 10000
/* With fewer items per pair of a batch, RiffleSort would leave too many batches half empty. */
#define MIN_ITEMS_PER_BATCH_PAIR 256

static bool
prefers_rounds(const RsJob *job, const RsJudge *judge)
{
	double items = job->items;
	bool batches = job->comparator.batch_size >> job->both_orders > 1;
	bool has_top_k = job->top_k > 0 && job->top_k < job->items;

	if (job->hint != NULL)
		return true;
	if (batches && items < MIN_ITEMS_PER_BATCH_PAIR * (double) job->comparator.batch_size)
		return true;
	return items <= MAX_ITEMS_FOR_ROUNDS && (batches || (has_top_k && items <= MAX_SHORT_LIST) ||
	                                         (double) judge->cap < rs_default_cap(job->items));
}

RsRounds
rs_rounds_for_job(RsStandings *standings, int32_t batch_size)
{
	rs_take_stock(standings, standings->job->items);
	if (standings->job->stored.count > 0)
		rs_mark_paid_for(standings);
	return rs_fitted_rounds(standings, standings->job->items, batch_size);
}

void
rs_ask(RsStandings *standings, RsJudge *judge)
{
	RsRounds rounds;

	/* A large job too gets rounds if its cap would end each search after a few questions. */
	if (!prefers_rounds(standings->job, judge) && rs_ask_by_insertion(standings, judge))
		return;
	rounds = rs_rounds_for_job(standings, rs_judge_batch_size(judge));
	rs_drive(judge, &rounds.asker);
}
