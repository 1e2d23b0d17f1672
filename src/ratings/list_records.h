/* Wins, ties and losses where the judgments are lists, each of which counts once for each item. */
#ifndef RATINGS_LIST_RECORDS_H
#define RATINGS_LIST_RECORDS_H

#include "utils/hsearch.h"

#include "core/judgments/lists.h"
#include "core/judgments/record.h"

/* In the current memory context. */
extern HTAB *list_records_create(void);
/* Splits the weight of an answered list by the shares of its opponents that each item beat. */
extern void list_records_add(HTAB *records, int32 group, RsList list, double weight);
extern RsRecord list_record_of(HTAB *records, int32 group, int32 item);

#endif
