/*
 * Finds an item's place by Bayesian binary search: Burnashev and Zigangirov, "An interval
 * estimation problem for controlled observations", 1974. Each question goes to the median of the
 * posterior over the gaps, so one wrong answer is outvoted by later ones and needs no backtracking.
 *
 * Each search is an asker with one question out at a time. Its posterior follows from the evidence,
 * so the searches that run side by side need only one between them.
 */
#include "core/adaptive/search.h"

#include "core/judgments/side_by_side.h"
#include "core/standings/forecast.h"

/* What the searches of one run share. */
typedef struct Run
{
	RsStandings *standings;
	RsSearches searches;
	bool one_at_a_time;
	int32_t *opponent; /* by item: one more than the item in the question that it has out, or 0 */
} Run;

typedef struct Searcher
{
	RsAsker asker;
	Run *run;
	RsSearch search;
	bool is_loaded; /* the posterior of the standings is this item's, and up to date */
} Searcher;

/* The position that the item should meet next. If there is none, it sets the search's result. */
static int32_t
next_position(Searcher *searcher, const RsBatch *batch)
{
	RsStandings *standings = searcher->run->standings;
	RsPosterior *posterior = &standings->posterior;
	RsSearch *search = &searcher->search;
	RsGoal goal =
	    search->asked == 0 ? rs_goal_for(standings, search->item, search->goal) : search->goal;
	RsOutlook outlook;
	double lean;
	double doubt;

	if (!searcher->is_loaded)
		rs_standings_load(standings, search->item);
	searcher->is_loaded = searcher->run->one_at_a_time;
	for (;;)
	{
		int32_t position;
		int32_t other;

		outlook = rs_posterior_weigh(posterior);
		if (search->asked >= goal.max_questions ||
		    rs_shortfall(standings, outlook, goal, &lean) <= 1 ||
		    !rs_standings_may_ask(standings, batch))
			break;
		position = rs_posterior_next_position(posterior, lean, &standings->random);
		if (searcher->is_loaded)
			return position;
		/* Two neighbours may each want to meet the other in the same batch. */
		other = rs_standings_other_at(standings, search->item, position);
		if (searcher->run->opponent[other] != search->item + 1)
			return position;
		rs_standings_expect_answer(standings, position);
	}
	search->gap = rs_posterior_centre(posterior, outlook.median, &doubt);
	standings->doubt[search->item] = (float) doubt;
	return RS_LEFT_OUT;
}

static void
propose(RsAsker *asker, RsBatch *batch)
{
	Searcher *searcher = (Searcher *) asker;
	RsStandings *standings = searcher->run->standings;
	RsSearch *search = &searcher->search;
	int32_t position = rs_trial_next_position(standings, search->item, &search->trial, batch);
	int32_t other;

	if (search->asked == 0)
		rs_report_progress(standings, batch->left);
	if (search->trial.is_lost)
		search->gap = standings->length + 1;
	else if (position == RS_LEFT_OUT)
	{
		position = next_position(searcher, batch);
		search->asked += position != RS_LEFT_OUT;
	}
	if (position == RS_LEFT_OUT)
		return;
	other = rs_standings_other_at(standings, search->item, position);
	RS_PREFETCH(&standings->evidence.next_slot[other]);
	searcher->run->opponent[search->item] = other + 1;
	rs_batch_add_shuffled(batch, standings->job->seed, search->item, other, position);
}

static void
absorb(RsAsker *asker, const RsQuestion *question)
{
	Searcher *searcher = (Searcher *) asker;
	RsStandings *standings = searcher->run->standings;
	RsVerdict verdict = rs_standings_record(standings, question, searcher->search.item);

	searcher->run->opponent[searcher->search.item] = 0;
	if (searcher->is_loaded && question->chance != RS_PASSED_OVER)
		rs_posterior_add(&standings->posterior, rs_meeting(question->tag, verdict));
}

static RsMember
begin_member(void *context, int32_t number)
{
	Run *run = context;
	RsSearch search = run->searches.begin(run->searches.context, number);
	Searcher *searcher;

	rs_tick(run->standings->host, 1);
	if (search.item == RS_LEFT_OUT)
		return (RsMember){0};
	searcher = RS_NEW(run->standings->host, Searcher, 1);
	*searcher = (Searcher){.asker = {propose, absorb}, .run = run, .search = search};
	return (RsMember){.asker = &searcher->asker, .left = INT64_MAX};
}

static void
end_member(void *context, int32_t number, RsAsker *asker)
{
	Run *run = context;

	if (asker != NULL)
		run->searches.end(run->searches.context, number, &((Searcher *) asker)->search);
	rs_release(run->standings->host, asker);
}

void
rs_run_searches(RsStandings *standings, RsJudge *judge, RsSearches searches)
{
	RsHost *host = standings->host;
	int32_t batch_size = rs_judge_batch_size(judge);
	Run run = {standings, searches, batch_size == 1,
	           RS_NEW_ZEROED(host, int32_t, standings->job->items)};
	RsAsker *all = rs_side_by_side(
	    host, (RsMembers){searches.count, begin_member, end_member, &run}, batch_size);

	rs_drive(judge, all);
	rs_release(host, all);
	rs_release(host, run.opponent);
}

typedef struct Sweep
{
	RsStandings *standings;
	RsGoal goal;
	RsKeyed *order; /* by position */
} Sweep;

/* By item and not by position, so that a cap that ends the sweep falls evenly. */
static RsSearch
begin_in_sweep(void *context, int32_t item)
{
	const Sweep *sweep = context;
	const RsStandings *standings = sweep->standings;

	if (standings->position[item] == RS_LEFT_OUT)
		return (RsSearch){.item = RS_LEFT_OUT};
	rs_expect_items_after(&standings->evidence, item, standings->job->items);
	return (RsSearch){.item = item, .goal = sweep->goal};
}

static void
end_in_sweep(void *context, int32_t item, const RsSearch *search)
{
	const Sweep *sweep = context;
	int32_t at = sweep->standings->position[item];

	sweep->order[at] = (RsKeyed){search->gap, at};
}

int64_t
rs_sweep(RsStandings *standings, RsJudge *judge, RsGoal goal)
{
	Sweep sweep = {standings, goal, RS_NEW(standings->host, RsKeyed, standings->length)};
	int64_t calls_before = judge->counts.calls;

	rs_run_searches(standings, judge,
	                (RsSearches){standings->job->items, begin_in_sweep, end_in_sweep, &sweep});
	rs_sort_keyed(standings->host, sweep.order, standings->length);
	rs_standings_rearrange(standings, sweep.order);
	rs_release(standings->host, sweep.order);
	return judge->counts.calls - calls_before;
}
