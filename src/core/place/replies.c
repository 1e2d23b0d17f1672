/* The one gate to the comparator while an item is placed. */
#include "core/place/replies.h"

#include "core/base/random.h"

#include <string.h>

static RsKnownReply *
known_about(RsPlacementJudge *judge, int32_t item)
{
	size_t room = judge->known_room;

	if ((size_t) item >= room)
	{
		judge->known_room = 2 * (size_t) item + 256;
		judge->known = RS_RESIZE(judge->job->host, judge->known, RsKnownReply, judge->known_room);
		memset(judge->known + room, 0, (judge->known_room - room) * sizeof(RsKnownReply));
	}
	return &judge->known[item];
}

/*
 * A probability counts for the side that it leans to. How far to trust the judge is learnt from its
 * contradictions, so that one who is always right, but never sure, still gives the exact place.
 */
static RsReply
reply_of(double wins, double losses)
{
	if (wins == losses)
		return wins > 0 ? RS_REPLY_TIE : RS_REPLY_NONE;
	return wins > losses ? RS_REPLY_WIN : RS_REPLY_LOSS;
}

RsPlacementJudge
rs_placement_judge(const RsPlacementJob *job, int64_t default_cap)
{
	RsPlacementJudge judge = {.job = job};

	if (job->comparator.compare != NULL)
		judge.cap = job->max_comparisons == RS_DEFAULT_CAP ? default_cap : job->max_comparisons;
	for (size_t at = 0; at < job->stored_count; at++)
	{
		const RsRowJudgment *stored = &job->stored[at];
		RsKnownReply *known = known_about(&judge, stored->row.item);

		if (known->reply == RS_REPLY_MISSING)
			*known = (RsKnownReply){reply_of(stored->wins, stored->losses), at < job->located_count,
			                        stored->wins + stored->losses};
		if (known->located)
			rs_reply_about(&judge, stored->row);
		rs_tick(job->host, 1);
	}
	*known_about(&judge, RS_PLACED_ITEM) = (RsKnownReply){.reply = RS_REPLY_TIE};
	return judge;
}

bool
rs_is_located(RsPlacementJudge *judge, RsRow row)
{
	return known_about(judge, row.item)->located;
}

static RsReply
call(RsPlacementJudge *judge, RsRow row)
{
	RsComparator comparator = judge->job->comparator;
	bool shown_first = rs_hash_pair(judge->job->seed, row.hash, (uint64_t) row.rank) >> 63;
	double answer = comparator.compare(comparator.context, shown_first ? RS_PLACED_ITEM : row.item,
	                                   shown_first ? row.item : RS_PLACED_ITEM);

	if (answer == RS_STOP_ASKING)
	{
		judge->cap = judge->calls;
		return RS_REPLY_MISSING;
	}
	judge->calls++;
	if (answer == RS_NO_ANSWER)
		return RS_REPLY_NONE;
	judge->judgments++;
	return shown_first ? reply_of(answer, 1 - answer) : reply_of(1 - answer, answer);
}

RsReply
rs_reply_about(RsPlacementJudge *judge, RsRow row)
{
	RsKnownReply *known = known_about(judge, row.item);

	if (known->reply == RS_REPLY_MISSING && judge->calls < judge->cap)
		known->reply = call(judge, row);
	judge->judgments += known->uncounted;
	known->uncounted = 0;
	return known->reply;
}
