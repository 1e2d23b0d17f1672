/* How answers, new and stored, become the votes on a map. */
#ifndef RS_STORED_VOTES_H
#define RS_STORED_VOTES_H

#include "core/place/map.h"
#include "core/place/replies.h"

/* Counts a win or a loss as so many votes. A tie is only noted. */
extern void rs_count_reply(RsStop *stop, RsKnownReply known, double votes);

/* Whether some pair's stored answers differ, which shows them to be independent games. */
extern bool rs_is_league(const RsNewItem *item);

/* Makes a stop for each located judgment. Returns how many of them brought a vote. */
extern size_t rs_count_stored_votes(RsMap *map, const RsNewItem *item, RsReplies *replies);

#endif
