/*
 * Who stays in the race for the top k. Only a shortlist is kept in order. A newcomer plays its last
 * items until a sequential probability ratio test (Wald, "Sequential Analysis", 1947) finds it
 * behind or ahead, which turns most items away for a few calls each. Rounds drop items by their
 * posteriors.
 */
#include "core/adaptive/top_k.h"

#include "core/adaptive/asking.h"
#include "core/adaptive/forecast.h"
#include "core/base/portable_math.h"

#include <math.h>

/* The chance of turning away an item that belongs in the top k. */
#define MISS_CHANCE 0.005
/* Of what an item may cost. The rest pays for placing those that get in. */
#define TRIAL_SHARE 0.8

/* Wald's sequential test: this many more losses than wins show that an item is behind. */
static int32_t
decisive_margin(const RsStandings *standings)
{
	double odds = standings->error_rate / (1 - standings->error_rate);

	return (int32_t) RS_MIN(ceil(rs_log(MISS_CHANCE) / rs_log(odds)), RS_SHORTLIST_TAIL / 2.0);
}

/* Wins less losses. Losing to the front of the order says nothing about reaching it. */
static int32_t
record_of(RsStandings *standings, int32_t item, int32_t front, int32_t *meetings)
{
	int32_t record = 0;

	*meetings = rs_meetings_of(&standings->evidence, item);
	for (int32_t i = 0; i < *meetings; i++)
	{
		RsMeeting meeting = standings->evidence.meetings[i];
		int32_t at = standings->position[rs_other_of(meeting)];

		record += rs_verdict_of(meeting) == RS_OTHER_SECOND;
		record -= rs_verdict_of(meeting) == RS_OTHER_FIRST && (at == RS_LEFT_OUT || at >= front);
	}
	return record;
}

bool
rs_earns_place(RsStandings *standings, int32_t item, double allowance)
{
	int32_t front = RS_MAX(standings->length - RS_SHORTLIST_TAIL, 0);
	int32_t tail = standings->length - front;
	int32_t first = rs_random_below(&standings->random, tail);
	int32_t margin = decisive_margin(standings);
	/* An item that is behind takes margin / (1 - 2p) questions to show it. */
	double affordable = TRIAL_SHARE * allowance * (1 - 2 * standings->error_rate);
	/* Letting in a wrong item costs only a search. */
	int32_t to_enter = RS_MIN(margin, 2);
	int32_t meetings;
	int32_t record = record_of(standings, item, front, &meetings);

	rs_report_progress(standings);
	if (affordable < margin)
		margin = RS_MAX((int32_t) (affordable + rs_random_fraction(&standings->random)), 1);
	for (int32_t turn = 0; turn < tail && -margin < record && record < to_enter; turn++)
	{
		int32_t other = standings->sequence[front + (first + turn) % tail];
		RsVerdict verdict;

		if (meetings > 0 && rs_find_meeting(&standings->evidence, item, other, &verdict))
			continue;
		if (!rs_ask_pair(standings, item, other, &verdict))
			break;
		/* A tie with the tail puts an item in the tail, and so counts against it. */
		record += (verdict == RS_OTHER_SECOND) - (verdict == RS_OTHER_FIRST);
		record -= verdict == RS_TIED && standings->model.tie_weight > 0.75;
	}
	return record > 0;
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
