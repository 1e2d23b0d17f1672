/*
 * libcurl's multi interface inside a backend. No error may jump through libcurl, so its callbacks
 * use malloc() and call nothing of the server's.
 */
#include "postgres.h"

#include <signal.h>

#include "pgstat.h"
#include "storage/fd.h"

#include "transport.h"

/* A host that takes longer than this to accept a connection is not there. */
#define CONNECT_SECONDS 15

static CURLM *multi;
static int running;
static int descriptors; /* that the server has set aside for our sockets */
static bool ran_short;

static void
require_memory(bool has_it)
{
	if (!has_it)
		ereport(ERROR, (errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"),
		                errdetail("libcurl could not set up a request.")));
}

bool
transport_has_room(void)
{
	if (running == descriptors)
	{
		ran_short = !AcquireExternalFD();
		descriptors += !ran_short;
	}
	if (descriptors == 0)
		ereport(ERROR, (errcode(ERRCODE_INSUFFICIENT_RESOURCES),
		                errmsg("there is no file descriptor left for a request"),
		                errhint("Raise max_files_per_process.")));
	return running < descriptors;
}

bool
transport_is_short_of_descriptors(void)
{
	return ran_short;
}

static size_t
take_body(char *bytes, size_t size, size_t count, void *context)
{
	Transfer *transfer = context;
	size_t length = transfer->length + size * count;
	char *body;

	transfer->is_too_large = length > (size_t) LARGEST_REPLY_MB << 20;
	body = transfer->is_too_large ? NULL : realloc(transfer->body, length + 1);
	if (body == NULL)
		return 0;
	memcpy(body + transfer->length, bytes, size * count);
	body[length] = '\0';
	transfer->body = body;
	transfer->length = length;
	return size * count;
}

/* libcurl reads Retry-After too, but not with a fraction, and not the header in milliseconds. */
static size_t
take_header(char *bytes, size_t size, size_t count, void *context)
{
	Transfer *transfer = context;
	char line[80] = {0};
	char *value;
	char *end;
	double number;

	memcpy(line, bytes, Min(size * count, sizeof(line) - 1));
	value = strchr(line, ':');
	if (value == NULL)
		return size * count;
	*value++ = '\0';
	number = strtod(value, &end);
	if (pg_strcasecmp(line, "retry-after-ms") == 0 && end != value)
		transfer->retry_after = number / 1000;
	else if (pg_strcasecmp(line, "retry-after") == 0 && transfer->retry_after < 0)
		transfer->retry_after =
		    end != value ? number : Max(difftime(curl_getdate(value, NULL), time(NULL)), 0);
	return size * count;
}

static void
add_header(Transfer *transfer, const char *header)
{
	struct curl_slist *headers = curl_slist_append(transfer->headers, header);

	require_memory(headers != NULL);
	transfer->headers = headers;
}

static void
add_headers(Transfer *transfer, const ModelServer *server)
{
	const char *name = server->options.key_header;

	add_header(transfer, "Content-Type: application/json");
	/* libcurl would otherwise wait for leave to send a large body. */
	add_header(transfer, "Expect:");
	if (server->key != NULL)
		add_header(transfer, psprintf("%s: %s%s", name,
		                              pg_strcasecmp(name, "Authorization") == 0 ? "Bearer " : "",
		                              server->key));
}

/* It is set up on first use, and so never in a postmaster that preloads this library. */
static bool
is_libcurl_ready(void)
{
	static bool is_ready;

	if (!is_ready)
		is_ready = curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK;
	return is_ready;
}

/* By default libcurl follows no redirect and verifies certificates. The URL is http or https. */
void
transfer_start(Transfer *transfer, const ModelServer *server, const char *json)
{
	CURL *handle;

	if (multi == NULL && is_libcurl_ready())
		multi = curl_multi_init();
	require_memory(multi != NULL);
	handle = curl_easy_init();
	require_memory(handle != NULL);
	*transfer = (Transfer){.handle = handle, .retry_after = -1};
	running++;
	add_headers(transfer, server);
	/* Without its size the body counts as a string, and libcurl refuses those over 8 MB. */
	curl_easy_setopt(handle, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t) strlen(json));
	require_memory(curl_easy_setopt(handle, CURLOPT_URL, server->options.url) == CURLE_OK &&
	               curl_easy_setopt(handle, CURLOPT_COPYPOSTFIELDS, json) == CURLE_OK);
	curl_easy_setopt(handle, CURLOPT_HTTPHEADER, transfer->headers);
	curl_easy_setopt(handle, CURLOPT_USERAGENT, "rifflesort_llm");
	curl_easy_setopt(handle, CURLOPT_NOSIGNAL, 1L);
	curl_easy_setopt(handle, CURLOPT_TIMEOUT_MS, (long) (server->options.timeout * 1000));
	curl_easy_setopt(handle, CURLOPT_CONNECTTIMEOUT, (long) CONNECT_SECONDS);
#if LIBCURL_VERSION_NUM >= 0x075700
	/* A cancel must not wait for a slow lookup of the host's name. */
	curl_easy_setopt(handle, CURLOPT_QUICK_EXIT, 1L);
#endif
	curl_easy_setopt(handle, CURLOPT_ERRORBUFFER, transfer->error);
	curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, take_body);
	curl_easy_setopt(handle, CURLOPT_WRITEDATA, transfer);
	curl_easy_setopt(handle, CURLOPT_HEADERFUNCTION, take_header);
	curl_easy_setopt(handle, CURLOPT_HEADERDATA, transfer);
	curl_easy_setopt(handle, CURLOPT_PRIVATE, transfer);
	curl_multi_setopt(multi, CURLMOPT_MAXCONNECTS, (long) descriptors);
	require_memory(curl_multi_add_handle(multi, handle) == CURLM_OK);
}

void
transfer_end(Transfer *transfer)
{
	if (transfer->handle == NULL)
		return;
	curl_multi_remove_handle(multi, transfer->handle);
	curl_easy_cleanup(transfer->handle);
	curl_slist_free_all(transfer->headers);
	free(transfer->body);
	*transfer = (Transfer){0};
	running--;
}

/* Returns whether any transfer has come to its end. */
static bool
move_transfers(void)
{
	sigset_t all;
	sigset_t before;
	CURLMcode code;
	CURLMsg *message;
	int count;
	bool any_is_done = false;

	/* The resolver's thread inherits this mask, and so never runs the server's signal handlers. */
	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, &before);
	code = curl_multi_perform(multi, &count);
	sigprocmask(SIG_SETMASK, &before, NULL);
	if (code != CURLM_OK)
		ereport(ERROR, (errcode(ERRCODE_CONNECTION_FAILURE),
		                errmsg("libcurl failed: %s", curl_multi_strerror(code))));
	while ((message = curl_multi_info_read(multi, &count)) != NULL)
	{
		char *owner;
		Transfer *transfer;

		curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &owner);
		transfer = (Transfer *) owner;
		transfer->is_done = any_is_done = true;
		transfer->result = message->data.result;
		curl_easy_getinfo(transfer->handle, CURLINFO_RESPONSE_CODE, &transfer->status);
	}
	return any_is_done;
}

void
transport_run(double seconds)
{
	if (multi != NULL && move_transfers())
		return;
	pgstat_report_wait_start(PG_WAIT_EXTENSION);
	if (running > 0)
		curl_multi_poll(multi, NULL, 0, (int) (seconds * 1000), NULL);
	else
		pg_usleep((long) (seconds * 1e6));
	pgstat_report_wait_end();
}

void
transport_close(void)
{
	if (running > 0 || multi == NULL)
		return;
	curl_multi_cleanup(multi);
	multi = NULL;
	ran_short = false;
	for (; descriptors > 0; descriptors--)
		ReleaseExternalFD();
}
