/* Many small sorts side by side, so that one batch holds the questions of many. */
#ifndef RS_GROUPS_H
#define RS_GROUPS_H

#include "core/judgments/judge.h"

/* Group g is the job's items from starts[g] up to starts[g + 1]. */
typedef struct RsGroups
{
	int32_t count;
	const int32_t *starts;
	const int64_t *caps; /* by group, on new calls. Not read where there is no comparator. */
} RsGroups;

typedef struct RsGroupsOutcome
{
	RsCallCounts counts;
	RsStopReason stop;
	bool one_sided;
} RsGroupsOutcome;

/* The job's top_k holds for each group. Stored pairs that span two groups are left out. */
extern RsGroupsOutcome rs_ask_groups(const RsJob *job, RsGroups groups);

/* The items, with each group in the order of its stored pairs. The caller releases them. */
extern int32_t *rs_order_groups(const RsJob *job, RsGroups groups);

/* The peak bytes of either, the stored pairs included. */
extern double rs_groups_memory(const RsJob *job, RsGroups groups);

#endif
