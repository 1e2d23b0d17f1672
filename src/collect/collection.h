/* The state of one call of rifflesort_collect, and the comparator that it gives the core. */
#ifndef COLLECTION_H
#define COLLECTION_H

#include "collect/answer_table.h"
#include "collect/transactions.h"
#include "input/job_input.h"

typedef struct Collection
{
	JobInput *input;
	Oid comparator;
	AnswerTable table;
	Transactions transactions;
	MemoryContext call_memory; /* reset for each comparator call */
	double deadline;           /* in transactions_seconds() */
	bool out_of_time;
	bool within_pair;    /* the next call is the second of both_orders */
	RsCallCounts counts; /* among the host's calls */
	/* What has been stored since the table was last read. */
	RsQuestion *unread;
	size_t unread_count;
	size_t unread_capacity;
	uint32 kinds_read_back; /* a bit for each kind of answer */
} Collection;

/* Replaces the job's comparator by one that stores and commits what it answers. */
extern void collection_take_over(Collection *collection);

/* Whether the cap and the clock allow so many more calls. */
extern bool collection_may_ask(Collection *collection, int calls);

/* Asks the missing order of each pair that an earlier call with both_orders was cut off in. */
extern void collection_complete_half_pairs(Collection *collection);

#endif
