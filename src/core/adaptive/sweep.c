/* A sweep repeats the search of every ordered item among the rest. Most need no new question. */
#include "core/adaptive/sweep.h"

#include "core/adaptive/asking.h"
#include "core/adaptive/search_pool.h"

static RsGoal
same_goal(void *goal)
{
	return *(RsGoal *) goal;
}

static void
sweep_side_by_side(RsStandings *standings, RsGoal goal)
{
	int32_t *items = RS_NEW(standings->host, int32_t, standings->length);
	int32_t count = 0;

	for (int32_t item = 0; item < standings->job->items; item++)
		if (standings->position[item] != RS_LEFT_OUT)
			items[count++] = item;
	rs_search_side_by_side(standings, items, count, (RsPoolSteps){same_goal, NULL, &goal});
	rs_release(standings->host, items);
}

int64_t
rs_sweep(RsStandings *standings, RsGoal goal)
{
	RsKeyed *order = RS_NEW(standings->host, RsKeyed, standings->length);
	int64_t calls_before = standings->judge.calls;

	if (rs_takes_batches(standings))
	{
		sweep_side_by_side(standings, goal);
		goal.max_questions = 0;
	}
	/* By item and not by position, so that a cap that ends the sweep falls evenly. */
	for (int32_t item = 0; item < standings->job->items; item++)
	{
		int32_t at = standings->position[item];

		rs_tick(standings->host, 1);
		if (at == RS_LEFT_OUT)
			continue;
		rs_expect_items_after(&standings->evidence, item, standings->job->items);
		order[at].key = rs_search(standings, item, goal);
		order[at].item = at;
	}
	rs_sort_keyed(standings->host, order, standings->length);
	rs_standings_rearrange(standings, order);
	rs_release(standings->host, order);
	return standings->judge.calls - calls_before;
}
