/* The adaptive RiffleSort: chooses the questions. README.md in this folder gives the design. */
#ifndef RS_ADAPTIVE_H
#define RS_ADAPTIVE_H

#include "standings.h"

/* Asks the job's comparator until the order is settled or the cap is spent. */
extern void rs_ask_adaptively(RsStandings *standings);

#endif
