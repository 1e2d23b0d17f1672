/*
 * The keeper stores and commits a comparator's answers as they come, and knows nothing of what they
 * are for. A procedure that collects uses it in this order:
 *
 * 1. keeper_begin() and keeper_take_turn() check what they can, and wait for other calls.
 * 2. The procedure reads its items in the caller's transaction, and checks their keys.
 * 3. keeper_read_answers() commits, and has the procedure read what is stored.
 * 4. The core asks through kept_comparator(), as often as the procedure likes.
 * 5. keeper_end() makes all of it durable, and tells the user.
 */
#ifndef KEEPER_H
#define KEEPER_H

#include "core/judgments/judge.h"
#include "keeper/answer_table.h"
#include "keeper/transactions.h"

/* By item number. The arrays may grow or move between calls, and must outlive commits. */
typedef struct KeptItems
{
	ValueType shown_type;
	Datum *shown; /* what the comparator is given */
	Datum *keys;  /* what the table is given */
} KeptItems;

/* How the procedure reads the table. The keeper supplies the snapshot and the locks. */
typedef struct AnswerReader
{
	/* Replaces the last reading, and returns its pairs. */
	RsPairs (*read)(void *context);
	/* The item with this key, of the table's `match` type, or -1 if none can be asked about. */
	int32 (*item_of)(void *context, Datum key);
	void *context;
} AnswerReader;

typedef struct Keeper
{
	BackendHost *host;
	Oid comparator;
	AnswerTable table;
	Transactions transactions;
	List *stale_servers;       /* foreign ones that the caller's transaction has already used */
	MemoryContext call_memory; /* reset for each comparator call */
	int64 cap;                 /* on the calls of all jobs together; none unless it is set */
	bool cap_counts_stored;    /* the cap counts stored rows, so the same call again is free */
	bool has_turn;
	bool out_of_time;

	KeptItems items;   /* set by the procedure */
	RsComparator kept; /* what the core was given */
	bool both_orders;
	bool reads_between_calls; /* the procedure reads tables between calls, maybe foreign ones */
	/* What became of the calls. */
	int64 stored;
	int64 ties;
	int64 unanswered;
	int64 passed_over;

	AnswerReader reader;
	RsPairs read; /* as of the last reading */
	/* Two items of each answer that was stored since the last reading. */
	int32 (*unread)[2];
	size_t unread_count;
	size_t unread_capacity;
	uint32 kinds_read_back; /* a bit for each kind of answer */
} Keeper;

/* `procedure` names the caller in messages. Call it before anything is locked. */
extern Keeper *keeper_begin(FunctionCallInfo fcinfo, const char *procedure, BackendHost *host,
                            Oid comparator, NullableDatum max_duration);

/*
 * Checks the judgments table against the `key` column of the `source`, pins both, and waits for any
 * other call on that table. Returns false if max_duration passed first.
 */
extern bool keeper_take_turn(Keeper *keeper, Oid source, const Column *key, Oid judgments);

/* The first reading. It refuses a snapshot that is out of date. */
extern void keeper_read_answers(Keeper *keeper, AnswerReader reader);
/* Reads again if answers were stored since, and refuses a table that does not show them all. */
extern void keeper_read_new_answers(Keeper *keeper);

/*
 * Each call of the result is a transaction. It keeps to `cap` and to max_duration, and has the
 * batch size and the list size of `sizes`.
 */
extern RsComparator kept_comparator(Keeper *keeper, RsComparator sizes, bool both_orders);
/* How many calls the next batch may hold. */
extern int64 keeper_calls_allowed(Keeper *keeper);
/* Asks questions whose reverse the table holds already. */
extern void keeper_ask_missing_orders(Keeper *keeper, RsQuestion *questions, int32 count);
/*
 * With both_orders, asks the missing order of the pairs that a cut run left. That is at most
 * rifflesort.batch_size of them. If there are more, they were collected without it and stand.
 */
extern void keeper_complete_half_pairs(Keeper *keeper);

/*
 * Makes the answers durable, ends the turn, and sends the closing notice: what was bought, and why
 * the call stopped. `outcome` completes the sentence if nothing stopped it, as in "settled the
 * order". After an error it need not be called.
 */
extern void keeper_end(Keeper *keeper, RsStopReason stop, bool has_own_cap, const char *outcome);

#endif
