/* A model's server as the current user may call it, and what this backend has learnt about it. */
#ifndef LLM_SERVERS_H
#define LLM_SERVERS_H

#include "options.h"
#include "pace.h"

/* The fields that are sent unless the server has refused them. */
typedef struct Extras
{
	bool schema;
	bool logprobs;
} Extras;

/* It lasts as long as the backend, since collect sets its comparator up anew for each batch. */
typedef struct Experience
{
	Oid server;
	NameData name;
	uint32 hash_of_options; /* the next two start afresh when it changes */
	Pace pace;
	Extras accepted;
	int64 requests;
	int64 failures;
	int64 input_tokens;
	int64 output_tokens;
} Experience;

typedef struct ModelServer
{
	const char *name;
	ServerOptions options;
	const char *key; /* or NULL */
	Experience *experience;
} ModelServer;

/* Checks USAGE. A NULL name means the only server that the user may use. */
extern ModelServer open_server(const char *name);

/* Text from the server as a message may show it: without the key, and not too long. */
extern char *quote_for_message(const ModelServer *server, const char *text);

#endif
