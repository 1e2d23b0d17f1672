/* The ordered rows that an item is placed among: probed through an index, or held in memory. */
#ifndef PLACING_ROWS_H
#define PLACING_ROWS_H

#include "place/probe.h"
#include "server/backend_host.h"
#include "server/relations.h"

typedef struct RankedRow
{
	int64 rank;
	Datum item;
} RankedRow;

/* Probes that read on through a crowded rank. Few tables need them, so they are planned late. */
typedef struct LongProbes
{
	MemoryContext memory;
	Probe *by_direction[2]; /* forward, backward */
} LongProbes;

/* Rows with a NULL rank or a NULL item are left out. */
typedef struct OrderedRows
{
	ValueType type; /* of the items */

	/* A relation, in SQL: `selection` has it as r, and `rank_sql` is its rank column. */
	Oid relation;
	const char *selection;
	const char *rank_sql;
	const char *item_sql;
	const char *required_sql; /* a row in which this is NULL is left out */
	/* Both or neither. */
	Probe *forward;
	Probe *backward;
	LongProbes *long_probes;
	Probe *by_key; /* may be NULL even if they are not */

	/* Without probes: the rows by rank, or else an array's elements, all of one width. */
	bool loaded;
	int64 count;
	RankedRow *rows;
	const char *elements;
} OrderedRows;

/*
 * Reads nothing yet. `item` is NULL for whole rows. `required` may name a column that must not be
 * NULL. The relation must be locked, and is known in SQL as `name`. The result lasts as long as the
 * current memory context.
 */
extern OrderedRows ordered_relation(Oid relation, const char *name, const Column *rank,
                                    const Column *item, const Column *required);

/* Sets by_key, if an index finds the rows whose `key` equals a value of type `match`. */
extern void ordered_rows_index_keys(OrderedRows *rows, const Column *key, const ValueType *match);

/* Reads the whole relation into the host's memory, and gives up the probes. */
extern void ordered_rows_load(OrderedRows *rows, BackendHost *host);

/* Ranks are positions, from 1. A NULL array counts as empty. */
extern OrderedRows ordered_array(BackendHost *host, NullableDatum array, const ValueType *type);

/* Visits the rows that RsRowSource.seek describes. */
extern void ordered_rows_seek(const OrderedRows *rows, int64 from, bool backward, int limit,
                              RankedRowVisitor visit, void *context);

/* Visits them all, in any order. */
extern void ordered_rows_visit_all(const OrderedRows *rows, RankedRowVisitor visit, void *context);

/* Visits the items of a relation's rows whose rank is NULL. */
extern void ordered_rows_visit_unranked(const OrderedRows *rows, RankedRowVisitor visit,
                                        void *context);

/* For rows that are loaded, and an index below their count. */
extern RankedRow ordered_row(const OrderedRows *rows, int64 index);

#endif
