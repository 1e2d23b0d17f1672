/*
 * method => 'paper': NoisySearch of Geissmann, Leucci, Liu and Penna, for those who want its proven
 * bounds. It needs a sequence with positions, and we have only ranks, so its positions are spread
 * evenly over them, each standing for the next row.
 */
#include "core/place/paper.h"

#include "core/base/random.h"
#include "core/paper/derandomize.h"
#include "core/place/replies.h"

/* Up to this many positions, picking the best of them costs no more calls than the walk did. */
#define MOST_REFINED_POSITIONS 512
/* Keeps the number of positions within what NoisySearch takes, even for the widest range. */
#define MOST_POSITIONS (UINT64_C(1) << 62)
/* This method places one item, which is therefore the job's first. */
#define PLACED_ITEM 0

typedef struct Walk
{
	const RsPlacementJob *job;
	RsJudge *judge;
	RsMap *map;
	RsReplies replies;
	int64_t lowest;
	int64_t highest;
	uint64_t step; /* ranks per position */
	int64_t length;
	RsOutcome outcome;
} Walk;

/* The last position is always the highest rank, so that no row lies behind them all. */
static int64_t
rank_at(const Walk *walk, int64_t position)
{
	if (position == walk->length - 1)
		return walk->highest;
	return (int64_t) ((uint64_t) walk->lowest + (uint64_t) position * walk->step);
}

/* NULL outside the positions, and after a failure. */
static RsStop *
stop_at(Walk *walk, int64_t position)
{
	if (position < 0 || position >= walk->length || walk->outcome.failure != RS_SUCCEEDED)
		return NULL;
	return rs_map_stop_from(walk->map, rank_at(walk, position));
}

static RsReply
reply_about(Walk *walk, RsRow row)
{
	RsReply reply = rs_reply_about(&walk->replies, row.item).reply;
	int32_t items[] = {PLACED_ITEM, row.item};
	RsQuestion question = {.items = items};

	if (reply != RS_REPLY_MISSING)
		return reply;
	question.chance = rs_judge_ask_shown(
	    walk->judge, PLACED_ITEM, row.item,
	    rs_hash_pair(walk->job->seed + walk->job->items->hash, row.hash, (uint64_t) row.rank) >>
	        63);
	if (question.chance != RS_STOP_ASKING)
		return rs_add_reply(&walk->replies, row.item, &question).reply;
	if (walk->outcome.failure == RS_SUCCEEDED)
		walk->outcome =
		    (RsOutcome){walk->job->comparator.compare != NULL ? RS_CAP_REACHED : RS_PAIR_MISSING,
		                PLACED_ITEM, row.item};
	return RS_REPLY_MISSING;
}

/* NoisySearch cannot be stopped, so after a failure it is left to run out on made-up answers. */
static bool
precedes_item(void *context, int64_t position)
{
	Walk *walk = context;
	const RsStop *stop = stop_at(walk, position);
	RsRow row;
	RsReply reply;

	if (stop == NULL || stop->own)
		return false;
	row = walk->map->witnesses[stop->next_witness];
	reply = reply_about(walk, row);
	if (reply == RS_REPLY_WIN || reply == RS_REPLY_LOSS)
		return reply == RS_REPLY_LOSS;
	return rs_hash_pair(walk->job->seed + walk->job->items->hash, row.hash, 0) & 1;
}

/* Walks over the ranks from `lowest` to `highest`, and returns the gap among its positions. */
static int64_t
find_gap(Walk *walk, int64_t lowest, int64_t highest, uint64_t spacing)
{
	const RsPlacementJob *job = walk->job;
	uint64_t span = (uint64_t) highest - (uint64_t) lowest;
	uint64_t step = RS_MAX(spacing, span / MOST_POSITIONS + 1);
	uint64_t dislocation = ((uint64_t) RS_MAX(job->max_dislocation, 0) + step - 1) / step;
	double error_rate =
	    job->error_rate == RS_UNKNOWN_ERROR_RATE ? RS_ASSUMED_ERROR_RATE : job->error_rate;
	RsVirtualSequence sequence = {(int64_t) (span / step) + 1 + (span % step > 0), precedes_item,
	                              walk};
	RsSearchResult found;

	walk->lowest = lowest;
	walk->highest = highest;
	walk->step = step;
	walk->length = sequence.length;
	found = rs_noisy_search(
	    job->host, sequence,
	    rs_workable_search_constants(walk->length, error_rate, (int64_t) dislocation));
	/* The paper allows any position near the group that was found. Exact rows deserve the best. */
	if (dislocation == 0 || found.high - found.low <= MOST_REFINED_POSITIONS)
		return rs_fewest_mismatches(job->host, sequence, found.low, found.high);
	return found.gap;
}

/* The walk has heard only one row of a rank, and the item may belong in front of another. */
static bool
precedes_another_row(Walk *walk, const RsStop *stop)
{
	for (int32_t at = stop->next_witness + 1; at < stop->witnesses_end; at++)
		if (reply_about(walk, walk->map->witnesses[at]) == RS_REPLY_WIN)
			return true;
	return false;
}

/* Where ranks lie closer than the positions, the rows that one walk stepped over get another. */
static RsPlace
find_place(Walk *walk)
{
	RsMap *map = walk->map;
	/* The rows' own spacing, or else a majority would hear the same row over and over. */
	uint64_t spacing = (uint64_t) RS_MIN(map->least_spacing, (double) MOST_POSITIONS);
	int64_t lowest = map->stops[0].rank;
	int64_t highest = map->stops[map->stop_count - 1].rank;
	RsPlace place = {highest, true};
	RsStop passed = {0}; /* the last rank found to precede the item */

	for (;; spacing = 1)
	{
		int64_t gap = find_gap(walk, lowest, highest, spacing);
		const RsStop *stop = stop_at(walk, gap);

		if (stop != NULL)
			place = (RsPlace){stop->rank, false};
		stop = stop_at(walk, gap - 1);
		if (stop != NULL)
			passed = *stop;
		if (stop == NULL || walk->step == 1 || passed.rank >= place.rank)
			break;
		stop = rs_map_stop_from(map, passed.rank + 1);
		if (stop == NULL || stop->rank >= place.rank || gap == walk->length)
			break;
		lowest = stop->rank;
		highest = RS_MAX(lowest, rank_at(walk, gap) - 1);
	}
	return precedes_another_row(walk, &passed) ? (RsPlace){passed.rank, false} : place;
}

RsOutcome
rs_place_as_published(const RsPlacementJob *job, RsJudge *judge, RsPlacement *placement)
{
	RsMap map = rs_map_of(job->host, job->rows, PLACED_ITEM);
	Walk walk = {
	    .job = job, .judge = judge, .map = &map, .replies = rs_replies_for(job, PLACED_ITEM)};

	*placement = (RsPlacement){.placed = map.stop_count == 0, .place.rank = 1};
	if (map.stop_count > 0 && (job->comparator.compare != NULL || walk.replies.judgments > 0))
	{
		placement->place = find_place(&walk);
		placement->judgments = walk.replies.judgments;
		placement->placed = placement->judgments > 0 || judge->counts.calls == 0;
	}
	rs_release(job->host, walk.replies.known);
	rs_map_release(&map);
	return walk.outcome;
}
