/* The sums lie in one array, in the order in which their keys first came, under a hash index. */
#include "core/judgments/sum_table.h"

#include <string.h>

RsSumTable
rs_sum_table_create(RsHost *host, size_t values, size_t stride)
{
	return (RsSumTable){
	    .host = host, .values = values, .stride = stride, .index = rs_index_create(host)};
}

static void
count_in(RsSumTable *table, const double *entry, uint32_t hash)
{
	RsNumberIndex *index = &table->index;
	RsIndexSlot *slot = rs_index_probe(index, rs_index_home(index, hash), hash);

	for (; slot->number_plus_one != 0; slot = rs_index_probe(index, slot + 1, hash))
	{
		double *sum = rs_sum_at(table, slot->number_plus_one - 1);
		bool same = true;

		/* A comparison of constant length needs no call. */
		for (size_t at = table->values; at < table->stride / sizeof(double); at++)
			same &= memcmp((char *) &sum[at], (const char *) &entry[at], sizeof(double)) == 0;
		if (same)
		{
			for (size_t at = 0; at < table->values; at++)
				sum[at] += entry[at];
			return;
		}
	}
	rs_index_fill(table->host, index, slot, hash);
	memmove(rs_sum_at(table, table->count++), entry, table->stride);
}

static void
count_waiting(RsSumTable *table)
{
	size_t first = table->count;

	for (int32_t at = 0; at < table->waiting; at++)
		RS_PREFETCH(rs_index_home(&table->index, table->hashes[at]));
	for (int32_t at = 0; at < table->waiting; at++)
		count_in(table, rs_sum_at(table, first + at), table->hashes[at]);
	rs_tick(table->host, table->waiting * table->stride / 16);
	table->waiting = 0;
}

void *
rs_sum_table_add(RsSumTable *table, uint64_t hash)
{
	if (table->waiting == RS_WAITING_ENTRIES)
		count_waiting(table);
	if (table->count + table->waiting == table->capacity)
	{
		if (table->capacity == RS_MAX_INDEXED)
			return NULL;
		table->capacity =
		    RS_MIN(table->capacity + table->capacity / 4 + 2 * RS_WAITING_ENTRIES, RS_MAX_INDEXED);
		table->bytes = rs_resize(table->host, table->bytes, table->capacity, table->stride);
	}
	table->hashes[table->waiting] = (uint32_t) hash;
	return rs_sum_at(table, table->count + table->waiting++);
}

void
rs_sum_table_finish(RsSumTable *table)
{
	count_waiting(table);
	rs_release(table->host, table->index.slots);
	table->bytes = rs_resize(table->host, table->bytes, table->count, table->stride);
}
