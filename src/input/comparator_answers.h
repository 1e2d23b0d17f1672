/*
 * Turns what a comparator returns into the answers of questions. An invalid one leaves its question
 * as it was. If it is the first, it is noted as the comparator's `fault`.
 */
#ifndef COMPARATOR_ANSWERS_H
#define COMPARATOR_ANSWERS_H

#include "input/comparator.h"

/* `start` is how many items came before the question's own in the array that a list was shown in.
 */
extern void take_answer(Comparator *comparator, NullableDatum answer, int32 start,
                        RsQuestion *question);

/* For a row of a batch, which says itself which of the questions it answers. */
extern void take_row(Comparator *comparator, AnswerRow row, RsQuestion *questions, int32 count);

#endif
