/* What is known of a new item against the rows' items, so that none is asked about twice. */
#ifndef RS_REPLIES_H
#define RS_REPLIES_H

#include "core/place/job.h"

typedef enum RsReply
{
	RS_REPLY_MISSING, /* it has not been asked */
	RS_REPLY_NONE,    /* asked, no answer */
	RS_REPLY_TIE,
	RS_REPLY_WIN, /* the new item comes first */
	RS_REPLY_LOSS
} RsReply;

typedef struct RsKnownReply
{
	int32_t item;
	RsReply reply;
	float side; /* as in RsRowJudgment */
	bool located;
	double uncounted; /* the weight of its stored judgments, until they are first used */
} RsKnownReply;

typedef struct RsReplies
{
	RsHost *host;
	double judgments;    /* as in RsPlacement */
	RsKnownReply *known; /* by ascending item */
	size_t count;
	size_t room;
} RsReplies;

/* Those that are stored for the job's new item of that number. */
extern RsReplies rs_replies_for(const RsPlacementJob *job, int32_t number);

/* The new item ties with itself. */
extern RsKnownReply rs_reply_about(RsReplies *replies, int32_t item);

/* Turns a reply that the search for `item` got into one about `item`, for the other of the two. */
extern RsKnownReply rs_reply_turned(RsKnownReply known, int32_t item);

/* Notes an answer to a question about `item`, and returns it as the new item sees it. */
extern RsKnownReply rs_add_reply(RsReplies *replies, int32_t item, const RsQuestion *question);

#endif
