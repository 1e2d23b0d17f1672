/* Calls a batch comparator, and reads its rows: (pair, a_wins) or (list, best_first). */
#ifndef COMPARATOR_ROWS_H
#define COMPARATOR_ROWS_H

#include "core/judgments/question.h"
#include "input/comparator_signature.h"

typedef struct ResultColumn
{
	int index;
	Oid base; /* its type, without domains */
} ResultColumn;

typedef struct ComparatorRows
{
	TupleDesc columns; /* of the result, as they were at the start */
	ResultColumn number;
	ResultColumn answer;
	SetExprState *state;
	ExprContext *context;          /* its per-tuple memory holds the latest row */
	MemoryContext argument_memory; /* lasts from the first row of a call to the last */
	int32 *list_starts;            /* by list of that call: how many items come before its own */
	bool finished;
} ComparatorRows;

typedef struct AnswerRow
{
	bool has_number;
	int64 number; /* of the pair or the list, from 1 */
	NullableDatum answer;
} AnswerRow;

/* Checks the columns of the result. `call` is from comparator_expression(). */
extern ComparatorRows comparator_rows(const Signature *signature, FuncExpr *call);

/* Sets the arguments of the next call. The last one must have been read to its end. */
extern void comparator_rows_begin(ComparatorRows *rows, const ValueType *type, const Datum *shown,
                                  const RsQuestion *questions, int32 count, bool are_lists);

/* Runs the function as far as its next row; false if there is none. */
extern bool comparator_rows_next(ComparatorRows *rows, AnswerRow *row);

#endif
