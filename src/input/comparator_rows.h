/* Calls a batch comparator, and reads its rows: (pair, a_wins) or (list, best_first). */
#ifndef COMPARATOR_ROWS_H
#define COMPARATOR_ROWS_H

#include "core/judgments/question.h"
#include "server/values.h"

typedef struct ComparatorRows ComparatorRows;

typedef struct AnswerRow
{
	NullableDatum number; /* of the pair or the list, as a bigint */
	NullableDatum answer;
} AnswerRow;

/* Checks the columns of the result. `call` is from comparator_expression(). */
extern ComparatorRows *comparator_rows_create(FuncExpr *call, const ValueType *item_type);

/* Without domains. */
extern Oid comparator_rows_answer_type(const ComparatorRows *rows);

/* Sets the arguments of the next call. The last one must have been read to its end. */
extern void comparator_rows_begin(ComparatorRows *rows, const Datum *shown,
                                  const RsQuestion *questions, int32 count);

/* For a list of that call: how many items of the batch come before its own. */
extern int32 comparator_rows_start_of(const ComparatorRows *rows, int32 question);

/*
 * Runs the function as far as its next row; false if there is none. The row is allocated in
 * `comparator_rows_memory()`, which the next fetch resets.
 */
extern bool comparator_rows_next(ComparatorRows *rows, AnswerRow *row);
extern MemoryContext comparator_rows_memory(const ComparatorRows *rows);

#endif
