/* Finding a user's relations and columns, naming them in SQL, and reading rows. */
#ifndef RELATIONS_H
#define RELATIONS_H

#include "executor/spi.h"

#include "server/values.h"

typedef struct Column
{
	AttrNumber number; /* InvalidAttrNumber: there is no such column */
	const char *name;
	const char *sql; /* the name, quoted */
	ValueType type;
	int32 typmod;
} Column;

/*
 * Takes a share lock until the transaction ends, and checks that rows can be selected from the
 * relation. Returns its name for use in SQL, quoted and with its schema.
 */
extern char *relation_lock(Oid relation);

/* The functions below need that lock. This one lists the relation's Columns, in order. */
extern List *relation_columns(Oid relation);
/* Their names with commas between, for a message. */
extern char *column_names(const List *columns);

/* As of the last ANALYZE or VACUUM. Negative where it is not known, as for a view. */
extern double relation_expected_rows(Oid relation);

/* The column of exactly that name. `argument` is the SQL argument to point to if there is none. */
extern Column relation_column(Oid relation, const char *name, const char *argument);

/* The column that the SQL argument `key` names, or for NULL the single-column primary key. */
extern Column relation_key(Oid relation, NullableDatum key);

/*
 * SQL that tests `column` against `parameter` (such as "$1"), which is of type `match`, by that
 * type's equality. It can use an index on the column wherever a plain = could. NULL if it
 * would have to name a collation, a type or an operator in a schema that the user may not use.
 */
extern char *column_equals(const Column *column, const ValueType *match, const char *parameter);

/*
 * Is shown each row, with tts_values and tts_isnull filled in. It runs in a memory context that is
 * reset after the row.
 */
typedef void (*RowVisitor)(void *context, const TupleTableSlot *row);

/*
 * For a visitor's first row. Our lock keeps neither this session from altering a relation, nor
 * another from renaming its schema, so a query may not find the columns that it was written for.
 */
extern void require_type_of_field(const TupleTableSlot *row, int field, const ValueType *type);

/*
 * Runs a SELECT as the current user, under the snapshot that push_snapshot_for() chooses once all
 * that it reads is locked. `parameters` may be NULL.
 */
extern void visit_rows(const char *query, ParamListInfo parameters, RowVisitor visit,
                       void *context);

/* These are the steps of visit_rows(), for a caller that is connected to SPI. */
extern SPIPlanPtr prepare_query(const char *query, int count, Oid *parameter_types,
                                int cursor_options);
/* Makes the generic plan, which locks all that the query reads, and returns a copy. */
extern PlannedStmt *plan_of_query(SPIPlanPtr prepared);
/* The OIDs of what it reads: also the tables under a view, partitions, and those in policies. */
extern List *relations_in_plan(const PlannedStmt *plan);
extern void visit_prepared_rows(SPIPlanPtr prepared, const PlannedStmt *plan,
                                ParamListInfo parameters, RowVisitor visit, void *context);

#endif
