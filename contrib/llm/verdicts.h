/* From what a model wrote to its verdict. Both leave garbage in the current memory context. */
#ifndef LLM_VERDICTS_H
#define LLM_VERDICTS_H

#include "replies.h"

/* The chance that A wins, or NaN if the reply gives no clear verdict. */
extern double read_winner(const Reply *reply);

/* Fills `order` with positions from 0, each below `count` and given once. Returns how many. */
extern int read_order(const Reply *reply, int count, int *order);

#endif
