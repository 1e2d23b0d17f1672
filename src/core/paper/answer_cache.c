/*
 * Each item has an open hash table of 32-bit words: the other item and the verdict. The published
 * algorithms dwell on a few hundred items at a time, whose tables stay in the processor's cache.
 */
#include "core/paper/answer_cache.h"

#define EMPTY 0
#define FIRST_CAPACITY_BITS 2
/* Linear probing is still quick at this load. */
#define MAX_LOAD 0.8
/* Capacities are powers of two, which PostgreSQL's allocator would round up to anyway. */
#define MEAN_CAPACITY_PER_NEED 1.42

typedef struct RsAnswerTable
{
	uint32_t *words;
	uint32_t count;
	uint32_t capacity_bits;
} RsAnswerTable;

/* Fibonacci hashing: one to one, with the high bits well spread. */
static uint32_t
hash_of(uint32_t item)
{
	return item * UINT32_C(0x9E3779B1);
}

/*
 * Only one of a pair keeps it. Choosing that one by hash gives tables of all sizes, so they do not
 * all double at once and their sum can be foretold.
 */
static bool
keeps_pair(int32_t item, int32_t other)
{
	return hash_of((uint32_t) item) > hash_of((uint32_t) other);
}

/* Never 0, so that no word is EMPTY. */
static uint32_t
key_of(int32_t item)
{
	return (uint32_t) item + 1;
}

static size_t
capacity_of(const RsAnswerTable *table)
{
	return table->words == NULL ? 0 : (size_t) 1 << table->capacity_bits;
}

/* The word that has this key, or else the empty one that should get it. */
static uint32_t *
slot_for(const RsAnswerTable *table, uint32_t key)
{
	uint32_t mask = (UINT32_C(1) << table->capacity_bits) - 1;
	/* Not hash_of(): the keys of one table are those whose hash is small. */
	uint32_t slot = (key * UINT32_C(0x85EBCA6B)) >> (32 - table->capacity_bits);

	while (table->words[slot] != EMPTY && table->words[slot] >> 1 != key)
		slot = (slot + 1) & mask;
	return &table->words[slot];
}

static void
grow(RsHost *host, RsAnswerTable *table)
{
	RsAnswerTable old = *table;

	table->capacity_bits = RS_MAX(old.capacity_bits + 1, FIRST_CAPACITY_BITS);
	table->words = RS_NEW_ZEROED(host, uint32_t, (size_t) 1 << table->capacity_bits);
	for (size_t slot = 0; slot < capacity_of(&old); slot++)
	{
		if (old.words[slot] != EMPTY)
			*slot_for(table, old.words[slot] >> 1) = old.words[slot];
		rs_tick(host, 1);
	}
	rs_release(host, old.words);
}

RsAnswerCache
rs_answer_cache_create(RsHost *host, int32_t items)
{
	return (RsAnswerCache){host, items, RS_NEW_ZEROED(host, RsAnswerTable, items)};
}

void
rs_answer_cache_free(RsAnswerCache *cache)
{
	for (int32_t item = 0; item < cache->items; item++)
	{
		rs_release(cache->host, cache->tables[item].words);
		rs_tick(cache->host, 1);
	}
	rs_release(cache->host, cache->tables);
}

bool
rs_answer_cache_find(const RsAnswerCache *cache, int32_t x, int32_t y, bool *x_first)
{
	bool x_keeps = keeps_pair(x, y);
	const RsAnswerTable *table = &cache->tables[x_keeps ? x : y];
	uint32_t word = table->words == NULL ? EMPTY : *slot_for(table, key_of(x_keeps ? y : x));

	*x_first = (word & 1) == x_keeps;
	return word != EMPTY;
}

void
rs_answer_cache_add(RsAnswerCache *cache, int32_t x, int32_t y, bool x_first)
{
	bool x_keeps = keeps_pair(x, y);
	bool keeper_first = x_first == x_keeps;
	RsAnswerTable *table = &cache->tables[x_keeps ? x : y];
	uint32_t key = key_of(x_keeps ? y : x);

	if (++table->count > MAX_LOAD * (double) capacity_of(table))
		grow(cache->host, table);
	*slot_for(table, key) = key << 1 | keeper_first;
}

double
rs_answer_cache_memory(int32_t items, double pairs)
{
	return (double) items * sizeof(RsAnswerTable) +
	       pairs * sizeof(uint32_t) / MAX_LOAD * MEAN_CAPACITY_PER_NEED;
}
