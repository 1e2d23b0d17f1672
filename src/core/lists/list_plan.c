/*
 * A list tells most when its items are close in strength. So a round draws a score for each item
 * from the fit, as in Thompson sampling, and cuts the order of those scores into lists.
 *
 * For a top k, only the items most likely to be on the wrong side of the k-th place take part.
 * While the judge has never contradicted itself, items whose place is proven are left out, and the
 * job ends when none is left.
 */
#include "core/lists/list_plan.h"

#include "core/base/portable_math.h"
#include "core/judgments/consistency.h"
#include "core/model/census.h"
#include "core/model/hint.h"
#include "core/model/scoring.h"

/* An item that is sure to be in the top k keeps this stake, as its place there matters too. */
#define STAKE_OF_SURE_ITEM 0.02
#define LEAST_STAKE 1e-3
/* For a top k, the items are fitted again at most this often while each could be shown once. */
#define MOST_FITS_PER_SHOWING 10
#define BISECTIONS 30
/* Of a uniform number, to keep its normal quantile finite. */
#define LEAST_FRACTION 1e-9

RsListPlan
rs_list_plan_for(const RsJob *job)
{
	return (RsListPlan){.job = job,
	                    .open = RS_NEW(job->host, RsListCandidate, job->items),
	                    .drawn = RS_NEW(job->host, RsKeyed, job->items),
	                    .urgent = RS_NEW(job->host, RsKeyed, job->items)};
}

void
rs_list_plan_release(RsListPlan *plan)
{
	rs_release(plan->job->host, plan->open);
	rs_release(plan->job->host, plan->drawn);
	rs_release(plan->job->host, plan->urgent);
}

static double
chance_above(RsBelief score, double threshold)
{
	return rs_normal_cdf((score.mean - threshold) / sqrt(score.variance));
}

/* The score that k items are expected to pass. The fit's scores are standardised. */
static double
threshold_of_top(const RsJob *job, const RsBelief *scores)
{
	double low = -10;
	double high = 10;

	for (int step = 0; step < BISECTIONS; step++)
	{
		double middle = (low + high) / 2;
		double above = 0;

		for (int32_t item = 0; item < job->items; item++)
			above += chance_above(scores[item], middle);
		*(above > job->top_k ? &low : &high) = middle;
		rs_tick(job->host, job->items);
	}
	return low;
}

/* By item. A list that has no answer yet may get one, and so lowers its items' stakes. */
static double *
stakes_from(const RsJob *job, const RsFit *fit, RsPairs pairs)
{
	double *stakes = RS_NEW(job->host, double, job->items);
	double threshold = job->top_k > 0 ? threshold_of_top(job, fit->beliefs) : 0;

	for (int32_t item = 0; item < job->items; item++)
	{
		double inside = chance_above(fit->beliefs[item], threshold);

		stakes[item] = job->top_k == 0
		                   ? rs_doubt_in_ranks(fit, item, job->items)
		                   : (inside * (1 + STAKE_OF_SURE_ITEM - inside) + LEAST_STAKE) *
		                         sqrt(fit->beliefs[item].variance);
		rs_tick(job->host, 8);
	}
	for (size_t at = 0; at < pairs.count; at++)
		if (pairs.pairs[at].a_wins + pairs.pairs[at].b_wins == 0)
		{
			stakes[pairs.pairs[at].a] /= 2;
			stakes[pairs.pairs[at].b] /= 2;
		}
	return stakes;
}

/* Whether no judgment contradicts another. If so, `order` obeys them all. */
static bool
is_flawless(const RsJob *job, const RsPairView *view, RsKeyed *order)
{
	double size = RS_MIN(job->comparator.list_size, job->items);
	double weight_of_list = 1.5 * size * (size - 1) / (size + 1);
	RsCensus census = rs_take_census(job->host, view->pairs);
	RsConsistency consistency;

	/* One list cannot contradict itself, so it takes a second to show anything. */
	if (census.votes < 1.5 * weight_of_list)
		return false;
	for (size_t at = 0; at < view->pairs.count; at++)
		if (view->pairs.pairs[at].a_wins > 0 && view->pairs.pairs[at].b_wins > 0)
			return false;
	consistency = rs_obey_judgments(job->host, view, order);
	rs_release(job->host, consistency.tie_group);
	return consistency.consistent;
}

/*
 * By item, in an order that obeys every judgment. A place in the top k is proven by a loss to the
 * item just ahead, and one behind it by a loss to any item from the k-th on. Where that is missing,
 * the item and the one that it would have to meet are open.
 */
static bool *
find_open_items(const RsJob *job, RsPairs pairs, const RsKeyed *order)
{
	int32_t last_wanted = (job->top_k > 0 ? job->top_k : job->items) - 1;
	int32_t *place = RS_NEW(job->host, int32_t, job->items);
	bool *proven = RS_NEW_ZEROED(job->host, bool, job->items);
	bool *open = RS_NEW_ZEROED(job->host, bool, job->items);

	for (int32_t at = 0; at < job->items; at++)
		place[order[at].item] = at;
	for (size_t at = 0; at < pairs.count; at++)
	{
		RsPair pair = pairs.pairs[at];
		int32_t ahead = RS_MIN(place[pair.a], place[pair.b]);
		int32_t behind = RS_MAX(place[pair.a], place[pair.b]);

		proven[behind] |= pair.a_wins + pair.b_wins > 0 && ahead >= RS_MIN(behind - 1, last_wanted);
		rs_tick(job->host, 2);
	}
	for (int32_t at = 1; at < job->items; at++)
		if (!proven[at])
			open[order[at].item] = open[order[RS_MIN(at - 1, last_wanted)].item] = true;
	rs_release(job->host, place);
	rs_release(job->host, proven);
	return open;
}

static RsFit
fit_view(const RsJob *job, RsPairView view)
{
	float *hinted = rs_hinted_scores(job, &view);
	RsFit fit = rs_choose_fit((RsFitInput){.host = job->host,
	                                       .view = view,
	                                       .hinted = hinted,
	                                       .rough = true,
	                                       .from_lists = true,
	                                       .sides_are_random = job->stored.count == 0});

	rs_release(job->host, hinted);
	return fit;
}

void
rs_survey_items(RsListPlan *plan, RsPairs pairs)
{
	const RsJob *job = plan->job;
	int32_t count;
	int32_t *numbers = rs_line_up(job, true, &count);
	RsPairView view = {pairs, numbers, count};
	RsFit fit = fit_view(job, view);
	double *stakes = stakes_from(job, &fit, pairs);
	RsKeyed *order = plan->drawn;
	bool *open = NULL;

	for (int32_t item = 0; item < count; item++)
		order[item] = (RsKeyed){-fit.beliefs[item].mean, item};
	rs_sort_keyed(job->host, order, count);
	if (is_flawless(job, &view, order))
		open = find_open_items(job, pairs, order);
	for (int32_t item = 0; item < count; item++)
		order[item] = (RsKeyed){-stakes[item], item};
	rs_sort_keyed(job->host, order, count);
	plan->open_count = 0;
	for (int32_t at = 0; at < count && count > 1; at++)
	{
		int32_t item = order[at].item;

		if (open == NULL || open[item])
			plan->open[plan->open_count++] = (RsListCandidate){
			    item, {fit.beliefs[item].mean, fit.local_variance[item]}, stakes[item]};
	}
	rs_release(job->host, open);
	rs_release(job->host, stakes);
	rs_release(job->host, numbers);
	rs_fit_release(job->host, &fit);
}

/* Where in `drawn` a list begins, before the wrap. Lists overlap where the items do not divide
 * evenly. */
static int64_t
start_of(const RsListPlan *plan, int32_t list)
{
	return plan->turn + (int64_t) list * plan->chosen / plan->lists;
}

static int64_t
end_of(const RsListPlan *plan, int32_t list)
{
	return start_of(plan, list) + RS_MIN(plan->job->comparator.list_size, plan->chosen);
}

static const RsListCandidate *
drawn_at(const RsListPlan *plan, int64_t at)
{
	return &plan->open[plan->drawn[at % plan->chosen].item];
}

void
rs_cut_lists(RsListPlan *plan, RsRandom *random, int32_t wanted)
{
	const RsJob *job = plan->job;
	int64_t size = job->comparator.list_size;
	int64_t for_top = RS_MAX(RS_MAX(wanted, 1), job->items / size / MOST_FITS_PER_SHOWING) * size;

	plan->chosen =
	    (int32_t) (job->top_k > 0 ? RS_MIN(for_top, plan->open_count) : plan->open_count);
	plan->lists = (int32_t) ((plan->chosen + size - 1) / size);
	for (int32_t at = 0; at < plan->chosen; at++)
	{
		RsBelief score = plan->open[at].score;
		double luck = rs_normal_quantile(RS_MAX(rs_random_fraction(random), LEAST_FRACTION));

		plan->drawn[at] = (RsKeyed){score.mean + sqrt(score.variance) * luck, at};
		rs_tick(job->host, 16);
	}
	rs_sort_keyed(job->host, plan->drawn, plan->chosen);
	/* Cuts that always fell at the same places would keep those neighbours apart. */
	plan->turn = rs_random_below(random, (int32_t) size);
	for (int32_t list = 0; list < plan->lists; list++)
	{
		plan->urgent[list] = (RsKeyed){0, list};
		for (int64_t at = start_of(plan, list); at < end_of(plan, list); at++)
			plan->urgent[list].key -= drawn_at(plan, at)->stake;
	}
	rs_sort_keyed(job->host, plan->urgent, plan->lists);
}

int32_t
rs_planned_list(const RsListPlan *plan, int32_t number, int32_t *items)
{
	int32_t list = plan->urgent[number].item;
	int32_t size = 0;

	for (int64_t at = start_of(plan, list); at < end_of(plan, list); at++)
		items[size++] = drawn_at(plan, at)->item;
	RS_ASSERT(2 <= size && size <= plan->job->comparator.list_size);
	return size;
}
