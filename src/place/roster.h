/* The items that a placing job meets, numbered for the core: first the new ones, then the rows'. */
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
	MemoryContext scratch; /* reset after each seek */
	bool takes_snapshots;  /* it lives across commits, so each seek needs a snapshot of its own */

	ValueSet *keys;
	int32 *item_of_key; /* by number in `keys` */
	/* By item. The first two are set once its row has been read. */
	Datum *shown;    /* what the comparator is shown */
	Datum *own_keys; /* its key, before any cast */
	bool *is_read;
	int32 *key_of_item; /* its number in `keys`, or NOT_IN_SET */
	int32 count;
	int32 room;
	Size largest; /* of the items shown, in bytes */

	RsNewItem *new_items;
	int32 new_count;
	RsPairs stored; /* all that name a new item, once the judgments have been read */
} Roster;

/* Lives in the host's memory. */
extern Roster *roster_create(BackendHost *host, const PlacingSetup *setup, const OrderedRows *rows);

/* Before any row is added. Returns the item's number, which is an earlier one's if they are equal.
 */
extern int32 roster_add_new(Roster *roster, Datum item);

/* The item of a key, or of a row's item; NOT_IN_SET if it has none yet. They may leave garbage. */
extern int32 roster_find(const Roster *roster, Datum key);
extern int32 roster_find_row(const Roster *roster, Datum row_item);

/* The number of the item with this key, which is given one if it is new. */
extern int32 roster_number(Roster *roster, NullableDatum key);

/* Numbers a row's item, and keeps it for the comparator. */
extern RsRow roster_add(Roster *roster, int64 rank, Datum row_item);

/* Sets the job's host, items, rows and comparator. */
extern void roster_serve(Roster *roster, RsPlacementJob *job);

/* Refuses the job if it would not fit rifflesort.max_memory. */
extern void roster_admit(Roster *roster, const RsPlacementJob *job);

extern char *roster_describe(const Roster *roster, int32 item);

#endif
