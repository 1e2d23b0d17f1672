/* The stored judgments of the items being placed. */
#ifndef PLACING_JUDGMENTS_H
#define PLACING_JUDGMENTS_H

#include "place/roster.h"

typedef struct PlacingJudgments
{
	RsPairs pairs;          /* all that name a new item, by the roster's numbers */
	RsRowJudgment *records; /* which the new items point into */
} PlacingJudgments;

typedef struct JudgmentsUse
{
	bool may_scan_rows;  /* to find the opponents' rows, where no index does */
	bool count_as_calls; /* against each item's cap */
} JudgmentsUse;

/* Replaces *judgments, which starts out zeroed, and gives each new item its stored judgments. */
extern void read_placing_judgments(Roster *roster, JudgmentsUse use, PlacingJudgments *judgments);

#endif
