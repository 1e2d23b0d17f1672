/* Storing paid answers, whatever goes wrong meanwhile. */
#ifndef KEEPER_STORING_H
#define KEEPER_STORING_H

#include "keeper/answer_table.h"
#include "keeper/transactions.h"

/*
 * Inserts answers that took `cost` seconds to get, and commits if allowed. `error` is what cut the
 * comparator short, or NULL. That, or else the first error in storing, is raised afterwards.
 */
extern void store_answers(Transactions *transactions, const AnswerTable *table, const Datum *keys,
                          const RsQuestion *answers, int32 count, double cost, ErrorData *error);

#endif
