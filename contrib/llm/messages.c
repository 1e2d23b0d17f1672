/* Every text from a server passes through quote_for_message(), since a server may echo the key. */
#include "postgres.h"

#include "access/xact.h"
#include "utils/builtins.h"

#include "messages.h"

/* Prose has about four bytes to a token. */
#define MOST_BYTES_PER_TOKEN 8
/* No context is so short that a smaller request would be cut. */
#define LEAST_TRUNCATED_BYTES 4000

/* A CALL that commits is still one statement. */
static bool
is_first_in_statement(TimestampTz *last_statement)
{
	bool is_first = *last_statement != GetCurrentStatementStartTimestamp();

	*last_statement = GetCurrentStatementStartTimestamp();
	return is_first;
}

void
warn_of_declined(const ModelServer *server, const Reply *reply, const Datum *texts, int count)
{
	static TimestampTz last_statement;
	StringInfoData shown;

	if (!is_first_in_statement(&last_statement))
		return;
	initStringInfo(&shown);
	for (int at = 0; at < count; at++)
		appendStringInfo(&shown, "%s\"%s\"", at > 0 ? ", " : "",
		                 quote_for_message(server, TextDatumGetCString(texts[at])));
	ereport(WARNING, (errmsg("server \"%s\" declined a question, which gets no answer: %s",
	                         server->name, quote_for_message(server, reply->text)),
	                  errdetail("Its texts are %s.", shown.data),
	                  errhint("Shorten or leave out the text at fault.")));
}

void
warn_of_unreadable(const ModelServer *server, const Reply *reply)
{
	static TimestampTz last_statement;

	if (is_first_in_statement(&last_statement))
		ereport(
		    WARNING,
		    (errmsg(
		         "a reply of server \"%s\" has no clear verdict, and counts as no answer: \"%s\"",
		         server->name, quote_for_message(server, reply->text)),
		     errhint("Ask a question that the texts can be ranked by, or use another model.")));
}

void
warn_if_truncated(const ModelServer *server, const Reply *reply, size_t bytes)
{
	static TimestampTz last_statement;

	if (reply->input_tokens > 0 && bytes >= LEAST_TRUNCATED_BYTES &&
	    reply->input_tokens * MOST_BYTES_PER_TOKEN < (double) bytes &&
	    is_first_in_statement(&last_statement))
		ereport(WARNING,
		        (errmsg("server \"%s\" seems to have cut a prompt short", server->name),
		         errdetail("It counted %.0f tokens in %zu bytes.", reply->input_tokens, bytes),
		         errhint("Raise the model's context length, or send shorter texts.")));
}

static const char *
hint_for(const Reply *reply)
{
	if (reply->status == 401)
		return "Check the api_key of your user mapping, or the setting rifflesort_llm.api_key.";
	if (reply->status == 404)
		return "Check the server's options url and model. A base URL usually ends in /v1.";
	if (reply->status >= 300 && reply->status < 400)
		return "Redirects are not followed. Give the final URL in the server's options.";
	if (reply->kind == REPLY_OVERLOADED)
		return "Try again later, or raise the server's option timeout.";
	if (reply->status == 0)
		return "Check the server's option url, and that the database's machine can reach it.";
	return reply->kind == REPLY_FAILED ? "Try again later."
	                                   : "Check your account, and the server's option request.";
}

void
raise_failure(const ModelServer *server, const Reply *reply, int attempts)
{
	const char *said = quote_for_message(server, reply->text);

	if (reply->kind == REPLY_CUT_SHORT)
		ereport(ERROR, (errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
		                errmsg("the model of server \"%s\" ran out of tokens before its verdict",
		                       server->name),
		                errdetail("It wrote: \"%s\".", said),
		                errhint("In the server's option request, raise max_tokens or "
		                        "max_completion_tokens, or lower reasoning_effort.")));
	ereport(ERROR,
	        (errcode(reply->status == 401           ? ERRCODE_INVALID_AUTHORIZATION_SPECIFICATION
	                 : reply->kind == REPLY_REFUSED ? ERRCODE_EXTERNAL_ROUTINE_EXCEPTION
	                                                : ERRCODE_FDW_UNABLE_TO_ESTABLISH_CONNECTION),
	         reply->status > 0
	             ? errmsg("server \"%s\" replied with status %ld: %s", server->name, reply->status,
	                      said)
	             : errmsg("a request to server \"%s\" failed: %s", server->name, said),
	         attempts > 1 ? errdetail("The request was tried %d times.", attempts) : 0,
	         errhint("%s", hint_for(reply))));
}
