/* Runs a search for each new item, side by side, so that they fill batches and learn one judge. */
#include "core/place/placement.h"

#include "core/judgments/side_by_side.h"
#include "core/place/bracket.h"
#include "core/place/paper.h"
#include "core/place/search.h"

/* The memory of one search, with its evidence and its map, after some fifty questions. */
#define BYTES_PER_SEARCH 10000

/* A query may run thousands of short searches, and luck must not make it warn. */
#define ANSWERS_TO_CONDEMN 20

/* All searches are set up before any asks, so that each learns the judge from all stored votes. */
static void
begin_searches(RsSearchCommons *commons, const RsPlacementJob *job)
{
	*commons =
	    (RsSearchCommons){.job = job, .searches = RS_NEW(job->host, RsPlaceSearch, job->count)};
	for (int32_t at = 0; at < job->count; at++)
	{
		commons->searches[at] = rs_search_for(commons, at);
		rs_tick(job->host, 64);
	}
}

static void
end_searches(RsSearchCommons *commons)
{
	const RsPlacementJob *job = commons->job;

	for (int32_t at = 0; at < job->count; at++)
		rs_search_release(&commons->searches[at]);
	if (commons->belief != NULL)
		rs_belief_release(commons->belief);
	rs_release(job->host, commons->grid);
	rs_release(job->host, commons->searches);
}

static RsMember
begin_member(void *commons, int32_t number)
{
	return (RsMember){.asker = &((RsSearchCommons *) commons)->searches[number].asker,
	                  .left = INT64_MAX};
}

static void
end_member(void *context, int32_t number, RsAsker *asker)
{
	RsSearchCommons *commons = context;
	const RsPlacementJob *job = commons->job;

	(void) number;
	(void) asker;
	rs_report(job->host, RS_PHASE_ASKING, (double) ++commons->ended / job->count);
}

/* With a comparator that had no call to make, the place is as good as it can be. */
static bool
is_judged(const RsPlaceSearch *search)
{
	const RsPlacementJob *job = search->commons->job;

	return search->replies.judgments > 0 || search->map.stop_count == 0 ||
	       (job->comparator.compare != NULL && search->new_questions == 0 &&
	        search->item->located_count == 0 &&
	        (search->settled || job->max_comparisons >> job->both_orders == 0));
}

static void
place_adaptively(const RsPlacementJob *job, RsJudge *judge, RsPlacing *placing)
{
	RsSearchCommons commons;
	RsAsker *all;

	begin_searches(&commons, job);
	all = rs_side_by_side(job->host, (RsMembers){job->count, begin_member, end_member, &commons},
	                      rs_judge_batch_size(judge));
	rs_drive(judge, all);
	for (int32_t at = 0; at < job->count; at++)
	{
		RsPlaceSearch *search = &commons.searches[at];
		RsBracket bracket = rs_bracket_of(&search->map);

		if (is_judged(search))
			placing->placements[at] = rs_search_conclude(search);
		if (search->wanted_more && judge->stop == RS_NOT_STOPPED)
			judge->stop = RS_STOPPED_BY_CAP;
		/* A fair judge can look one-sided by luck, but then it is consistent. */
		placing->one_sided |= (job->both_orders || bracket.first > bracket.last) &&
		                      rs_judge_is_one_sided(judge) &&
		                      judge->counts.answered >= ANSWERS_TO_CONDEMN;
	}
	rs_release(job->host, all);
	end_searches(&commons);
}

RsPlacing
rs_place(const RsPlacementJob *job)
{
	bool is_adaptive = job->method == RS_METHOD_ADAPTIVE;
	/* Each adaptive search keeps to its own cap. */
	RsJudge judge =
	    rs_judge_for(&(RsJob){.host = job->host,
	                          .comparator = job->comparator,
	                          .method = job->method,
	                          .max_comparisons = is_adaptive ? INT64_MAX : job->max_comparisons,
	                          .both_orders = job->both_orders});
	RsPlacing placing = {.placements = RS_NEW_ZEROED(job->host, RsPlacement, job->count)};

	if (is_adaptive)
		place_adaptively(job, &judge, &placing);
	else
		placing.outcome = rs_place_as_published(job, &judge, placing.placements);
	placing.counts = judge.counts;
	placing.stop = judge.stop;
	rs_judge_release(&judge);
	return placing;
}

RsBatch
rs_next_placing_pairs(const RsPlacementJob *job)
{
	RsBatch questions = rs_batch_new(job->host, job->count);
	RsSearchCommons commons;

	begin_searches(&commons, job);
	for (int32_t at = 0; at < job->count; at++)
		commons.searches[at].asker.propose(&commons.searches[at].asker, &questions);
	end_searches(&commons);
	return questions;
}

double
rs_place_memory(const RsPlacementJob *job)
{
	double bytes = (double) job->count * BYTES_PER_SEARCH;
	size_t most_located = 0;

	for (const RsNewItem *item = job->items; item < job->items + job->count; item++)
	{
		bytes += (double) (item->located_count * (sizeof(RsStop) + sizeof(RsRow)) +
		                   item->stored_count * sizeof(RsKnownReply));
		most_located = RS_MAX(most_located, item->located_count);
	}
	return bytes + (double) (most_located * rs_belief_bytes_per_stop());
}
