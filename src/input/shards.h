/* Reading rows that live on other servers, with their repeats counted there rather than sent. */
#ifndef SHARDS_H
#define SHARDS_H

#include "server/relations.h"

/* Whether the relation is a foreign table, or draws on one as a parent or as a view. */
extern bool has_shards(Oid relation, const char *columns);

/*
 * Visits the values of `columns`, a list of Columns, followed by a bigint: how many rows have them.
 * The same values may come more than once.
 */
extern void visit_counted_rows(Oid relation, const List *columns, RowVisitor visit, void *context);

#endif
