/* The questions of one call, asked side by side and answered in the order of their replies. */
#ifndef LLM_BATCH_H
#define LLM_BATCH_H

#include "prompts.h"

typedef struct Question
{
	Datum *texts;
	int count; /* with fewer than two, no request is made */
	/* The answer. */
	double a_wins; /* or NaN */
	int *order;    /* for a list: room for `count` positions from 0, best first */
	int ordered;
	/* For the batch's own use. */
	int attempts;
	double not_before;
} Question;

typedef struct Batch Batch;

/* It lives in the current memory context, and ends its requests when that goes. */
extern Batch *batch_begin(ModelServer server, Task task, const char *wording, Question *questions,
                          int count);

/*
 * Waits for the next answer, and returns its question; NULL after the last. If a request fails for
 * good, those in flight are still answered before the error is raised, as they are paid for.
 */
extern Question *batch_next(Batch *batch);

#endif
