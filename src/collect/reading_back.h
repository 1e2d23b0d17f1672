/* Reading the judgments table during a call of rifflesort_collect. */
#ifndef COLLECT_READING_BACK_H
#define COLLECT_READING_BACK_H

#include "collect/collection.h"

/* The first reading, once it is this call's turn. Refuses a snapshot that is out of date. */
extern void read_answers(Collection *collection);

/* Reads them again if any were stored since, and refuses a table that does not show them all. */
extern void read_new_answers(Collection *collection);

#endif
