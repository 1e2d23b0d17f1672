/* The transactions of one call that keeps its answers, and what must last across them. */
#ifndef KEEPER_TRANSACTIONS_H
#define KEEPER_TRANSACTIONS_H

#include "fmgr.h"
#include "nodes/pg_list.h"
#include "portability/instr_time.h"
#include "utils/snapmgr.h"

typedef struct Transactions
{
	const char *procedure; /* its name, for messages */
	bool may_commit;       /* false inside a transaction block or a function */
	bool has_committed;
	instr_time start;
	double flushed_at; /* in seconds since `start` */
	List *pinned;      /* of Pin */
	List *held;        /* the pinned relations, open during a step */
	List *locked;      /* the OIDs of the relations that stay locked across commits */
	List *settings;    /* the caller's local ones */
} Transactions;

extern Transactions transactions_begin(FunctionCallInfo fcinfo, const char *procedure);
extern double transactions_seconds(const Transactions *transactions);

/* Keeps other sessions from altering or truncating the relations, across commits. */
extern void transactions_lock(Transactions *transactions, const List *relations);

/* Keeps other sessions from altering the relation or a row type within it, across commits. */
extern void transactions_pin(Transactions *transactions, Oid relation);

/*
 * A step runs the user's views, triggers or comparator, and must end before a commit. It has a copy
 * of `snapshot` that shows this transaction's writes, and meanwhile the server also refuses this
 * session's own changes to what is pinned. Raises an error if the session has changed those columns
 * between steps, as a trigger can.
 */
extern void transactions_begin_step(Transactions *transactions, Snapshot snapshot);
extern void transactions_end_step(Transactions *transactions);

/* These two need `may_commit`, and no snapshot of the caller's may be active. */
extern void transactions_commit(Transactions *transactions);
/* For answers that took `cost` seconds to get, which decides how soon they reach the disk. */
extern void transactions_commit_answers(Transactions *transactions, double cost);

/* Makes all that was committed durable, and releases the pins, as an error does by itself. */
extern void transactions_end(Transactions *transactions);

#endif
