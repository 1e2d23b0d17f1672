/*
 * A hash table that adds up the entries that have the same key, so that memory follows the distinct
 * keys. An entry is so many doubles, which are summed, and then a key, which is compared by bytes.
 */
#ifndef RS_SUM_TABLE_H
#define RS_SUM_TABLE_H

#include "core/base/number_index.h"

/* New entries wait, so many at a time, for their slots of the index to reach the cache. */
#define RS_WAITING_ENTRIES 32

typedef struct RsSumTable
{
	RsHost *host;
	size_t values; /* the doubles of an entry */
	size_t stride; /* its bytes, the key included: a multiple of 8 */
	size_t count;
	size_t capacity;
	char *bytes; /* the sums, and then the entries that wait */
	RsNumberIndex index;
	int32_t waiting;
	uint32_t hashes[RS_WAITING_ENTRIES];
} RsSumTable;

extern RsSumTable rs_sum_table_create(RsHost *host, size_t values, size_t stride);

/*
 * Returns room for an entry whose key has this hash. The caller fills it in before the next call.
 * Returns NULL if the table is full, at about 2^31 keys.
 */
extern void *rs_sum_table_add(RsSumTable *table, uint64_t hash);

/* Comes after the last entry, and before the sums are read. Only `bytes` is then left to release.
 */
extern void rs_sum_table_finish(RsSumTable *table);

static inline void *
rs_sum_at(const RsSumTable *table, size_t index)
{
	return table->bytes + index * table->stride;
}

#endif
