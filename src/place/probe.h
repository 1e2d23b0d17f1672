/* A query of one parameter that an index answers, planned once and run many times. */
#ifndef PLACING_PROBE_H
#define PLACING_PROBE_H

#include "nodes/pg_list.h"

/* Is shown a rank and an item, neither NULL. The item is good only during the call. */
typedef void (*RankedRowVisitor)(void *context, int64 rank, Datum item);

typedef struct Probe Probe;

/* What the planner would resort to if there were no index for the query. */
typedef enum Fallback
{
	FALLBACK_SORT,
	FALLBACK_SEQUENTIAL_SCAN
} Fallback;

/*
 * `query` selects a bigint rank and an item of `item_type`. Returns NULL if it cannot be run
 * without the fallback. The plan is dropped with the current memory context.
 */
extern Probe *probe_create(const char *query, Oid parameter_type, Oid item_type, Fallback fallback);

/* The OIDs of all that it reads, which are locked. */
extern const List *probe_relations(const Probe *probe);

/* Visits the first `limit` rows, or all for 0, under the active snapshot. */
extern void probe_run(const Probe *probe, Datum parameter, int limit, RankedRowVisitor visit,
                      void *context);

#endif
