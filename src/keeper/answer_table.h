/* The judgments table as the keeper writes to it (answer_table.c) and tries it out (rehearsal.c).
 */
#ifndef KEEPER_TABLE_H
#define KEEPER_TABLE_H

#include "core/judgments/question.h"
#include "input/judgments_layout.h"
#include "server/value_set.h"

typedef struct AnswerTable
{
	JudgmentsLayout layout;
	ValueType key_type;
	bool for_lists;
	const char *advice; /* the hint of an error: how to make a table that will do */
	ValueType match;
	ValueSet *matcher; /* empty; it tells whether two values of type `match` are the same */
	bool sets_weight;  /* there is a weight column, and it has no default */
	/* The OIDs, ascending, of the tables under it: itself, or a view's, and their partitions. */
	List *holders;
	bool is_foreign; /* any of them is */
} AnswerTable;

/*
 * Checks the shape, and the user's right to insert, without reading any row. `key` is the column
 * of the source that identifies the items. The answers are lists or else pairs.
 */
extern AnswerTable answer_table(BackendHost *host, Oid relation, const Column *key, bool for_lists,
                                const char *procedure);

/* What the table will be given for a pair. */
typedef enum PairRows
{
	ROW_IN_EITHER_ORDER,
	ROWS_IN_BOTH_ORDERS,
	ROW_IN_MISSING_ORDER /* it holds the other already */
} PairRows;

/* Takes the locks of an INSERT ahead of it: a wait that times out must not cost an answer. */
extern void answer_table_lock(const AnswerTable *table);

/* Raises the error for an answer that was inserted and cannot be seen. */
extern void answer_table_refuse_hidden_row(const AnswerTable *table);

/* The rest need an active snapshot. `keys` are by item number. */

/* Checks that each item's key would be read back from the table as that item. */
extern void answer_table_check_keys(const AnswerTable *table, BackendHost *host, const Datum *keys,
                                    int32 count);

/*
 * Inserts the rows that the pair could bring and takes them back, so that constraints, row
 * security and triggers raise their errors before any answer is paid for. If each answer
 * `will_commit`, that includes deferred ones. Not every foreign data wrapper can take a row back,
 * so a foreign table is left alone.
 */
extern void answer_table_rehearse(const AnswerTable *table, const Datum *keys,
                                  const RsQuestion *question, PairRows rows, bool will_commit);

/* An answer that the user cannot read back would be paid for again by the next call. */
extern void answer_table_require_row(const AnswerTable *table, const Datum *keys,
                                     const RsQuestion *question);

/* Runs now the checks that would wait for the commit, where an error cannot be caught. */
extern void check_deferred_constraints(void);

/* Calls `before_row`, unless it is NULL, ahead of each INSERT. */
extern void answer_table_insert(const AnswerTable *table, const Datum *keys,
                                const RsQuestion *answers, int32 count, void (*before_row)(void));

#endif
