/*
 * Remembers what is known about the placed item, and asks the judge for the rest. Calls cost money
 * and a judge stands by its answers, so no item is asked about twice.
 */
#include "core/place/replies.h"

#include "core/base/random.h"

#include <string.h>

static RsKnownReply *
known_about(RsReplies *replies, int32_t item)
{
	size_t room = replies->known_room;

	if ((size_t) item >= room)
	{
		replies->known_room = 2 * (size_t) item + 256;
		replies->known =
		    RS_RESIZE(replies->job->host, replies->known, RsKnownReply, replies->known_room);
		memset(replies->known + room, 0, (replies->known_room - room) * sizeof(RsKnownReply));
	}
	return &replies->known[item];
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

RsReplies
rs_replies_for(const RsPlacementJob *job, int64_t default_cap)
{
	RsJob asking = {.host = job->host,
	                .comparator = job->comparator,
	                .method = RS_METHOD_PAPER,
	                .max_comparisons = job->max_comparisons == RS_DEFAULT_CAP
	                                       ? default_cap
	                                       : job->max_comparisons};
	RsReplies replies = {.job = job, .judge = rs_judge_for(&asking)};

	for (size_t at = 0; at < job->stored_count; at++)
	{
		const RsRowJudgment *stored = &job->stored[at];
		RsKnownReply *known = known_about(&replies, stored->row.item);

		if (known->reply == RS_REPLY_MISSING)
			*known = (RsKnownReply){reply_of(stored->wins, stored->losses), at < job->located_count,
			                        stored->wins + stored->losses};
		if (known->located)
			rs_reply_about(&replies, stored->row);
		rs_tick(job->host, 1);
	}
	*known_about(&replies, RS_PLACED_ITEM) = (RsKnownReply){.reply = RS_REPLY_TIE};
	return replies;
}

bool
rs_is_located(RsReplies *replies, RsRow row)
{
	return known_about(replies, row.item)->located;
}

static RsReply
ask(RsReplies *replies, RsRow row)
{
	bool shown_first = rs_hash_pair(replies->job->seed, row.hash, (uint64_t) row.rank) >> 63;
	double answer = rs_judge_ask_shown(&replies->judge, RS_PLACED_ITEM, row.item, shown_first);

	if (answer == RS_STOP_ASKING)
		return RS_REPLY_MISSING;
	if (answer == RS_NO_ANSWER)
		return RS_REPLY_NONE;
	replies->judgments++;
	return reply_of(answer, 1 - answer);
}

RsReply
rs_reply_about(RsReplies *replies, RsRow row)
{
	RsKnownReply *known = known_about(replies, row.item);

	if (known->reply == RS_REPLY_MISSING)
		known->reply = ask(replies, row);
	replies->judgments += known->uncounted;
	known->uncounted = 0;
	return known->reply;
}
