/* The transactions and locks of one call of rifflesort_collect. */
#ifndef COLLECT_TRANSACTIONS_H
#define COLLECT_TRANSACTIONS_H

#include "fmgr.h"
#include "portability/instr_time.h"
#include "storage/lock.h"

typedef struct Transactions
{
	bool may_commit; /* false inside a transaction block or a function */
	instr_time start;
	double flushed_at; /* in seconds since `start` */
	Oid locked;        /* the judgments table */
	List *pinned;      /* of Pin */
} Transactions;

extern Transactions transactions_begin(FunctionCallInfo fcinfo);
extern double transactions_seconds(const Transactions *transactions);

/* Keeps other sessions from altering the relation or a row type within it, across commits. */
extern void transactions_pin(Transactions *transactions, Oid relation);

/*
 * Until row_types_release(), the server also refuses this session's own changes to them. Raises an
 * error if the session has changed their columns while they were not held, as a trigger can.
 */
extern List *transactions_hold_pinned(const Transactions *transactions);

/*
 * Waits for any other call on the table to end, and sees to it that a new snapshot shows all its
 * answers. Gives up and returns false once transactions_seconds() passes `deadline`, which may be
 * infinite. Check the user's rights first. No snapshot of the caller's may be active.
 */
extern bool transactions_take_turn(Transactions *transactions, Oid judgments, double deadline);

/*
 * Calls `store`, which writes an answer that took `cost` seconds to get, and commits if allowed.
 * A cancel that arrived meanwhile takes effect afterwards.
 */
extern void transactions_keep(Transactions *transactions, double cost, void (*store)(void *context),
                              void *context);

/* Makes all that was kept durable, and releases the locks, as an error does by itself. */
extern void transactions_end(Transactions *transactions);

#endif
