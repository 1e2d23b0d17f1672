/* Choosing a snapshot under which relations that have just been locked can be read. */
#ifndef SNAPSHOTS_H
#define SNAPSHOTS_H

#include "nodes/pg_list.h"

/*
 * Pushes the calling query's snapshot again, unless it would miss the rows of one of `relations`,
 * which are OIDs and must be locked. Then it pushes a newer one, or raises a serialization failure
 * where the isolation level allows none. To be followed by PopActiveSnapshot().
 */
extern void push_snapshot_for(const List *relations);

#endif
