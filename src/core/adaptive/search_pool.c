/*
 * Each batch holds the next question of as many searches as fit in it, and a search that ends makes
 * room for a new one. No search asks anything that it would not have asked alone, so batches cost
 * no calls. The evidence is a search's only state.
 */
#include "core/adaptive/search_pool.h"

#include "core/adaptive/asking.h"
#include "core/adaptive/pair_set.h"

typedef struct Search
{
	int32_t item;
	int32_t asked;
	RsGoal goal;
} Search;

/* False if the search is over. */
static bool
next_question(RsStandings *standings, const Search *search, RsQuestion *question)
{
	RsPosterior *posterior = &standings->posterior;
	RsGoal goal = search->goal;
	double lean;
	int32_t position;

	if (search->asked >= goal.max_questions)
		return false;
	if (search->asked == 0)
		goal = rs_goal_for(standings, search->item, goal);
	rs_standings_load(standings, search->item);
	if (rs_shortfall(standings, rs_posterior_weigh(posterior), goal, &lean) <= 1)
		return false;
	position = rs_posterior_next_position(posterior, lean, &standings->random);
	*question = rs_as_shown(standings->judge.seed, search->item,
	                        rs_standings_other_at(standings, search->item, position));
	return true;
}

void
rs_search_side_by_side(RsStandings *standings, const int32_t *items, int32_t count,
                       RsPoolSteps steps)
{
	RsHost *host = standings->host;
	int32_t most = RS_MIN(count, standings->judge.comparator.batch_size);
	Search *searches = RS_NEW(host, Search, most);
	RsQuestion *questions = RS_NEW(host, RsQuestion, most);
	int32_t running = 0;
	int32_t begun = 0;

	while ((running > 0 || begun < count) && !standings->wanted_more &&
	       !rs_judge_is_useless(&standings->judge))
	{
		int32_t room = RS_CLAMP(rs_judge_batch_room(&standings->judge), 1, most);
		RsPairSet chosen = rs_pair_set_new(host, most);
		int32_t kept = 0;
		size_t size = 0;

		for (int32_t i = 0; i < running || (kept < room && begun < count); i++)
		{
			Search search =
			    i < running ? searches[i] : (Search){items[begun++], 0, steps.begin(steps.context)};

			if (next_question(standings, &search, &questions[size]))
			{
				/* Two neighbours may each want to meet the other. */
				size += rs_pair_set_add(&chosen, questions[size]);
				search.asked++;
				searches[kept++] = search;
			}
			else if (steps.end != NULL)
				steps.end(steps.context, search.goal, search.asked);
		}
		running = kept;
		rs_release(host, chosen.slots);
		rs_ask_pairs(standings, questions, size);
	}
	rs_release(host, searches);
	rs_release(host, questions);
}
