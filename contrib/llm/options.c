/* The validator of the foreign-data wrapper, and the reading of a server's options. */
#include "postgres.h"

#include <curl/curl.h>

#include "access/reloptions.h"
#include "catalog/pg_foreign_server.h"
#include "catalog/pg_foreign_table.h"
#include "catalog/pg_user_mapping.h"
#include "commands/defrem.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "json.h"
#include "options.h"

PG_FUNCTION_INFO_V1(rifflesort_llm_validator);

#define ENDPOINT "/chat/completions"
#define MOST_CONCURRENCY 512
#define MOST_ATTEMPTS 100
#define LONGEST_TIMEOUT 86400
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

static void
refuse_value(const char *name, const char *hint)
{
	ereport(ERROR, (errcode(ERRCODE_FDW_INVALID_ATTRIBUTE_VALUE),
	                errmsg("invalid value for option \"%s\"", name), errhint("%s", hint)));
}

static void
refuse_name(const char *name, const char *hint)
{
	ereport(ERROR, (errcode(ERRCODE_FDW_INVALID_OPTION_NAME), errmsg("invalid option \"%s\"", name),
	                errhint("%s", hint)));
}

void
require_one_line(const char *name, const char *value)
{
	if (strpbrk(value, "\r\n") != NULL)
		refuse_value(name, "It must not hold a line break.");
}

static double
number_between(const char *name, const char *value, double least, double most, bool is_whole)
{
	char *end;
	double number = strtod(value, &end);

	if (end == value || *end != '\0' || !(number >= least && number <= most) ||
	    (is_whole && number != (int) number))
		refuse_value(name, psprintf("It must be a %snumber from %g to %g.",
		                            is_whole ? "whole " : "", least, most));
	return number;
}

/* Empty if the URL has none. */
static char *
part_of(CURLU *url, CURLUPart which)
{
	char *part = NULL;
	char *copy = pstrdup(curl_url_get(url, which, &part, 0) == CURLUE_OK ? part : "");

	curl_free(part);
	return copy;
}

/* NULL unless it is http or https with no password, which everyone could read. Keeps a query. */
static char *
endpoint_at(const char *base)
{
	CURLU *url = curl_url();
	bool is_valid = curl_url_set(url, CURLUPART_URL, base, 0) == CURLUE_OK;
	char *scheme = part_of(url, CURLUPART_SCHEME);
	char *path = part_of(url, CURLUPART_PATH);
	size_t length = strlen(path);
	char *whole;

	is_valid &= (strcmp(scheme, "http") == 0 || strcmp(scheme, "https") == 0) &&
	            *part_of(url, CURLUPART_USER) == '\0' && *part_of(url, CURLUPART_PASSWORD) == '\0';
	while (length > 0 && path[length - 1] == '/')
		path[--length] = '\0';
	if (length < strlen(ENDPOINT) || strcmp(path + length - strlen(ENDPOINT), ENDPOINT) != 0)
		path = psprintf("%s%s", path, ENDPOINT);
	is_valid &= curl_url_set(url, CURLUPART_PATH, path, 0) == CURLUE_OK;
	whole = part_of(url, CURLUPART_URL);
	curl_url_cleanup(url);
	return is_valid ? whole : NULL;
}

static JsonbValue *
request_fields(const char *value)
{
	JsonbValue *fields = json_parse(value);
	static const char *const ours[] = {"stream", "messages"};

	if (fields == NULL || !JsonContainerIsObject(fields->val.binary.data))
		refuse_value("request", "It must be a JSON object, such as {\"temperature\": 0}.");
	for (size_t at = 0; at < lengthof(ours); at++)
		if (getKeyJsonValueFromContainer(fields->val.binary.data, ours[at], (int) strlen(ours[at]),
		                                 NULL) != NULL)
			refuse_value("request", psprintf("It must not set \"%s\".", ours[at]));
	return fields;
}

static void
read_option(ServerOptions *read, const char *name, char *value)
{
	require_one_line(name, value);
	if (strcmp(name, "url") == 0)
	{
		read->url = endpoint_at(value);
		if (read->url == NULL)
			refuse_value(name, "Give an http or https URL with no user or password, such as "
			                   "http://localhost:11434/v1.");
	}
	else if (strcmp(name, "model") == 0)
		read->model = value;
	else if (strcmp(name, "concurrency") == 0)
		read->concurrency = (int) number_between(name, value, 1, MOST_CONCURRENCY, true);
	else if (strcmp(name, "timeout") == 0)
		read->timeout = number_between(name, value, 0.001, LONGEST_TIMEOUT, false);
	else if (strcmp(name, "attempts") == 0)
		read->attempts = (int) number_between(name, value, 1, MOST_ATTEMPTS, true);
	else if (strcmp(name, "logprobs") == 0)
	{
		if (!parse_bool(value, &read->logprobs))
			refuse_value(name, "It must be true or false.");
	}
	else if (strcmp(name, "request") == 0)
		read->request = request_fields(value);
	else if (strcmp(name, "key_header") == 0)
	{
		read->key_header = value;
		if (*value == '\0' || value[strspn(value, LETTERS "0123456789-_")] != '\0')
			refuse_value(name, "It must be the name of a header, such as api-key.");
	}
	else if (strcmp(name, "api_key") == 0)
		refuse_name(name, "Everyone can read a server's options. Put the key in a user mapping.");
	else
		refuse_name(name, "A server takes url, model, concurrency, timeout, attempts, logprobs, "
		                  "request and key_header.");
}

ServerOptions
read_server_options(const List *options)
{
	ServerOptions read = {.concurrency = 64,
	                      .timeout = 120,
	                      .attempts = 6,
	                      .request = json_parse("{}"),
	                      .key_header = "Authorization"};
	const ListCell *cell;

	foreach (cell, options)
		read_option(&read, lfirst_node(DefElem, cell)->defname, defGetString(lfirst(cell)));
	if (read.url == NULL || read.model == NULL)
		ereport(ERROR, (errcode(ERRCODE_FDW_OPTION_NAME_NOT_FOUND),
		                errmsg("option \"%s\" is missing", read.url == NULL ? "url" : "model"),
		                errhint("A server needs OPTIONS (url '...', model '...').")));
	return read;
}

/* rifflesort_llm_validator(options, catalog) */
Datum
rifflesort_llm_validator(PG_FUNCTION_ARGS)
{
	List *options = untransformRelOptions(PG_GETARG_DATUM(0));
	Oid catalog = PG_GETARG_OID(1);
	const ListCell *cell;

	if (catalog == ForeignTableRelationId)
		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
		                errmsg("a server of rifflesort_llm has no foreign tables"),
		                errhint("Call llm_compare or llm_order.")));
	if (catalog == ForeignServerRelationId)
	{
		if (!superuser())
			ereport(ERROR,
			        (errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
			         errmsg("only a superuser may set the options of a model's server"),
			         errdetail("Its URL receives the key of everyone who uses it."),
			         errhint("Ask a superuser to create it, and to grant you USAGE on it.")));
		read_server_options(options);
		PG_RETURN_VOID();
	}
	foreach (cell, options)
	{
		DefElem *option = lfirst(cell);

		if (catalog != UserMappingRelationId || strcmp(option->defname, "api_key") != 0)
			refuse_name(
			    option->defname,
			    "A user mapping takes api_key, and the other options belong to the server.");
		require_one_line(option->defname, defGetString(option));
	}
	PG_RETURN_VOID();
}
