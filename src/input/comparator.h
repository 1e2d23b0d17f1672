/* A user's function that judges a pair, a list or a batch of either, checked and made callable. */
#ifndef COMPARATOR_H
#define COMPARATOR_H

#include "input/comparator_answers.h"
#include "server/backend_host.h"

typedef struct Comparator
{
	Signature signature;
	char *name;
	ValueType type;      /* of the items */
	Formula formula;     /* for a comparator of one pair or one list */
	ComparatorRows rows; /* for a batch comparator */
	Answers answers;
	uint64 last_seen; /* the count of function_changes at which it was known to exist */
	/* The call under way, or the part of it that an error is about. */
	const Datum *shown;
	const RsQuestion *questions;
	int32 count;
} Comparator;

/*
 * Checks the function, its signature and the right to execute it. The comparator lives in the
 * current memory context and needs no closing, but is good for one transaction only, and for no
 * further call after an error.
 */
extern Comparator *comparator_create(Oid function, const ValueType *type,
                                     ComparatorContext context);
/* Raises an error if it takes lists. `what` is the feature that cannot use them. */
extern void require_pair_comparator(const Comparator *comparator, const char *what);

typedef struct BatchLimit
{
	int32 questions;
	Size bytes_per_item; /* in an array, at most */
} BatchLimit;

/* rifflesort.batch_size, or less for items as large as these, with `per_question` in an array. */
extern BatchLimit batch_limit(RsHost *host, const ValueType *type, const Datum *items, int32 count,
                              int32 per_question);

/*
 * Answers questions that come in as RS_PASSED_OVER: one, unless the comparator takes batches.
 * `shown` has a value for each item number, neither NULL nor toasted. The answers are set as they
 * arrive, so after an error they hold what came first. Counts the calls on the host, and polls it
 * before them, so that an answer once given always reaches the caller.
 */
extern void comparator_ask(Comparator *comparator, BackendHost *host, const Datum *shown,
                           RsQuestion *questions, int32 count);

#endif
