/* Overflow-checked allocation through the host. */
#include "core/base/host.h"

#include <string.h>

/* Clearing fresh pages is slow enough to need polls in between. */
#define BYTES_CLEARED_PER_POLL ((size_t) 1 << 22)

void *
rs_resize(RsHost *host, void *block, size_t count, size_t size)
{
	size_t bytes = count > SIZE_MAX / size ? SIZE_MAX : count * size;

	return host->resize(host->context, block, RS_MAX(bytes, 1));
}

void *
rs_allocate_zeroed(RsHost *host, size_t count, size_t size)
{
	char *block = rs_resize(host, NULL, count, size);
	size_t bytes = count * size;

	for (size_t at = 0; at < bytes; at += BYTES_CLEARED_PER_POLL)
	{
		size_t stretch = RS_MIN(bytes - at, BYTES_CLEARED_PER_POLL);

		memset(block + at, 0, stretch);
		rs_tick(host, stretch / 64);
	}
	return block;
}

void
rs_release(RsHost *host, void *block)
{
	if (block != NULL)
		host->release(host->context, block);
}
