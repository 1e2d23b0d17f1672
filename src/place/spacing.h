/* Finding ranks for new rows between the others, which are moved apart where there is no room. */
#ifndef PLACING_SPACING_H
#define PLACING_SPACING_H

#include "core/place/job.h"
#include "server/relations.h"

typedef struct RankColumn
{
	RsHost *host;
	const char *relation_sql;
	Column column;
	/* The places of rows that are still to come, by ascending rank. They follow the rows that move.
	 */
	RsPlace *places;
	int32 place_count;
} RankColumn;

/* Evenly spaced ranks: first, first + step, and so on. */
typedef struct Spacing
{
	int64 first;
	uint64 step;
} Spacing;

/* Free ranks for `count` rows at the last of the places, which it takes off. Needs a connection to
 * SPI. */
extern Spacing make_room(RankColumn *ranks, int32 count);

static inline int64
spaced_rank(Spacing spacing, int64 number)
{
	return (int64) ((uint64) spacing.first + (uint64) number * spacing.step);
}

#endif
