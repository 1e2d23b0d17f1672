/* The asker for a judge who orders lists. */
#ifndef RS_LIST_ROUNDS_H
#define RS_LIST_ROUNDS_H

#include "core/judgments/asker.h"
#include "core/judgments/job.h"
#include "core/lists/list_plan.h"

typedef struct RsListRounds
{
	RsAsker asker;
	const RsJob *job;
	RsRandom random;
	int32_t batch_size;
	RsPairs pairs; /* stored and new; a pair may come again until the next round is planned */
	size_t pair_room;
	RsNumberIndex hashes; /* of the new lists, as in RsStoredLists */
	RsListPlan plan;
	int32_t next_list; /* of the plan */
	bool wanted_more;  /* the cap refused a list */
} RsListRounds;

/* `batch_size` is how many of its lists can be answered in one wait. */
extern RsListRounds rs_list_rounds(const RsJob *job, int32_t batch_size);
/* Frees the asker and returns all the pairs, which the caller releases. */
extern RsPairs rs_list_rounds_finish(RsListRounds *rounds);

/* Up to `limit` lists for a judge outside; none once the order is proven. */
extern RsBatch rs_next_lists(const RsJob *job, int32_t limit);

/* Peak bytes of asking so many lists and of fitting their answers. */
extern double rs_list_rounds_memory(const RsJob *job, double lists);

#endif
