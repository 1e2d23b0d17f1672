/* The answers about the placed item: the stored ones first, and no row's item is asked twice. */
#ifndef RS_REPLIES_H
#define RS_REPLIES_H

#include "core/place/job.h"

typedef enum RsReply
{
	RS_REPLY_MISSING, /* not known, and it may not be asked */
	RS_REPLY_NONE,    /* asked, no answer */
	RS_REPLY_TIE,
	RS_REPLY_WIN, /* the placed item comes first */
	RS_REPLY_LOSS
} RsReply;

typedef struct RsKnownReply
{
	RsReply reply;
	bool located;
	double uncounted; /* the weight of its stored judgments, until they are first used */
} RsKnownReply;

typedef struct RsReplies
{
	const RsPlacementJob *job;
	RsJudge judge;
	double judgments;    /* as in RsPlacement */
	RsKnownReply *known; /* by item */
	size_t known_room;
} RsReplies;

/* `default_cap` applies if the job has a comparator and sets no cap. */
extern RsReplies rs_replies_for(const RsPlacementJob *job, int64_t default_cap);

/* Whether the row is among the located judgments of the job. */
extern bool rs_is_located(RsReplies *replies, RsRow row);

/* The item ties with itself, at no cost. */
extern RsReply rs_reply_about(RsReplies *replies, RsRow row);

#endif
