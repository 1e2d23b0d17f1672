/* The options of a model's server, which are checked when they are set and again when read. */
#ifndef LLM_OPTIONS_H
#define LLM_OPTIONS_H

#include "nodes/pg_list.h"
#include "utils/jsonb.h"

typedef struct ServerOptions
{
	char *url; /* ends in /chat/completions */
	char *model;
	int concurrency;
	double timeout; /* in seconds */
	int attempts;
	bool logprobs;
	JsonbValue *request; /* an object */
	char *key_header;
} ServerOptions;

/* From a list of DefElem. */
extern ServerOptions read_server_options(const List *options);

/* A line break would let the value add a header to the request. The error does not show it. */
extern void require_one_line(const char *name, const char *value);

#endif
