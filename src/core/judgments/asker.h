/*
 * An asker chooses questions and learns from their answers, but never calls a judge. The driver
 * (judge.h) does that, so every asker works with single calls, with batches, under a cap, in both
 * orders, and with answers that are kept in a table.
 */
#ifndef RS_ASKER_H
#define RS_ASKER_H

#include "core/base/random.h"
#include "core/judgments/question.h"

/* The questions of one step, and the terms on which an asker may add to them. */
typedef struct RsBatch
{
	RsQuestion *questions;
	int32_t count;
	int32_t room; /* `count` may grow to this. There is room for one more unless `left` is 0. */
	int64_t left; /* how many questions the asker may still have, in this step and all later ones */
	bool judge_is_useless; /* it has picked the same side so often that it cannot be looking */
} RsBatch;

/* The first member of an asker's own struct, which keeps its state between steps. */
typedef struct RsAsker RsAsker;

struct RsAsker
{
	/* Adds questions to the batch. Adding none means that the asker has finished. */
	void (*propose)(RsAsker *asker, RsBatch *batch);
	/*
	 * Called for each of those questions in turn, before the next propose(). One that was passed
	 * over may be proposed again; the driver answers RS_NO_ANSWER if that has happened too often.
	 */
	void (*absorb)(RsAsker *asker, const RsQuestion *question);
};

/* An empty batch for so many lists, or pairs if `list_size` is 0. The caller releases `questions`.
 */
static inline RsBatch
rs_batch_of_lists(RsHost *host, int32_t room, int32_t list_size)
{
	size_t numbers = RS_MAX(2 * list_size, 2);
	RsQuestion *questions =
	    rs_resize(host, NULL, room, sizeof(RsQuestion) + numbers * sizeof(int32_t));
	int32_t *items = (int32_t *) (questions + room);

	for (int32_t at = 0; at < room; at++)
	{
		questions[at].items = items + numbers * at;
		rs_tick(host, 1);
	}
	return (RsBatch){.questions = questions, .room = room, .left = room};
}

static inline RsBatch
rs_batch_new(RsHost *host, int32_t room)
{
	return rs_batch_of_lists(host, room, 0);
}

static inline bool
rs_batch_is_full(const RsBatch *batch)
{
	return batch->count >= batch->room;
}

static inline void
rs_batch_add_pair(RsBatch *batch, int32_t shown_first, int32_t shown_second, int32_t tag)
{
	RsQuestion *question = &batch->questions[batch->count++];

	RS_ASSERT(batch->count <= batch->room && shown_first != shown_second);
	*question = (RsQuestion){question->items, 2, tag, RS_PASSED_OVER, 1};
	question->items[0] = shown_first;
	question->items[1] = shown_second;
}

/* Whether the seed has `a` shown before `b`. It is the same whenever the pair comes up. */
static inline bool
rs_is_shown_first(uint64_t seed, int32_t a, int32_t b)
{
	return (rs_hash_pair(seed, RS_MIN(a, b), RS_MAX(a, b)) >> 63 == 1) == (a < b);
}

/* Adds the pair in the order that the seed shows it in. */
static inline void
rs_batch_add_shuffled(RsBatch *batch, uint64_t seed, int32_t a, int32_t b, int32_t tag)
{
	bool as_given = rs_is_shown_first(seed, a, b);

	rs_batch_add_pair(batch, as_given ? a : b, as_given ? b : a, tag);
}

#endif
