/* The places that contradict no vote. A judge that may be flawless is owed one of them. */
#ifndef RS_BRACKET_H
#define RS_BRACKET_H

#include "core/place/belief.h"

#define RS_NO_CELL SIZE_MAX

/* The cells [first, last]. There are none if first > last. */
typedef struct RsBracket
{
	size_t first;
	size_t last;
} RsBracket;

extern RsBracket rs_bracket_of(const RsMap *map);

/* A spot in the bracket with a row left to ask about, or one in RS_NO_CELL. */
extern RsSpot rs_unasked_in_bracket(const RsMap *map);

/* The spot of the bracket, which is not empty, that suits the belief's `centre` best. */
extern RsSpot rs_best_in_bracket(const RsMap *map, RsBracket bracket, RsSpot centre);

#endif
