/* What the sorting collects share: their arguments, and a job whose answers a keeper stores. */
#ifndef COLLECTION_H
#define COLLECTION_H

#include "input/job_input.h"
#include "keeper/keeper.h"

typedef struct Collection
{
	JobInput *input;
	Keeper *keeper;
	KeptItems items;
	Oid source;
	NullableDatum key;
	Sources sources;
} Collection;

/*
 * The source is argument 0. `arguments` are the comparator, judgments, key, max_comparisons,
 * max_duration, top_k, both_orders and seed.
 */
extern Collection *collection_begin(FunctionCallInfo fcinfo, const char *procedure,
                                    const NullableDatum *arguments);

/* Returns false if max_duration passed first. Then only collection_end() remains. */
extern bool collection_take_turn(Collection *collection);

/* Reads the items, in the caller's transaction. */
extern void collection_read_source(Collection *collection);

/* Commits, reads the stored answers, and gives the job a comparator that keeps `cap` new ones. */
extern void collection_start(Collection *collection, int64 cap);

/* Sends the closing notice, as keeper_report() does, and frees everything. */
extern void collection_end(Collection *collection, RsStopReason stop, const char *outcome);

#endif
