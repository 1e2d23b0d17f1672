/* Sweeps for a sharp judge, rounds for a blurry one, and a proof for one that never errs. */
#include "core/adaptive/polish.h"

#include "core/adaptive/refit.h"
#include "core/adaptive/resume.h"
#include "core/adaptive/rounds.h"
#include "core/adaptive/search.h"
#include "core/adaptive/top_k.h"

#include <math.h>

/* Each sweep at the final goal asks a tenth or so of what the one before did. */
#define MAX_FINAL_SWEEPS 6
#define QUIET_CALLS_PER_ITEM 0.1
/* Each sweep before those divides the risk by this. */
#define TIGHTENING 1.5
/* Rounds grow with the evidence, which bounds the cost of the fits between them. */
#define ROUND_SHARE 0.1
/* A round that finds less than this share of its pairs is the last. */
#define QUIET_ROUND 0.02
/* Of the pairs that are left: a knockout must keep some for its later rounds. */
#define KNOCKOUT_SHARE 0.25

static void
report(RsStandings *standings, double share_of_polish)
{
	double by_calls = (double) standings->judge.calls / (double) RS_MAX(standings->judge.cap, 1);

	rs_report(standings->host, RS_PHASE_ASKING,
	          RS_MAX(RS_MAX(by_calls, standings->host->share_done), share_of_polish));
}

/* At least 1, so that a spent cap is noticed. */
static size_t
round_size(const RsStandings *standings)
{
	double share_of_items = (double) standings->length / RS_MAX(standings->job->items, 1);
	double wanted = RS_MAX(standings->length / 2.0,
	                       ROUND_SHARE * share_of_items * (double) standings->evidence.list.count);
	double affordable = (double) rs_judge_pairs_left(&standings->judge) *
	                    (rs_field_is_wide(standings) ? KNOCKOUT_SHARE : 1);

	return (size_t) RS_MAX(ceil(RS_MIN(wanted, affordable)), 1);
}

/*
 * Asks about the ordered items, then fits the first `fitted` of the sequence. False if the round
 * found next to nothing to ask, or was cut short.
 */
static bool
ask_one_round(RsStandings *standings, int32_t fitted)
{
	size_t size = round_size(standings);
	RsQuestion *questions;
	size_t count = rs_plan_round(standings, size, &questions);
	int64_t calls_before = standings->judge.calls;

	rs_standings_ask_all(standings, questions, count);
	report(standings, 0);
	rs_release(standings->host, questions);
	if (standings->judge.calls > calls_before)
	{
		rs_standings_adopt(standings, fitted);
		rs_refit(standings, RS_FROM_LAST_FIT);
	}
	return !standings->wanted_more && (double) count > QUIET_ROUND * (double) size &&
	       !rs_judge_is_useless(&standings->judge);
}

void
rs_ask_in_rounds(RsStandings *standings)
{
	do
		rs_keep_contenders(standings);
	while (ask_one_round(standings, standings->job->items));
}

void
rs_ask_in_batches(RsStandings *standings)
{
	size_t count;

	rs_take_stock(standings);
	do
	{
		size_t size = RS_MAX(round_size(standings), (size_t) standings->job->comparator.batch_size);
		RsQuestion *questions;

		count = rs_plan_round(standings, standings->proven ? 0 : size, &questions);
		rs_standings_ask_all(standings, questions, count);
		rs_release(standings->host, questions);
		report(standings, 0);
		rs_standings_adopt(standings, standings->job->items);
		rs_refit(standings, RS_FROM_LAST_FIT);
		rs_keep_contenders(standings);
		rs_standings_obey(standings, NULL);
	} while (count > 0 && !standings->wanted_more && !rs_judge_is_useless(&standings->judge));
}

/* Has all neighbours meet, which proves the order. False if a contradiction turns up. */
static bool
prove_order(RsStandings *standings)
{
	bool *tied_with_next = RS_NEW(standings->host, bool, standings->length);
	bool consistent;
	bool asked;

	do
	{
		consistent = rs_standings_obey(standings, tied_with_next);
		asked = false;
		for (int32_t at = 0; consistent && !standings->proven && at + 1 < standings->length; at++)
		{
			int32_t item = standings->sequence[at];
			int32_t next = standings->sequence[at + 1];
			RsVerdict verdict;

			if (!tied_with_next[at] && !rs_find_meeting(&standings->evidence, item, next, &verdict))
				asked |= rs_standings_ask(standings, item, next, &verdict);
		}
	} while (asked);
	rs_release(standings->host, tied_with_next);
	return consistent;
}

/* Tightens the goal step by step, so that a cap that ends the sweeps leaves no item far behind. */
static void
sweep_to_the_end(RsStandings *standings, double risk, const bool *paid_for)
{
	RsGoal final = rs_final_goal(standings);

	while (risk > 2 * final.risk && !standings->wanted_more)
	{
		risk /= TIGHTENING;
		rs_sweep(standings, (RsGoal){risk, 1, final.max_questions}, paid_for);
		/* While neighbours are in doubt too, the fit orders them better than single searches. */
		if (risk > 1)
			rs_refit(standings, RS_FROM_ORDER);
	}
	for (int sweep = 0; sweep < MAX_FINAL_SWEEPS && !standings->wanted_more; sweep++)
	{
		report(standings, 1 - (1 - RS_INSERTION_PROGRESS) / (1 << sweep));
		if ((double) rs_sweep(standings, final, paid_for) <=
		    QUIET_CALLS_PER_ITEM * standings->length)
			break;
	}
}

void
rs_polish(RsStandings *standings, double risk, const bool *paid_for)
{
	if (rs_judge_is_useless(&standings->judge))
		return;
	if (rs_standings_obey(standings, NULL))
	{
		sweep_to_the_end(standings, risk, paid_for);
		if (prove_order(standings))
			return;
		rs_refit(standings, RS_FROM_ORDER);
		risk = 0;
	}
	while (standings->blur > 0)
		if (!ask_one_round(standings, standings->length))
			return;
	sweep_to_the_end(standings, risk, paid_for);
}
