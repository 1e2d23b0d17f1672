/* Calls a batch comparator, and reads the (pair, a_wins) rows that it returns. */
#ifndef COMPARATOR_ROWS_H
#define COMPARATOR_ROWS_H

#include "core/judgments/question.h"
#include "server/values.h"

typedef struct ComparatorRows ComparatorRows;

typedef struct AnswerRow
{
	NullableDatum pair; /* as a bigint */
	NullableDatum a_wins;
} AnswerRow;

/* Checks the columns of the result. `call` is from comparator_expression(). */
extern ComparatorRows *comparator_rows_create(FuncExpr *call, const ValueType *item_type);

/* Without domains. */
extern Oid comparator_rows_answer_type(const ComparatorRows *rows);

/* Sets the arguments of the next call. The last one must have been read to its end. */
extern void comparator_rows_begin(ComparatorRows *rows, const Datum *shown,
                                  const RsQuestion *questions, int32 count);

/*
 * Runs the function as far as its next row; false if there is none. The row is allocated in
 * `comparator_rows_memory()`, which the next fetch resets.
 */
extern bool comparator_rows_next(ComparatorRows *rows, AnswerRow *row);
extern MemoryContext comparator_rows_memory(const ComparatorRows *rows);

#endif
