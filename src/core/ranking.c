/* From a job to its rows: asks by the job's method, fits, and numbers the components. */
#include "core/ranking.h"

#include "core/standings/refit.h"
#include "core/adaptive/strategy.h"
#include "core/judgments/disjoint_sets.h"
#include "core/lists/list_rounds.h"
#include "core/model/census.h"
#include "core/model/scoring.h"
#include "core/paper/published_memory.h"

/* The share of new answers that the memory forecast takes to be ties or probabilities. */
#define GRADED_SHARE 0.75
/* Where there can be none, it allows this much for what the allocator keeps back. */
#define SLACK_BYTES_PER_PAIR 6.4

static void
join_pairs(RsHost *host, int32_t *sets, RsPairs pairs)
{
	for (size_t i = 0; i < pairs.count; i++)
	{
		RS_PREFETCH(&sets[pairs.pairs[rs_ahead(i, RS_PAIRS_AHEAD, pairs.count)].b]);
		if (pairs.pairs[i].a_wins + pairs.pairs[i].b_wins > 0)
			rs_sets_join(sets, pairs.pairs[i].a, pairs.pairs[i].b);
		rs_tick(host, 1);
	}
}

static void
join_asked(void *sets, int32_t a, int32_t b)
{
	rs_sets_join(sets, a, b);
}

static void
copy_answer_counts(RsJudge *judge, RsRanking *ranking)
{
	for (int32_t at = 0; at < ranking->ranked; at++)
	{
		ranking->rows[at].answers = judge->answers[ranking->rows[at].item];
		rs_tick(judge->host, 1);
	}
	ranking->counts = judge->counts;
	ranking->stop = judge->stop;
	rs_judge_release(judge);
}

static void
rank_as_published(const RsJob *job, int32_t *sequence, int32_t *sets, RsRanking *ranking)
{
	RsJudge judge = rs_judge_for(job);

	join_pairs(job->host, sets, job->stored);
	ranking->outcome = rs_published_sort(job, &judge, sequence, ranking->ranked, join_asked, sets);
	ranking->rows = RS_NEW_ZEROED(job->host, RsRankedItem, job->items);
	if (ranking->outcome.failure != RS_SUCCEEDED)
		return;
	for (int32_t at = 0; at < job->items; at++)
		ranking->rows[at].item = sequence[at];
	ranking->no_better_than_chance = rs_judge_is_one_sided(&judge);
	copy_answer_counts(&judge, ranking);
}

static void
rank_stored(const RsJob *job, const int32_t *sequence, int32_t *sets, RsRanking *ranking)
{
	RsScoring scoring = {.job = job,
	                     .pairs = job->stored,
	                     .sequence = sequence,
	                     .length = ranking->ranked,
	                     .model = RS_UNKNOWN_JUDGE};

	join_pairs(job->host, sets, job->stored);
	ranking->rows = rs_score(&scoring, sets);
}

static void
open_intervals(RsRanking *ranking)
{
	for (int32_t at = 0; at < ranking->ranked; at++)
	{
		ranking->rows[at].low = 0;
		ranking->rows[at].high = ranking->ranked - 1;
	}
}

/* Fits what the judge has said, and frees the judge and the pairs. */
static void
rank_answers(RsJudge *judge, RsScoring *scoring, int32_t *sets, RsRanking *ranking)
{
	const RsJob *job = scoring->job;

	join_pairs(job->host, sets, scoring->pairs);
	ranking->rows = rs_score(scoring, sets);
	if (scoring->cut_short && judge->stop == RS_NOT_STOPPED)
		judge->stop = RS_STOPPED_BY_CAP;
	ranking->no_better_than_chance = judge->counts.calls > 0 && scoring->looks_random;
	/* Asked one way round, a fair judge can look one-sided by luck, but then it is consistent. */
	if (rs_judge_is_one_sided(judge) && (job->both_orders || !scoring->consistent))
	{
		ranking->no_better_than_chance = true;
		open_intervals(ranking);
	}
	/* No answer has shown what the hint is worth. */
	if (job->hint != NULL && judge->counts.answered == 0)
		open_intervals(ranking);
	copy_answer_counts(judge, ranking);
	rs_release(job->host, scoring->pairs.pairs);
}

static void
rank_by_pairs(const RsJob *job, int32_t *sequence, int32_t *sets, RsRanking *ranking)
{
	RsJudge judge = rs_judge_for(job);
	RsStandings standings = rs_standings_for(job, rs_judge_questions_left(&judge));
	RsScoring scoring = {.job = job, .sequence = sequence, .length = job->items};
	RsBelief *start;

	rs_ask(&standings, &judge);
	for (int32_t at = 0; at < job->items; at++)
		sequence[at] = standings.sequence[at];
	scoring.start = start = rs_beliefs_from_order(&standings, job->items);
	scoring.cut_short = standings.wanted_more;
	scoring.known_cycle = standings.known_cycle;
	scoring.pairs = standings.evidence.list;
	scoring.model = standings.model;
	scoring.model.noise *= (double) RS_MAX(standings.fitted, 1) / RS_MAX(job->items, 1);
	rs_standings_release(&standings);
	rank_answers(&judge, &scoring, sets, ranking);
	rs_release(job->host, start);
}

static void
rank_by_lists(const RsJob *job, const int32_t *sequence, int32_t *sets, RsRanking *ranking)
{
	RsJudge judge = rs_judge_for(job);
	RsListRounds rounds = rs_list_rounds(job, rs_judge_batch_size(&judge));
	RsScoring scoring = {.job = job, .sequence = sequence, .length = job->items};

	rs_drive(&judge, &rounds.asker);
	scoring.cut_short = rounds.wanted_more;
	scoring.pairs = rs_list_rounds_finish(&rounds);
	rank_answers(&judge, &scoring, sets, ranking);
}

RsRanking
rs_rank(const RsJob *job)
{
	RsRanking ranking = {0};
	int32_t *sequence = rs_line_up(job, job->comparator.compare != NULL, &ranking.ranked);
	int32_t *sets = rs_sets_new(job->host, job->items);

	if (job->method != RS_METHOD_ADAPTIVE)
		rank_as_published(job, sequence, sets, &ranking);
	else if (job->comparator.compare == NULL)
		rank_stored(job, sequence, sets, &ranking);
	else if (job->comparator.list_size > 0)
		rank_by_lists(job, sequence, sets, &ranking);
	else
		rank_by_pairs(job, sequence, sets, &ranking);
	if (ranking.outcome.failure == RS_SUCCEEDED)
		ranking.components =
		    rs_number_components(job->host, job->items, sets, ranking.rows, ranking.ranked);
	rs_release(job->host, sequence);
	rs_release(job->host, sets);
	return ranking;
}

/* The stored pairs that the fit takes as plain votes. */
static double
plain_votes_in(const RsJob *job)
{
	double count = 0;

	for (size_t i = 0; i < job->stored.count; i++)
	{
		count += rs_is_plain_vote(job->stored.pairs[i]);
		rs_tick(job->host, 1);
	}
	return count;
}

double
rs_rank_memory(const RsJob *job)
{
	double items = job->items;
	double stored = (double) job->stored.count;
	double plain = plain_votes_in(job);
	double votes = rs_take_census(job->host, job->stored).votes;
	double new_pairs = RS_MIN((double) rs_cap_of(job) / (job->both_orders ? 2 : 1),
	                          items * (items - 1) / 2 - stored);
	double graded = job->graded_answers || job->both_orders ? new_pairs * GRADED_SHARE : 0;
	double slack = graded > 0 ? 0 : new_pairs * SLACK_BYTES_PER_PAIR;
	double held = stored * sizeof(RsPair) + items * 2 * sizeof(int32_t);

	if (job->method != RS_METHOD_ADAPTIVE)
		return held + rs_published_sort_memory(job) + items * sizeof(RsRankedItem);
	if (job->comparator.compare == NULL)
	{
		int32_t judged;

		/* An item with no judgment stays out of the fit, and needs only its row and its number. */
		rs_release(job->host, rs_line_up(job, false, &judged));
		return held + (items - judged) * (sizeof(RsRankedItem) + 2 * sizeof(int32_t)) +
		       rs_score_memory((RsTableSize){judged, plain, stored - plain, votes, false,
		                                     job->lists.any_is_long});
	}
	if (job->comparator.list_size > 0)
		return held + rs_list_rounds_memory(job, (double) rs_cap_of(job));
	return held + slack + rs_standings_memory(items, stored + new_pairs) +
	       rs_score_memory((RsTableSize){items, plain + new_pairs - graded, stored - plain + graded,
	                                     votes + new_pairs, true, job->lists.any_is_long});
}
