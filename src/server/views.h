/* What lies beneath a relation that may be a view. */
#ifndef VIEWS_H
#define VIEWS_H

#include "access/attnum.h"
#include "nodes/pg_list.h"

/*
 * The tables that hold its rows, by ascending OID: itself or a view's, and their partitions. They
 * are locked, so that none can be dropped before the transaction ends.
 */
extern List *holders_of(Oid relation);

/* Whether an INSERT that leaves the column out would put a NULL there. */
extern bool column_lacks_a_value(Oid relation, AttrNumber column);

#endif
