/* The items that one search meets, numbered for the core, with its rows and its comparator. */
#ifndef PLACING_ROSTER_H
#define PLACING_ROSTER_H

#include "core/place/placement.h"
#include "place/setup.h"
#include "server/value_set.h"

typedef struct Roster
{
	BackendHost *host;
	const PlacingSetup *setup;
	const OrderedRows *rows;
	NullableDatum item_key;
	uint64 item_hash;

	ValueSet *keys;
	int32 *item_of_key; /* by number in `keys` */
	Datum *shown;       /* by item: what the comparator is shown, once its row has been read */
	bool *is_read;
	int32 count;
	int32 room;
} Roster;

/* Lives in the host's memory. */
extern Roster *roster_create(BackendHost *host, const PlacingSetup *setup, const OrderedRows *rows,
                             Datum item);

/* The key of a row's item. It may be garbage in the current memory context. */
extern NullableDatum roster_key_of(const Roster *roster, Datum row_item);

/* The number of the item with this key, which is given one if it is new. */
extern int32 roster_number(Roster *roster, NullableDatum key);

/* Numbers a row's item, and keeps it for the comparator. */
extern RsRow roster_add(Roster *roster, int64 rank, Datum row_item);

/* Sets the job's rows and comparator, and makes its seed depend on the item. */
extern void roster_serve(Roster *roster, RsPlacementJob *job);

extern char *roster_describe(const Roster *roster, int32 item);

#endif
