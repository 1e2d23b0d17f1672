/* Fits, obeys what is consistent, and says how sure each rank is. */
#include "core/model/scoring.h"

#include "core/base/portable_math.h"
#include "core/judgments/consistency.h"
#include "core/judgments/disjoint_sets.h"
#include "core/model/census.h"
#include "core/model/choice.h"
#include "core/model/hint.h"
#include "core/model/hint_defence.h"
#include "core/model/intervals.h"
#include "core/model/outliers.h"

/* A judge that passes this many checks errs on under 5% of pairs, with 95% confidence. */
#define CHECKS_FOR_CERTAINTY 60
/* The accuracy on random pairs under which a judge is called no better than chance. */
#define CHANCE_ACCURACY 0.56
#define MIN_PAIRS_TO_CONDEMN 100

int32_t *
rs_line_up(const RsJob *job, bool can_ask, int32_t *rankable)
{
	RsHost *host = job->host;
	int32_t *sequence = RS_NEW(host, int32_t, job->items);
	bool *judged = RS_NEW_ZEROED(host, bool, job->items);
	int32_t count = 0;

	for (size_t i = 0; i < job->stored.count; i++)
	{
		RsPair pair = job->stored.pairs[i];

		if (pair.a_wins + pair.b_wins > 0)
			judged[pair.a] = judged[pair.b] = true;
		rs_tick(host, 1);
	}
	for (int32_t item = 0; item < job->items; item++)
		if (judged[item] || can_ask)
			sequence[count++] = item;
	*rankable = count;
	for (int32_t item = 0; count < job->items; item++)
		if (!judged[item])
			sequence[count++] = item;
	rs_release(host, judged);
	return sequence;
}

RsPairView
rs_view_of(const RsJob *job, RsPairs pairs, const int32_t *sequence, int32_t length)
{
	int32_t *number_of = RS_NEW(job->host, int32_t, job->items);

	for (int32_t at = 0; at < job->items; at++)
	{
		number_of[sequence[at]] = at < length ? at : RS_LEFT_OUT;
		rs_tick(job->host, 1);
	}
	return (RsPairView){pairs, number_of, length};
}

/*
 * Whether the one order that obeys the judgments is beyond doubt: the judge is said never to err,
 * or had many chances to contradict itself. Those are the pairs beyond what it takes to join the
 * tied items and to sort their groups. Light votes are not independent, and count by weight.
 */
static bool
is_beyond_doubt(const RsScoring *scoring, const int32_t *tie_group)
{
	double groups = 0;
	double checks = rs_take_census(scoring->job->host, scoring->pairs).whole_pairs;

	for (int32_t number = 0; number < scoring->length; number++)
		groups += tie_group[number] == number;
	/* Stirling's log2(groups!). */
	checks -= scoring->length - groups + groups * RS_MAX(rs_log2(groups + 1) - 1.44, 0);
	return scoring->job->error_rate == 0 || checks >= CHECKS_FOR_CERTAINTY;
}

static bool
is_connected(const RsScoring *scoring, const int32_t *sets)
{
	int32_t count = 0;

	for (int32_t item = 0; item < scoring->job->items; item++)
		count += sets[item] == item;
	return count == 1;
}

static bool
has_probabilities(RsHost *host, RsPairs pairs)
{
	for (size_t i = 0; i < pairs.count; i++)
	{
		RsPair pair = pairs.pairs[i];

		if (pair.a_wins > 0 && pair.b_wins > 0 && pair.a_wins != pair.b_wins)
			return true;
		rs_tick(host, 1);
	}
	return false;
}

/*
 * Each interval covers the row's tie group and no more. A judge that never errs says nothing about
 * distances, unless by probabilities, so the groups get the scores that their ranks usually have.
 */
static void
set_certain_rows(const RsScoring *scoring, const RsKeyed *order, const int32_t *tie_group,
                 RsRankedItem *rows)
{
	int32_t count = scoring->length;
	bool keeps_scores = has_probabilities(scoring->job->host, scoring->pairs);

	for (int32_t start = 0, end = 0; start < count; start = end)
	{
		double score;

		while (end < count && tie_group[order[end].item] == tie_group[order[start].item])
			end++;
		score = start + end == count ? 0 : -rs_normal_quantile((start + end) / (2.0 * count));
		for (int32_t at = start; at < end; at++)
		{
			rows[at].low = start;
			rows[at].high = end - 1;
			rows[at].score = keeps_scores ? rows[at].score : score;
		}
		rs_tick(scoring->job->host, 16 + end - start);
	}
}

/* Obeying may have moved a row out of its interval, and level rows could be in either order. */
static void
cover_own_places(RsHost *host, RsRankedItem *rows, int32_t count)
{
	for (int32_t start = 0, end = 0; start < count; start = end)
	{
		while (end < count && rows[end].score == rows[start].score)
			end++;
		for (int32_t at = start; at < end; at++)
		{
			rows[at].low = RS_MIN(rows[at].low, start);
			rows[at].high = RS_MAX(rows[at].high, end - 1);
		}
		rs_tick(host, end - start);
	}
}

/*
 * Beliefs by row. A component floats against the others by the doubt in its members' mean, as far
 * as no hint explains that.
 */
static RsBelief *
beliefs_of_rows(const RsScoring *scoring, const RsFit *fit, const RsKeyed *order, int32_t *sets)
{
	RsHost *host = scoring->job->host;
	RsBelief *beliefs = RS_NEW(host, RsBelief, scoring->length);
	int32_t *size = RS_NEW_ZEROED(host, int32_t, scoring->job->items);
	double hint = scoring->job->hint != NULL ? fit->model.hint : 0;
	/* What a hint is worth is itself in doubt, so it gets twice the deviation. */
	double unexplained = RS_MIN(4 * (1 - hint * hint), 1);

	for (int32_t at = 0; at < scoring->length; at++)
	{
		size[rs_set_of(sets, scoring->sequence[at])]++;
		rs_tick(host, 1);
	}
	for (int32_t at = 0; at < scoring->length; at++)
	{
		int32_t number = order[at].item;
		double members = size[rs_set_of(sets, scoring->sequence[number])];
		double outsiders = 1 - members / scoring->length;
		double variance = fit->local_variance[number] + unexplained * outsiders / members;

		beliefs[at] = (RsBelief){-order[at].key, RS_MIN(variance, 1)};
		rs_tick(host, 2);
	}
	rs_release(host, size);
	return beliefs;
}

/*
 * Moves the fit's order to obey the judgments, if they hold no contradiction. But under two answers
 * for each item seldom hold one, even from a poor judge. Where a cap has left so few, they must not
 * overrule a hint just for that. A list that holds every item is obeyed in any case.
 */
static RsConsistency
heed_judgments(const RsScoring *scoring, const RsFitInput *input, const RsFit *fit,
               const int32_t *sets, RsKeyed *order)
{
	bool defends_hint =
	    input->hinted != NULL && scoring->length > scoring->job->comparator.list_size;
	bool are_too_few = defends_hint && scoring->cut_short &&
	                   rs_take_census(input->host, scoring->pairs).votes < 2.0 * scoring->length;
	RsConsistency consistency = {0};

	if (!are_too_few && (!scoring->known_cycle || !is_connected(scoring, sets)))
		consistency = rs_obey_unsplit_votes(input->host, &input->view, order);
	if (defends_hint && !consistency.consistent)
		rs_defend_hint(input, fit, order);
	return consistency;
}

RsRankedItem *
rs_score(RsScoring *scoring, int32_t *sets)
{
	const RsJob *job = scoring->job;
	RsHost *host = job->host;
	RsPairView view = rs_view_of(job, scoring->pairs, scoring->sequence, scoring->length);
	float *hinted = rs_hinted_scores(job, &view);
	RsFitInput input = {.host = host,
	                    .view = view,
	                    .start = scoring->start,
	                    .start_is_sure = scoring->start != NULL && !scoring->cut_short,
	                    .hinted = hinted,
	                    .model = scoring->model,
	                    .error_rate = job->error_rate,
	                    .from_lists = rs_job_has_lists(job),
	                    .sides_are_random = job->stored.count == 0};
	RsFit fit = rs_choose_fit(input);
	RsKeyed *order = RS_NEW(host, RsKeyed, view.items);
	/* A posterior that knows nothing of the hint would overrule it. */
	bool checks_posteriors = !fit.is_symmetric && hinted == NULL;
	RsRankedItem *rows;
	RsConsistency consistency;

	for (int32_t number = 0; number < view.items; number++)
		order[number] = (RsKeyed){-fit.beliefs[number].mean, number};
	rs_sort_keyed(host, order, view.items);
	if (checks_posteriors)
		rs_recall_strays(host, &view, &fit, order);
	consistency = heed_judgments(scoring, &input, &fit, sets, order);
	scoring->consistent = consistency.consistent;
	scoring->looks_random = !consistency.consistent &&
	                        fit.forecasts.majorities >= MIN_PAIRS_TO_CONDEMN &&
	                        rs_model_accuracy(fit.model) < CHANCE_ACCURACY;

	rows = RS_NEW(host, RsRankedItem, job->items);
	for (int32_t at = 0; at < job->items; at++)
	{
		/* Subtracting from zero keeps minus zero out of the scores. */
		rows[at] = at < view.items ? (RsRankedItem){.item = scoring->sequence[order[at].item],
		                                            .score = 0 - order[at].key}
		                           : (RsRankedItem){.item = scoring->sequence[at]};
		rs_tick(host, 1);
	}
	if (consistency.unique && is_beyond_doubt(scoring, consistency.tie_group))
		set_certain_rows(scoring, order, consistency.tie_group, rows);
	else if (fit.ranks != NULL)
		for (int32_t at = 0; at < view.items; at++)
		{
			rows[at].low = fit.ranks[order[at].item].low;
			rows[at].high = fit.ranks[order[at].item].high;
			rs_tick(host, 1);
		}
	else
	{
		RsBelief *beliefs = beliefs_of_rows(scoring, &fit, order, sets);

		rs_set_intervals(host, beliefs, fit.model.flip, rows, view.items);
		rs_release(host, beliefs);
		if (checks_posteriors)
			rs_cover_tails(host, &view, &fit, order, rows);
	}
	cover_own_places(host, rows, view.items);
	rs_release(host, consistency.tie_group);
	rs_release(host, order);
	rs_release(host, hinted);
	rs_release(host, (void *) view.number_of);
	rs_fit_release(host, &fit);
	return rows;
}

double
rs_score_memory(RsTableSize size)
{
	/* The sites are gone before the rows are made. */
	double for_rows = size.items * 170 + (size.plain_votes + size.other_pairs) * sizeof(int32_t);

	return RS_MAX(rs_chosen_fit_memory(size) + size.items * 20, for_rows);
}
