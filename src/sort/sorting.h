/* Runs the core's sorts on a job's input, and tells the user what there is to tell. */
#ifndef SORTING_H
#define SORTING_H

#include "core/ranking.h"
#include "input/job_input.h"

/*
 * The messages sent so far. An aggregate sends each once, however many groups deserve it. A caller
 * that sets one beforehand goes without it.
 */
typedef struct SentMessages
{
	bool judgments;
	bool components;
	bool cap;
	bool chance;
	bool silence;
} SentMessages;

extern RsRanking sort_items(JobInput *input, SentMessages *sent);
/* The last step of sort_items(): sends the notices and warnings that the ranking deserves. */
extern void comment_on_ranking(const RsJob *job, const RsRanking *ranking, SentMessages *sent);

/* Returns the items in the order that BasketSort leaves them in. */
extern int32 *repair_items(JobInput *input, int32 max_dislocation, double min_error_rate);

/* The elements of items order[0, count), then the NULL ones, allocated for the host's caller. */
extern Datum sorted_array(const JobInput *input, const int32 *order);

/* Makes an array of items fit for a function whose result has the type of its argument 0. */
extern Datum as_type_of_items(FunctionCallInfo fcinfo, Datum array);

#endif
