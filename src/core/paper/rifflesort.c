/* RiffleSort's main loop: search for each item of a batch, insert them all at once, repair. */
#include "core/paper/rifflesort.h"

#include "core/base/keyed_sort.h"

#include <math.h>

int32_t
rs_first_batch_size(int32_t count)
{
	return (int32_t) ceil(sqrt(count));
}

int32_t
rs_batch_size(int32_t seen, int32_t count)
{
	return RS_MIN(RS_MAX(seen, 1), count - seen);
}

/* Moves batch[0, size), which lies at or behind sequence[length], into sequence[0, length). */
static void
insert_batch(RsHost *host, RsRiffleSteps steps, int32_t *sequence, int32_t length, int32_t *batch,
             int32_t size)
{
	RsKeyed *placed = RS_NEW(host, RsKeyed, length + size);

	for (int32_t at = 0; at < length; at++)
		placed[at] = (RsKeyed){at + 0.5, sequence[at]};
	for (int32_t i = 0; i < size; i++)
	{
		double gap = steps.search(steps.context, sequence, length, batch[i]);

		placed[length + i] = (RsKeyed){gap, batch[i]};
		/* Items that were let go make room by taking the batch's old slots. */
		batch[i] = sequence[length + i];
		rs_tick(host, 1);
	}
	/* Being stable, the sort breaks ties by the shuffled order, as the paper requires. */
	rs_sort_keyed(host, placed, (size_t) length + size);
	for (int32_t at = 0; at < length + size; at++)
		sequence[at] = placed[at].item;
	rs_release(host, placed);
}

int32_t
rs_rifflesort(RsHost *host, RsRiffleSteps steps, int32_t *sequence, int32_t sorted, int32_t seen,
              int32_t count)
{
	while (seen < count)
	{
		int32_t size = rs_batch_size(seen, count);

		insert_batch(host, steps, sequence, sorted, sequence + seen, size);
		seen += size;
		sorted = steps.repair(steps.context, sequence, sorted + size);
	}
	return sorted;
}
