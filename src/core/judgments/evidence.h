/* Every judgment so far, stored and new: as a list for the fit, and by item for the searches. */
#ifndef RS_EVIDENCE_H
#define RS_EVIDENCE_H

#include "core/judgments/job.h"
#include "core/judgments/meeting.h"

typedef struct RsEvidence
{
	RsHost *host;
	RsPairs list;
	size_t list_room;
	size_t max_pairs;
	/* An item's meetings fill blocks of one cache line, each of which names the one before. */
	struct RsMeetingBlock *blocks;
	size_t block_count;
	size_t block_room;
	size_t filed;        /* pairs of the list that are in the blocks */
	size_t *next_slot;   /* by item */
	RsMeeting *meetings; /* what rs_meetings_of() returned last */
} RsEvidence;

/* Starts with job->stored, and has room for `new_pairs` more. */
extern RsEvidence rs_evidence_for(const RsJob *job, int64_t new_pairs);
/* Leaves only the list. */
extern void rs_evidence_release_index(RsEvidence *evidence);
extern double rs_evidence_memory(double items, double pairs);

/* Records a pair that has not met. */
extern void rs_evidence_add(RsEvidence *evidence, RsPair pair);

/* Copies the item's meetings to evidence->meetings and returns how many there are. */
extern int32_t rs_meetings_of(RsEvidence *evidence, int32_t item);
/* Warms the cache for a caller that goes through the items by number. */
extern void rs_expect_items_after(const RsEvidence *evidence, int32_t item, int32_t items);
/* Whether the two were put to the judge, answered or not. */
extern bool rs_have_met(RsEvidence *evidence, int32_t item, int32_t other);

#endif
