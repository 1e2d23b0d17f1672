/*
 * One answer says on which side of a row the item belongs. A record of many games also says how far
 * away: 490 to 510 against the leader is a place near the top, not just any place behind it. But a
 * judge that stands by its answers says nothing new by repeating them. Only a split record tells
 * which of the two it is.
 */
#include "core/place/stored_votes.h"

#include <math.h>

/* The model is only roughly right, so no record is as telling as this many independent games. */
#define MOST_GAMES 100
/* A repeated answer counts for a vote in each order, and never for more than this. */
#define MOST_REPEATS 4

static void
add_votes(RsStop *stop, double wins, double losses, double side)
{
	for (int second = 0; second < 2; second++)
	{
		double share = (1 + (second ? -side : side)) / 2;

		stop->wins[second] += (float) (share * wins);
		stop->losses[second] += (float) (share * losses);
	}
}

void
rs_count_reply(RsStop *stop, RsKnownReply known, double votes)
{
	add_votes(stop, known.reply == RS_REPLY_WIN ? votes : 0,
	          known.reply == RS_REPLY_LOSS ? votes : 0, known.side);
	stop->tied |= known.reply == RS_REPLY_TIE;
}

bool
rs_is_league(const RsNewItem *item)
{
	/* One win each way may be one question asked in both orders. */
	for (const RsRowJudgment *record = item->stored; record < item->stored + item->located_count;
	     record++)
		if (RS_MIN(record->wins, record->losses) >= 1 &&
		    (record->wins + record->losses > 2 || record->side != 0))
			return true;
	return false;
}

/* An item that is always in one column is there by convention, and no bias could be told from its
 * place. */
static bool
keeps_to_one_side(const RsNewItem *item)
{
	for (size_t at = 0; at < item->located_count; at++)
		if (item->stored[at].side != item->stored[0].side)
			return false;
	return true;
}

size_t
rs_count_stored_votes(RsMap *map, const RsNewItem *item, RsReplies *replies)
{
	bool is_league = rs_is_league(item);
	bool has_sides = !keeps_to_one_side(item);
	size_t voted = 0;

	for (size_t at = 0; at < item->located_count; at++)
	{
		const RsRowJudgment *record = &item->stored[at];
		RsStop *stop = rs_map_stop_at(map, record->row.rank);
		RsKnownReply known = rs_reply_about(replies, record->row.item);
		double games = record->wins + record->losses;
		double discount = MOST_GAMES / (MOST_GAMES + games);

		/* That shows the ranks nearby, as it would have to a search that had asked there. */
		rs_map_list(map, stop);
		while (stop->next_witness < stop->witnesses_end &&
		       rs_reply_about(replies, map->witnesses[stop->next_witness].item).located)
			stop->next_witness++;
		known.side = has_sides ? known.side : 0;
		stop->split |= is_league && record->wins > 0 && record->losses > 0;
		if (is_league)
			add_votes(stop, discount * record->wins, discount * record->losses, known.side);
		else
			rs_count_reply(stop, known, RS_CLAMP(games / 2, 1, MOST_REPEATS));
		voted += is_league || known.reply == RS_REPLY_WIN || known.reply == RS_REPLY_LOSS;
		rs_tick(map->host, 16);
	}
	return voted;
}
