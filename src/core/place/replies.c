/* Calls cost money and a judge stands by its answers, so each is remembered. */
#include "core/place/replies.h"

#include <stdlib.h>
#include <string.h>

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

static int
compare_items(const void *one, const void *other)
{
	return ((const RsKnownReply *) one)->item - ((const RsKnownReply *) other)->item;
}

RsReplies
rs_replies_for(const RsPlacementJob *job, int32_t number)
{
	RsHost *host = job->host;
	const RsNewItem *item = &job->items[number];
	RsReplies replies = {.host = host,
	                     .known = RS_NEW(host, RsKnownReply, item->stored_count + 1),
	                     .room = item->stored_count + 1};

	for (size_t at = 0; at < item->stored_count; at++)
	{
		const RsRowJudgment *stored = &item->stored[at];

		replies.known[at] = (RsKnownReply){stored->row.item, reply_of(stored->wins, stored->losses),
		                                   (float) stored->side, at < item->located_count,
		                                   stored->wins + stored->losses};
		rs_tick(host, 8);
	}
	replies.known[item->stored_count] = (RsKnownReply){.item = number, .reply = RS_REPLY_TIE};
	qsort(replies.known, replies.room, sizeof(RsKnownReply), compare_items);
	/* An item that stands at several ranks is there once for each. */
	for (size_t at = 0; at < replies.room; at++)
		if (at == 0 || replies.known[at].item != replies.known[at - 1].item)
			replies.known[replies.count++] = replies.known[at];
	for (size_t at = 0; at < item->located_count; at++)
		rs_reply_about(&replies, item->stored[at].row.item);
	return replies;
}

RsKnownReply
rs_reply_about(RsReplies *replies, int32_t item)
{
	RsKnownReply missing = {.item = item, .reply = RS_REPLY_MISSING};
	RsKnownReply *known =
	    bsearch(&missing, replies->known, replies->count, sizeof(RsKnownReply), compare_items);

	if (known == NULL)
		return missing;
	replies->judgments += known->uncounted;
	known->uncounted = 0;
	return *known;
}

RsKnownReply
rs_reply_turned(RsKnownReply known, int32_t item)
{
	RsKnownReply turned = {.item = item, .reply = known.reply, .side = -known.side};

	if (known.reply == RS_REPLY_WIN || known.reply == RS_REPLY_LOSS)
		turned.reply = known.reply == RS_REPLY_WIN ? RS_REPLY_LOSS : RS_REPLY_WIN;
	return turned;
}

RsKnownReply
rs_add_reply(RsReplies *replies, int32_t item, const RsQuestion *question)
{
	bool shown_first = question->items[1] == item;
	double chance = shown_first ? question->chance : 1 - question->chance;
	size_t at = replies->count;

	if (replies->count == replies->room)
	{
		replies->room += replies->room / 4 + 8;
		replies->known = RS_RESIZE(replies->host, replies->known, RsKnownReply, replies->room);
	}
	while (at > 0 && replies->known[at - 1].item > item)
		at--;
	memmove(replies->known + at + 1, replies->known + at,
	        (replies->count++ - at) * sizeof(RsKnownReply));
	replies->known[at] =
	    (RsKnownReply){.item = item,
	                   .reply = question->chance < 0 ? RS_REPLY_NONE : reply_of(chance, 1 - chance),
	                   .side = shown_first ? question->side : -question->side};
	replies->judgments += question->chance >= 0;
	return replies->known[at];
}
