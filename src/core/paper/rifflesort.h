/* RiffleSort, section 3 of the paper: the driver that every method runs on. */
#ifndef RS_RIFFLESORT_H
#define RS_RIFFLESORT_H

#include "core/base/host.h"

/* The two subroutines. Each is given the sorted part, sequence[0, length). */
typedef struct RsRiffleSteps
{
	/* The gap, 0 to length, that `item` belongs in. A fraction orders items within one gap. */
	double (*search)(void *context, const int32_t *sequence, int32_t length, int32_t item);
	/* Restores the order after a batch went in. Returns how many leading items are to stay. */
	int32_t (*repair)(void *context, int32_t *sequence, int32_t length);
	void *context;
} RsRiffleSteps;

/* |T_0|, that is ceil(sqrt n). */
extern int32_t rs_first_batch_size(int32_t count);
/* Each later batch doubles the items seen. */
extern int32_t rs_batch_size(int32_t seen, int32_t count);

/*
 * Inserts sequence[seen, count), which must be in random order, into the sorted
 * sequence[0, sorted), in batches that double. The caller sorts the first batch.
 * Returns the sorted part's length; items that were let go, now or before, lie behind it.
 */
extern int32_t rs_rifflesort(RsHost *host, RsRiffleSteps steps, int32_t *sequence, int32_t sorted,
                             int32_t seen, int32_t count);

#endif
