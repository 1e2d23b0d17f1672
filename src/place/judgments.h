/* The stored judgments of the item being placed. */
#ifndef PLACING_JUDGMENTS_H
#define PLACING_JUDGMENTS_H

#include "place/roster.h"

/* Sets job->stored, with the ranks of the rows that they name if those are found without a scan. */
extern void read_judgments_of_item(Roster *roster, RsPlacementJob *job);

#endif
