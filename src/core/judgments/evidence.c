/* The store of judgments. Its size follows the number of pairs closely, so it can be foretold. */
#include "core/judgments/evidence.h"

#include <string.h>

#define BLOCK_SLOTS 16
#define MEETINGS_PER_BLOCK (BLOCK_SLOTS - 1)
/* As many as one search adds. */
#define PAIRS_AHEAD 64
/* As many as the blocks that an item usually has. */
#define ITEMS_AHEAD 6
#define NO_BLOCK UINT32_MAX

typedef struct RsMeetingBlock
{
	RsMeeting meetings[MEETINGS_PER_BLOCK];
	uint32_t previous;
} RsMeetingBlock;

/* Growing by an eighth wastes little, and large blocks grow by remapping, not by copying. */
static size_t
more_room(size_t room)
{
	return room + room / 8 + 64;
}

static void
add_meeting(RsEvidence *evidence, int32_t item, RsMeeting meeting)
{
	size_t slot = evidence->next_slot[item];

	if (slot % BLOCK_SLOTS == MEETINGS_PER_BLOCK)
	{
		if (evidence->block_count == evidence->block_room)
		{
			/* Blocks have 32-bit numbers: past 256 GB, ask for what no host can give. */
			evidence->block_room = more_room(evidence->block_room);
			evidence->blocks =
			    RS_RESIZE(evidence->host, evidence->blocks, RsMeetingBlock,
			              evidence->block_room < NO_BLOCK ? evidence->block_room : SIZE_MAX);
		}
		evidence->blocks[evidence->block_count].previous = (uint32_t) (slot / BLOCK_SLOTS);
		slot = evidence->block_count++ * BLOCK_SLOTS;
	}
	evidence->blocks[slot / BLOCK_SLOTS].meetings[slot % BLOCK_SLOTS] = meeting;
	evidence->next_slot[item] = slot + 1;
}

void
rs_evidence_add(RsEvidence *evidence, RsPair pair)
{
	if (evidence->list.count == evidence->list_room)
	{
		evidence->list_room =
		    RS_CLAMP(evidence->max_pairs, evidence->list_room + 1, more_room(evidence->list_room));
		evidence->list.pairs =
		    RS_RESIZE(evidence->host, evidence->list.pairs, RsPair, evidence->list_room);
	}
	evidence->list.pairs[evidence->list.count++] = pair;
	rs_tick(evidence->host, 2);
}

/* Pairs are filed by item only when someone looks, so that their cache misses overlap. */
static void
file_new_pairs(RsEvidence *evidence)
{
	const RsPair *pairs = evidence->list.pairs;
	size_t count = evidence->list.count;

	for (size_t i = evidence->filed; i < RS_MIN(count, evidence->filed + PAIRS_AHEAD); i++)
		RS_PREFETCH(&evidence->blocks[evidence->next_slot[pairs[i].b] / BLOCK_SLOTS]);
	for (size_t i = evidence->filed; i < count; i++)
	{
		RsPair pair = pairs[i];

		add_meeting(evidence, pair.a, rs_meeting(pair.b, rs_verdict_for(pair.a_wins, pair.b_wins)));
		add_meeting(evidence, pair.b, rs_meeting(pair.a, rs_verdict_for(pair.b_wins, pair.a_wins)));
		rs_tick(evidence->host, 2);
	}
	evidence->filed = count;
}

RsEvidence
rs_evidence_for(const RsJob *job, int64_t new_pairs)
{
	RsHost *host = job->host;
	size_t block_room = job->items + 2 * job->stored.count / MEETINGS_PER_BLOCK;
	RsEvidence evidence = {
	    .host = host,
	    .list = {RS_NEW(host, RsPair, job->stored.count), 0},
	    .list_room = job->stored.count,
	    .max_pairs = job->stored.count + (size_t) RS_MIN((uint64_t) new_pairs, SIZE_MAX / 2),
	    .blocks = RS_NEW(host, RsMeetingBlock, block_room),
	    .block_count = job->items,
	    .block_room = block_room,
	    .next_slot = RS_NEW(host, size_t, job->items),
	    .meetings = RS_NEW(host, RsMeeting, job->items + MEETINGS_PER_BLOCK),
	};

	for (int32_t item = 0; item < job->items; item++)
	{
		evidence.blocks[item].previous = NO_BLOCK;
		evidence.next_slot[item] = (size_t) item * BLOCK_SLOTS;
		rs_tick(host, 1);
	}
	for (size_t i = 0; i < job->stored.count; i++)
		rs_evidence_add(&evidence, job->stored.pairs[i]);
	return evidence;
}

void
rs_evidence_release_index(RsEvidence *evidence)
{
	rs_release(evidence->host, evidence->blocks);
	rs_release(evidence->host, evidence->next_slot);
	rs_release(evidence->host, evidence->meetings);
}

double
rs_evidence_memory(double items, double pairs)
{
	return items * (sizeof(RsMeetingBlock) + sizeof(size_t) + sizeof(RsMeeting)) +
	       pairs * (sizeof(RsPair) + 2.0 * sizeof(RsMeetingBlock) / MEETINGS_PER_BLOCK);
}

int32_t
rs_meetings_of(RsEvidence *evidence, int32_t item)
{
	const RsMeetingBlock *block;
	int32_t count;

	file_new_pairs(evidence);
	block = &evidence->blocks[evidence->next_slot[item] / BLOCK_SLOTS];
	count = (int32_t) (evidence->next_slot[item] % BLOCK_SLOTS);
	memcpy(evidence->meetings, block->meetings, count * sizeof(RsMeeting));
	for (; block->previous != NO_BLOCK; count += MEETINGS_PER_BLOCK)
	{
		block = &evidence->blocks[block->previous];
		memcpy(evidence->meetings + count, block->meetings, sizeof(block->meetings));
	}
	rs_tick(evidence->host, 1 + count);
	return count;
}

void
rs_expect_items_after(const RsEvidence *evidence, int32_t item, int32_t items)
{
	/* The nearer an item's turn, the further its chain of blocks has been fetched. */
	for (int32_t ahead = 1; ahead <= ITEMS_AHEAD && item + ahead < items; ahead++)
	{
		uint32_t block = (uint32_t) (evidence->next_slot[item + ahead] / BLOCK_SLOTS);

		for (int32_t step = ahead; step < ITEMS_AHEAD && block != NO_BLOCK; step++)
			block = evidence->blocks[block].previous;
		if (block != NO_BLOCK)
		{
			RS_PREFETCH(&evidence->blocks[block]);
			RS_PREFETCH(&evidence->blocks[block].previous);
		}
	}
}

bool
rs_have_met(RsEvidence *evidence, int32_t item, int32_t other)
{
	for (int32_t i = rs_meetings_of(evidence, item) - 1; i >= 0; i--)
		if (rs_other_of(evidence->meetings[i]) == other)
			return true;
	return false;
}
