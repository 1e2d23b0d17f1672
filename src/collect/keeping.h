/* Storing paid answers, whatever goes wrong meanwhile. */
#ifndef COLLECT_KEEPING_H
#define COLLECT_KEEPING_H

#include "collect/answer_table.h"
#include "collect/transactions.h"

/*
 * Inserts answers that took `cost` seconds to get, and commits if allowed. `error` is what cut the
 * comparator short, or NULL. That, or else the first error in storing, is raised afterwards.
 */
extern void keep_answers(Transactions *transactions, const AnswerTable *table, const Items *items,
                         const Answer *answers, int32 count, double cost, ErrorData *error);

#endif
