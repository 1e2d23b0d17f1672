/* Tells the items that stored judgments have placed from those that are still to be inserted. */
#include "core/standings/resume.h"

#include "core/standings/forecast.h"
#include "core/standings/refit.h"
#include "core/standings/goal.h"
#include "core/standings/top_k.h"

#include <string.h>

/* An item is placed if it is left with no more doubt than this, beside the blur. */
#define PLACED_DOUBT 6
/* In a settled order, well over this share still meet the final goal after a new fit. */
#define FINISHED_SHARE 0.6

void
rs_take_stock(RsStandings *standings, int32_t length)
{
	rs_standings_adopt(standings, length);
	if (standings->job->error_rate != RS_UNKNOWN_ERROR_RATE)
		rs_standings_obey(standings, NULL); /* to learn whether the rate can be believed */
	rs_refit(standings, RS_FROM_NOTHING);
	rs_keep_contenders(standings);
	rs_standings_obey(standings, NULL);
}

/* Also counts the item in *finished if it meets the final goal. */
static bool
is_placed(RsStandings *standings, int32_t item, int32_t *finished)
{
	RsPosterior *posterior = &standings->posterior;
	RsOutlook outlook;
	double doubt;
	double lean;

	rs_standings_load(standings, item);
	outlook = rs_posterior_weigh(posterior);
	rs_posterior_centre(posterior, outlook.median, &doubt);
	*finished += rs_shortfall(standings, outlook, rs_final_goal(standings), &lean) <= 1;
	return standings->proven || (posterior->pieces > 1 && RS_MIN(doubt, standings->doubt[item]) <
	                                                          PLACED_DOUBT + standings->blur);
}

/* Marks the items that are placed. Returns whether they came through the last sweeps too. */
static bool
mark_placed(RsStandings *standings)
{
	int32_t placed = 0;
	int32_t finished = 0;

	for (int32_t at = 0; at < standings->length; at++)
	{
		int32_t item = standings->sequence[at];

		standings->paid_for[item] = is_placed(standings, item, &finished);
		placed += standings->paid_for[item];
	}
	return finished >= FINISHED_SHARE * placed;
}

static void
clear_marks(RsStandings *standings)
{
	memset(standings->paid_for, false, standings->job->items * sizeof(bool));
}

void
rs_mark_paid_for(RsStandings *standings)
{
	if (!mark_placed(standings))
		clear_marks(standings);
	rs_forecast(standings);
}

int32_t
rs_line_up_newcomers(RsStandings *standings)
{
	bool *paid_for = standings->paid_for;
	int32_t items = standings->job->items;
	int32_t *sequence = standings->sequence;
	int32_t placed = 0;
	bool finished = mark_placed(standings);
	int32_t seen;

	for (int32_t at = 0; at < standings->length; at++)
		if (paid_for[sequence[at]])
			sequence[placed++] = sequence[at];
	seen = placed + items - standings->length;
	/* Newcomers need a full shortlist to play against. Without one, all must come again. */
	if (!rs_shortlist_can_play(standings, placed, seen))
		seen = placed;
	for (int32_t item = 0, let_go = placed, waiting = seen; item < items; item++)
	{
		bool out = standings->position[item] == RS_LEFT_OUT && seen > placed;

		if (!paid_for[item])
			sequence[out ? let_go++ : waiting++] = item;
		rs_tick(standings->host, 1);
	}
	/* An order that was cut off before its last sweeps has not been paid for in full. */
	if (!finished)
		clear_marks(standings);
	rs_forecast(standings);
	rs_standings_adopt(standings, placed);
	return seen;
}
