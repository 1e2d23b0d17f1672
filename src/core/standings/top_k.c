/*
 * Who stays in the race for the top k. Only a shortlist is kept in order. A newcomer plays its last
 * items until a sequential probability ratio test (Wald, "Sequential Analysis", 1947) finds it
 * behind or ahead, which turns most items away for a few calls each. Rounds drop items by their
 * posteriors.
 */
#include "core/standings/top_k.h"

#include "core/base/portable_math.h"

#include <math.h>

/* The last items of the shortlist, which newcomers play. They lie well behind the top k. */
#define SHORTLIST_TAIL 24
/* The chance of turning away an item that belongs in the top k. */
#define MISS_CHANCE 0.005
/* Of what an item may cost. The rest pays for placing those that get in. */
#define TRIAL_SHARE 0.8

/* Items come in random order, so those seen so far hold about their share of the top k. */
int32_t
rs_shortlist_size(const RsJob *job, int32_t seen, double blur)
{
	double expected = (double) job->top_k * seen / job->items;
	/* Room for luck in the draw, for misplaced items, and for a judge that confuses close ones. */
	double size = expected + 4 * sqrt(expected) + SHORTLIST_TAIL + 8 + 1.5 * blur;

	return job->top_k == 0 ? seen : (int32_t) RS_MIN(size, seen);
}

bool
rs_shortlist_can_play(const RsStandings *standings, int32_t length, int32_t seen)
{
	return length >= SHORTLIST_TAIL +
	                     (double) standings->job->top_k * seen / RS_MAX(standings->job->items, 1);
}

/* Wald's sequential test: this many more losses than wins show that an item is behind. */
static int32_t
decisive_margin(const RsStandings *standings)
{
	double odds = standings->error_rate / (1 - standings->error_rate);

	return (int32_t) RS_MIN(ceil(rs_log(MISS_CHANCE) / rs_log(odds)), SHORTLIST_TAIL / 2.0);
}

RsTrial
rs_trial_begin(RsStandings *standings, double allowance)
{
	RsTrial trial = {.margin = decisive_margin(standings),
	                 .first = rs_random_below(&standings->random, SHORTLIST_TAIL)};
	/* An item that is behind takes margin / (1 - 2p) questions to show it. */
	double affordable = TRIAL_SHARE * allowance * (1 - 2 * standings->error_rate);

	if (affordable < trial.margin)
		trial.margin = RS_MAX((int32_t) (affordable + rs_random_fraction(&standings->random)), 1);
	return trial;
}

/* Wins less losses. Sets a bit of *met for each place in the tail that the item has played. */
static int32_t
record_of(RsStandings *standings, int32_t item, int32_t front, uint32_t *met)
{
	int32_t record = 0;

	for (int32_t i = rs_meetings_of(&standings->evidence, item) - 1; i >= 0; i--)
	{
		RsVerdict verdict = rs_verdict_of(standings->evidence.meetings[i]);
		int32_t at = standings->position[rs_other_of(standings->evidence.meetings[i])];
		/* A tie with the tail puts an item in the tail, and so counts against it. */
		bool lost =
		    verdict == RS_OTHER_FIRST || (verdict == RS_TIED && standings->model.tie_weight > 0.75);

		record += verdict == RS_OTHER_SECOND;
		/* Losing to the front of the order says nothing about reaching it. */
		record -= lost && (at == RS_LEFT_OUT || at >= front);
		if (at >= front)
			*met |= 1U << (at - front);
	}
	return record;
}

int32_t
rs_trial_next_position(RsStandings *standings, int32_t item, RsTrial *trial, const RsBatch *batch)
{
	int32_t front = RS_MAX(standings->length - SHORTLIST_TAIL, 0);
	int32_t tail = standings->length - front;
	uint32_t met = 0;
	int32_t record;

	if (trial->margin == 0)
		return RS_LEFT_OUT;
	record = record_of(standings, item, front, &met);
	/* Letting in a wrong item costs only a search, so two net wins are enough. */
	if (-trial->margin < record && record < RS_MIN(decisive_margin(standings), 2))
		for (int32_t turn = 0; turn < tail; turn++)
		{
			int32_t place = (trial->first + turn) % tail;

			if ((met >> place & 1) == 0 && rs_standings_may_ask(standings, batch))
				return front + place;
		}
	*trial = (RsTrial){.is_lost = record <= 0};
	return RS_LEFT_OUT;
}

void
rs_keep_contenders(RsStandings *standings)
{
	int32_t kept = rs_shortlist_size(standings->job, standings->job->items, standings->blur);

	if (kept >= standings->length)
		return;
	for (int32_t at = kept; at < standings->length; at++)
	{
		int32_t item = standings->sequence[at];

		/* The fit's own tails are too thin to drop an item by. */
		rs_standings_load(standings, item);
		rs_posterior_weigh(&standings->posterior);
		if (rs_posterior_support_for_front(&standings->posterior, standings->job->top_k) >
		    RS_MIN_SUPPORT)
		{
			standings->sequence[at] = standings->sequence[kept];
			standings->sequence[kept++] = item;
		}
	}
	rs_standings_adopt(standings, kept);
}
