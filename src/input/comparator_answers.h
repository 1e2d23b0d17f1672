/*
 * Turns what a comparator returns into the answers of questions. An invalid one leaves its question
 * as it was. If it is the first, it is noted as the `fault`.
 */
#ifndef COMPARATOR_ANSWERS_H
#define COMPARATOR_ANSWERS_H

#include "input/comparator_rows.h"

/* What is wrong with an answer. It is raised later, so that the answers behind it are heard. */
typedef struct Fault
{
	int code; /* 0: none */
	const char *what;
	const char *hint;
	const RsQuestion *question; /* NULL if the answer is about none */
} Fault;

typedef struct Answers
{
	const Signature *signature;
	Oid type;              /* without domains */
	MemoryContext scratch; /* reset for each answer; its parent lasts as long as the comparator */
	Fault fault;
} Answers;

/* `start` is how many items came before the question's own in the array that a list was shown in.
 */
extern void take_answer(Answers *answers, NullableDatum answer, int32 start, RsQuestion *question);

/* For a row of a batch, which says itself which question it answers. Only lists have `starts`. */
extern void take_row(Answers *answers, AnswerRow row, const int32 *starts, RsQuestion *questions,
                     int32 count);

#endif
