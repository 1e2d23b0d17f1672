/* A list of items with their places, and how it is read as weighted pairs. */
#ifndef RS_LISTS_H
#define RS_LISTS_H

#include <math.h>

#include "core/base/host.h"

#define RS_MAX_LIST_SIZE 2000
/* The place of an item that is behind all the placed ones, in no order. */
#define RS_UNPLACED INFINITY

/* Different items in the order shown. A lower place is better, and equal places tie. */
typedef struct RsList
{
	const int32_t *items;
	const double *places;
	int32_t size;
} RsList;

typedef struct RsListPair
{
	int32_t a; /* the one that was shown earlier */
	int32_t b;
	double chance; /* that `a` comes first: 0, 0.5, 1 or RS_NO_ANSWER */
	double weight; /* as evidence, where a pair on its own has 1 */
	double share;  /* of the list: these add up to 1 */
	double side;   /* how much earlier `a` was shown: 1 from the first position to the last */
} RsListPair;

typedef void (*RsListVisitor)(void *context, const RsListPair *pair);

extern bool rs_list_is_answered(RsList list);

/* Visits the pairs that stand for the list. Without an answer, those are the adjacent ones. */
extern void rs_break_list(RsHost *host, RsList list, RsListVisitor visit, void *context);

/* These hashes tell which lists were asked. Only the first depends on the order of the items. */
extern uint32_t rs_showing_hash(const int32_t *items, int32_t size, int32_t offset);
extern uint32_t rs_members_hash(const int32_t *items, int32_t size, int32_t offset);

#endif
