/* The arguments of a list comparator, and its answers. */
#ifndef COMPARATOR_LISTS_H
#define COMPARATOR_LISTS_H

#include "core/judgments/question.h"
#include "server/values.h"

/* In the current memory context. */
typedef struct ListArguments
{
	Datum items;   /* an array of the items of all the lists */
	Datum lists;   /* an integer[] that gives the list of each, from 1 */
	int32 *starts; /* by question: how many items come before its own */
} ListArguments;

extern ListArguments list_arguments(const ValueType *type, const Datum *shown,
                                    const RsQuestion *questions, int32 count);

/*
 * Sets the answer of a question from an array of subscripts, best first. If that is not a valid
 * answer, it leaves the question as it was and describes what the comparator returned.
 */
extern const char *take_best_first(NullableDatum answer, int32 start, RsQuestion *question);

#endif
