/*
 * Sequential experimental design: each round asks the pairs that the last fit values most
 * (pairing.c), and the next fit takes in their answers. Small rounds waste fewer calls, since each
 * question can build on more answers. Large ones take fewer fits and fewer waits. This file strikes
 * that balance.
 */
#include "core/adaptive/rounds.h"

#include "core/standings/forecast.h"
#include "core/adaptive/pairing.h"
#include "core/standings/refit.h"
#include "core/standings/top_k.h"

#include <math.h>

/*
 * A round's size is a share of the number of items. The cap is spread over so many rounds, as far
 * as that keeps the share between the next two.
 */
#define USUAL_ROUNDS 128
#define LEAST_SHARE 0.0625
#define USUAL_SHARE 0.25
/* Smaller rounds than this gain nothing, unless there are under eight times as many items. */
#define SMALL_ROUND 16
/* Fits of many items are slow, so the share rises to the first as the items near the second. */
#define SHARE_FOR_MANY 0.5
#define MANY_ITEMS 20000.0
/* A round adds at least this share to the answers so far, or the next fit would hardly differ. */
#define EVIDENCE_SHARE 0.01
/* Items that are out of the top k still cost time in each fit, so they too set a least size. */
#define FITTED_SHARE 0.002
/* Under a small cap, batches are left part empty so that there are at least this many rounds. */
#define MIN_ROUNDS 12
/* With top_k, a round takes at most this share of the calls left, as the last ones decide most. */
#define KNOCKOUT_SHARE 0.2
/* With more votes per stored pair than this, each round grows by a share of all the new answers. */
#define DEEP 2
#define DEEP_GROWTH 0.3

/* How many answers it takes to make a new fit worth its time. */
static double
pairs_per_fit(const RsStandings *standings, int32_t fitted, double left)
{
	const RsJob *job = standings->job;
	double length = standings->length;
	double pairs = (double) standings->evidence.list.count;
	double share =
	    RS_CLAMP((pairs + left) / USUAL_ROUNDS / RS_MAX(job->items, 1), LEAST_SHARE, USUAL_SHARE);
	double size = length * RS_MAX(share, SHARE_FOR_MANY * RS_MIN(fitted / MANY_ITEMS, 1));

	size = RS_MAX(size, RS_MIN(SMALL_ROUND, length / 8));
	size = RS_MAX(size, EVIDENCE_SHARE * pairs * length / RS_MAX(job->items, 1));
	return RS_MAX(size, FITTED_SHARE * fitted);
}

/* Whole batches where the cap allows. At least 1, so that a spent cap is noticed. */
static size_t
round_size(const RsRounds *rounds, double left)
{
	const RsStandings *standings = rounds->standings;
	const RsJob *job = standings->job;
	double length = standings->length;
	double pairs = (double) standings->evidence.list.count;
	/* A batch with more pairs than items would ask what its own first answers make needless. */
	double room = RS_MAX(RS_MIN(rounds->batch_size, length), 1);
	double size =
	    room * RS_MAX(floor(pairs_per_fit(standings, rounds->fitted, left) / room + 0.5), 1);

	size = RS_MIN(size, RS_MAX((pairs + left) / MIN_ROUNDS, length / 4));
	if (job->top_k > 0 && job->top_k < job->items)
		size = RS_MIN(size, RS_MAX(KNOCKOUT_SHARE * left, RS_MIN(job->top_k, room)));
	/* Beside pairs with many votes, one answer changes little, and the joint fit is slow. */
	if (standings->votes_per_pair > DEEP)
		size = RS_MAX(size, RS_MAX(length, DEEP_GROWTH * (pairs - (double) job->stored.count)));
	return (size_t) RS_MAX(ceil(RS_MIN(size, left)), 1);
}

static RsBatch
plan_from_fit(RsRounds *rounds, int64_t left)
{
	RsStandings *standings = rounds->standings;
	RsBatch round;

	if (standings->proven && standings->asked == 0)
		return (RsBatch){0};
	if (standings->evidence.list.count > rounds->pairs_in_fit)
	{
		rs_standings_adopt(standings, rounds->fitted);
		rs_refit(standings, RS_FROM_LAST_FIT);
		rs_keep_contenders(standings);
		rs_standings_obey(standings, NULL);
		rounds->pairs_in_fit = standings->evidence.list.count;
	}
	round = rs_plan_round(standings, round_size(rounds, (double) left));
	rs_expect_round(standings, round.count);
	return round;
}

static void
end_round(RsRounds *rounds)
{
	rs_release(rounds->standings->host, rounds->round.questions);
	rounds->round = (RsBatch){0};
	rounds->asked = 0;
}

static void
propose(RsAsker *asker, RsBatch *batch)
{
	RsRounds *rounds = (RsRounds *) asker;
	RsStandings *standings = rounds->standings;

	if (rounds->asked == rounds->round.count && !standings->wanted_more)
	{
		end_round(rounds);
		rounds->round = rounds->plan(rounds, batch->left);
	}
	if (rounds->asked == rounds->round.count || batch->judge_is_useless ||
	    !rs_standings_may_ask(standings, batch))
		end_round(rounds);
	rs_report_progress(standings, batch->left);
	while (rounds->asked < rounds->round.count && !rs_batch_is_full(batch))
	{
		const int32_t *items = rounds->round.questions[rounds->asked++].items;

		rs_batch_add_pair(batch, items[0], items[1], 0);
	}
}

static void
absorb(RsAsker *asker, const RsQuestion *question)
{
	rs_standings_record(((RsRounds *) asker)->standings, question, question->items[0]);
}

RsRounds
rs_rounds(RsStandings *standings, RsPlanner plan)
{
	return (RsRounds){.asker = {propose, absorb}, .standings = standings, .plan = plan};
}

RsRounds
rs_fitted_rounds(RsStandings *standings, int32_t fitted, int32_t batch_size)
{
	RsRounds rounds = rs_rounds(standings, plan_from_fit);

	rounds.fitted = fitted;
	rounds.batch_size = batch_size;
	rounds.pairs_in_fit = standings->evidence.list.count;
	return rounds;
}
