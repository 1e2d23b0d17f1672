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

/* Pairs per round and item. A cap is spread over so many rounds, within these bounds. */
#define USUAL_ROUNDS 128
#define LEAST_SHARE 0.0625
#define USUAL_SHARE 0.25
/* On a short list it gains nothing to go below both this and an eighth of the items. */
#define SMALL_ROUND 16
/* The share rises to this as the items grow to this many, and the time of their fits shows. */
#define SHARE_FOR_MANY 0.5
#define MANY_ITEMS 20000.0
/* Rounds also grow with the evidence, of which each new answer is an ever smaller part. */
#define EVIDENCE_SHARE 0.01
/* And with the items that were let go, since every fit still takes them in. */
#define FITTED_SHARE 0.002
/* To have this many rounds, batches may go part empty, down to a pair for every four items. */
#define MIN_ROUNDS 12
/* Of the pairs that are left, with top_k: as in a knockout, the last games need to come singly. */
#define KNOCKOUT_SHARE 0.2
/* Votes per stored pair that call for the joint fit, and how fast the rounds then grow. */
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
