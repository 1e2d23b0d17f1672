/* Calls that collect into the same table take turns, so that no pair is paid for twice. */
#ifndef KEEPER_TURNS_H
#define KEEPER_TURNS_H

#include "keeper/answer_table.h"
#include "keeper/transactions.h"

/*
 * The OIDs of the foreign servers that this transaction has read from or written to. To be called
 * before the procedure locks anything.
 */
extern List *foreign_servers_in_use(void);

/*
 * Waits for any other call on the same tables to end. Gives up and returns false once
 * transactions_seconds() passes `deadline`, which may be infinite. Check the user's rights first.
 * `stale_servers` will not show what other calls have stored there, which is an error.
 */
extern bool turn_take(const Transactions *transactions, const AnswerTable *table, double deadline,
                      const List *stale_servers);

/* An error does this by itself. Without commits, the turn lasts until the transaction ends. */
extern void turn_end(const Transactions *transactions, const AnswerTable *table);

/* Whether another session is collecting into the relation, or has yet to commit what it collected.
 */
extern bool turn_is_taken(Oid relation);

#endif
