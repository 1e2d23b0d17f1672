/* The adaptive RiffleSort: chooses the questions. README.md in this folder gives the design. */
#ifndef RS_INSERTION_H
#define RS_INSERTION_H

#include "core/adaptive/standings.h"

/* Asks the job's comparator until the order is settled or the cap is spent. */
extern void rs_ask_adaptively(RsStandings *standings);

#endif
