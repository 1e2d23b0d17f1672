/* One bit for each pair that was asked: about seven bytes a pair. */
#ifndef RS_ANSWER_CACHE_H
#define RS_ANSWER_CACHE_H

#include "core/base/host.h"

typedef struct RsAnswerCache
{
	RsHost *host;
	int32_t items;
	struct RsAnswerTable *tables; /* by item */
} RsAnswerCache;

extern RsAnswerCache rs_answer_cache_create(RsHost *host, int32_t items);
extern void rs_answer_cache_free(RsAnswerCache *cache);

/* Whether the pair is known, in either order. If it is, sets *x_first. */
extern bool rs_answer_cache_find(const RsAnswerCache *cache, int32_t x, int32_t y, bool *x_first);
/* The pair must be new. */
extern void rs_answer_cache_add(RsAnswerCache *cache, int32_t x, int32_t y, bool x_first);

/* The expected bytes of a cache of this many pairs. */
extern double rs_answer_cache_memory(int32_t items, double pairs);

#endif
