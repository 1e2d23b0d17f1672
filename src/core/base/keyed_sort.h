/* A stable, interruptible sort of numbered things by a key. */
#ifndef RS_KEYED_SORT_H
#define RS_KEYED_SORT_H

#include "core/base/host.h"

typedef struct RsKeyed
{
	double key; /* never NaN */
	int32_t item;
} RsKeyed;

/* Ascending. Borrows as much memory again while it runs. */
extern void rs_sort_keyed(RsHost *host, RsKeyed *entries, size_t count);

#endif
