/* Which items to put in a list together. */
#ifndef RS_LIST_PLAN_H
#define RS_LIST_PLAN_H

#include "core/base/belief.h"
#include "core/base/keyed_sort.h"
#include "core/base/random.h"
#include "core/judgments/job.h"

typedef struct RsListCandidate
{
	int32_t item;
	RsBelief score;
	double stake; /* how much showing it again is worth */
} RsListCandidate;

typedef struct RsListPlan
{
	const RsJob *job;
	/* From the survey: the items whose place is not proven, the highest stake first. */
	RsListCandidate *open;
	int32_t open_count;
	/* From the cut: the first `chosen` of those in a drawn order, which is cut into lists. */
	RsKeyed *drawn;
	int32_t chosen;
	int32_t lists;
	int32_t turn;    /* where in `drawn` the first list begins; the last wraps around */
	RsKeyed *urgent; /* the lists, the most useful first */
} RsListPlan;

extern RsListPlan rs_list_plan_for(const RsJob *job);
extern void rs_list_plan_release(RsListPlan *plan);

/* Fits the pairs, of which each comes once, and finds what is at stake for each item. */
extern void rs_survey_items(RsListPlan *plan, RsPairs pairs);

/* Plans a round. For a whole order it holds each open item once; for a top k, about `wanted` lists.
 */
extern void rs_cut_lists(RsListPlan *plan, RsRandom *random, int32_t wanted);

/* Copies the items of a list, and returns how many there are. */
extern int32_t rs_planned_list(const RsListPlan *plan, int32_t number, int32_t *items);

#endif
