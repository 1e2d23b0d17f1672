/* The stored judgments of the items being placed. */
#ifndef PLACING_JUDGMENTS_H
#define PLACING_JUDGMENTS_H

#include "place/roster.h"

typedef struct JudgmentsUse
{
	bool may_scan_rows;  /* to find the opponents' rows, where no index does */
	bool count_as_calls; /* against each item's cap */
} JudgmentsUse;

/* Sets the roster's stored pairs and each new item's judgments, in place of any earlier reading. */
extern void read_placing_judgments(Roster *roster, JudgmentsUse use);

#endif
