/* What the published algorithms will take, told before they run. */
#ifndef RS_PUBLISHED_MEMORY_H
#define RS_PUBLISHED_MEMORY_H

#include "core/judgments/job.h"

/* Peak bytes of rs_published_sort() and rs_published_basketsort(), beside job->stored. */
extern double rs_published_sort_memory(const RsJob *job);
extern double rs_published_basketsort_memory(const RsJob *job, int32_t max_dislocation);

/* About how many pairs rs_published_sort() compares, were there no cap and nothing stored. */
extern double rs_published_sort_pairs(const RsJob *job);

#endif
