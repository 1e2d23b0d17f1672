/* HTTP requests that run side by side, over connections that the backend keeps. */
#ifndef LLM_TRANSPORT_H
#define LLM_TRANSPORT_H

#include <curl/curl.h>

#include "servers.h"

#define LARGEST_REPLY_MB 16

/* Must stay where it is from transfer_start() to transfer_end(). */
typedef struct Transfer
{
	CURL *handle; /* NULL if it is not in use */
	struct curl_slist *headers;
	bool is_done;
	CURLcode result;
	char error[CURL_ERROR_SIZE];
	long status;
	double retry_after; /* in seconds, or negative if the server named none */
	bool is_too_large;
	char *body; /* from malloc(), or NULL if there is none */
	size_t length;
} Transfer;

/* Whether there is a file descriptor for one more transfer. */
extern bool transport_has_room(void);
/* Whether it has taken all that the server can spare, which other extensions need too. */
extern bool transport_is_short_of_descriptors(void);

/* Begins to POST the JSON, of which it takes a copy. */
extern void transfer_start(Transfer *transfer, const ModelServer *server, const char *json);
/* Frees it, done or not. It raises no error, and does nothing to one that is not in use. */
extern void transfer_end(Transfer *transfer);

/* Moves all transfers along. If none is done, it waits for the network for up to so long. */
extern void transport_run(double seconds);
/* Closes the connections, unless some transfer is still using them. */
extern void transport_close(void);

#endif
