/*
 * Servers agree on the shape of an answer, but hardly on that of an error, so errors are told apart
 * by their status and by phrases in them.
 *
 * A declined question is stored as "no answer" for good. So only a phrase that surely means a
 * filter or a length counts as that, and any other refusal is an error: empty credit is a plain 400
 * too.
 */
#include "postgres.h"

#include <math.h>

#include "utils/formatting.h"

#include "json.h"
#include "replies.h"

#define MOST_TOKENS 1e9

static const char *const declining_phrases[] = {
    "content_filter",          "content_policy_violation",
    "input was flagged",       "context_length_exceeded",
    "maximum context length",  "prompt is too long",
    "exceed_context_size",     "exceeds the maximum number of tokens",
    "string_above_max_length", NULL};
static const char *const schema_phrases[] = {"response_format", "json_schema", "response_schema",
                                             "structured output", NULL};

static const char *const cap_phrases[] = {"in the completion", "in the output", "max_tokens",
                                          "max_completion_tokens", NULL};
static const char *const abortive_reasons[] = {"error", "abort", "insufficient_system_resource",
                                               NULL};

static bool
mentions_any(const char *text, const char *const *phrases)
{
	for (; *phrases != NULL; phrases++)
		if (strstr(text, *phrases) != NULL)
			return true;
	return false;
}

static ReplyKind
kind_of_error(long status, const char *body, bool names_a_pause, Extras sent)
{
	const char *lower = asc_tolower(body, strlen(body));

	if (strstr(lower, "insufficient_quota") != NULL)
		return REPLY_REFUSED;
	if (status == 429 || status == 503 || status == 529 || (status == 402 && names_a_pause) ||
	    strstr(lower, "context size has been exceeded") != NULL)
		return REPLY_OVERLOADED;
	if (status >= 500 || status == 408 || status == 409)
		return REPLY_FAILED;
	if (status != 400 && status != 403 && status != 413 && status != 422)
		return REPLY_REFUSED;
	if (mentions_any(lower, declining_phrases))
		return REPLY_DECLINED;
	if (sent.logprobs && strstr(lower, "logprobs") != NULL)
		return REPLY_NO_LOGPROBS;
	return sent.schema && mentions_any(lower, schema_phrases) ? REPLY_NO_SCHEMA : REPLY_REFUSED;
}

/* An error may come with status 200. Its own code then stands for the status. */
static long
status_within(const JsonbValue *error)
{
	const char *name = json_string(json_field(error, "code"));
	double code = name != NULL ? strtod(name, NULL) : json_number(json_field(error, "code"));

	if (code >= 400 && code < 600)
		return (long) code;
	return name != NULL && mentions_any(name, declining_phrases) ? 400 : 500;
}

static const char *
message_of(const JsonbValue *error, const char *body)
{
	const char *message = json_string(json_field(error, "message"));

	if (message == NULL)
		message = json_string(error);
	return message != NULL ? message : body;
}

/* It may be a list of parts, among which a model's thoughts have another type. */
static const char *
content_of(const JsonbValue *message)
{
	const JsonbValue *content = json_field(message, "content");
	const char *whole = json_string(content);
	StringInfoData text;

	if (whole != NULL)
		return whole;
	initStringInfo(&text);
	for (int at = 0; at < json_length(content); at++)
	{
		const JsonbValue *part = json_element(content, at);
		const char *type = json_string(json_field(part, "type"));
		const char *words = json_string(json_field(part, "text"));

		if (words != NULL && (type == NULL || strstr(type, "text") != NULL))
			appendStringInfoString(&text, words);
	}
	return text.data;
}

static void
read_choice(const JsonbValue *choice, Reply *reply)
{
	const JsonbValue *message = json_field(choice, "message");
	const char *reason = json_string(json_field(choice, "finish_reason"));
	const char *refusal = json_string(json_field(message, "refusal"));

	reply->text = content_of(message);
	reply->tokens = json_field(json_field(choice, "logprobs"), "content");
	reply->kind =
	    reason != NULL && strstr(reason, "length") != NULL ? REPLY_CUT_SHORT : REPLY_ANSWER;
	if (reason != NULL && mentions_any(reason, abortive_reasons))
	{
		reply->kind = REPLY_FAILED;
		reply->text = psprintf("The reply ended with finish_reason %s.", reason);
	}
	if (reason != NULL && strncmp(reason, "content_filter", strlen("content_filter")) == 0)
		refusal = "Its reply was filtered.";
	if (refusal != NULL && *refusal != '\0')
	{
		reply->kind = REPLY_DECLINED;
		reply->text = refusal;
	}
}

static double
tokens_in(const JsonbValue *body, const char *name)
{
	double count = json_number(json_field(json_field(body, "usage"), name));

	return count > 0 ? Min(count, MOST_TOKENS) : 0;
}

static Reply
read_failure(Transfer *transfer)
{
	Reply reply = {.kind = REPLY_FAILED, .pause = -1};

	make_fit_for_database(transfer->error, strlen(transfer->error));
	reply.text =
	    pstrdup(*transfer->error != '\0' ? transfer->error : curl_easy_strerror(transfer->result));
	if (transfer->is_too_large)
		reply.text = psprintf("The reply is larger than %d MB.", LARGEST_REPLY_MB);
	if (transfer->is_too_large || transfer->result == CURLE_PEER_FAILED_VERIFICATION)
		reply.kind = REPLY_REFUSED;
	else if (transfer->result == CURLE_OPERATION_TIMEDOUT)
		reply.kind = REPLY_OVERLOADED;
	return reply;
}

Reply
read_reply(Transfer *transfer, Extras sent)
{
	Reply reply = {.status = transfer->status, .pause = transfer->retry_after};
	const char *text = "";
	const JsonbValue *whole;
	const JsonbValue *body;
	const JsonbValue *choice;
	const JsonbValue *error;

	if (transfer->result != CURLE_OK)
		return read_failure(transfer);
	if (transfer->body != NULL)
	{
		make_fit_for_database(transfer->body, transfer->length);
		text = pstrdup(transfer->body);
	}
	whole = json_parse(text);
	/* Gemini wraps its errors in an array. */
	body = json_length(whole) > 0 ? json_element(whole, 0) : whole;
	choice = json_element(json_field(body, "choices"), 0);
	error = json_field(json_field(choice, "error") != NULL ? choice : body, "error");
	reply.input_tokens = tokens_in(body, "prompt_tokens");
	reply.output_tokens = tokens_in(body, "completion_tokens");
	if (reply.status == 200 && error == NULL && choice != NULL)
	{
		read_choice(choice, &reply);
		return reply;
	}
	/* A key that is echoed can be blanked only if it is spelt plainly, and not with \/ for /. */
	if (whole != NULL)
		text = JsonbToCString(NULL, whole->val.binary.data, whole->val.binary.len);
	if (reply.status == 200 && error != NULL)
		reply.status = status_within(error);
	reply.kind = reply.status == 200 ? REPLY_FAILED
	                                 : kind_of_error(reply.status, text, reply.pause >= 0, sent);
	reply.text = message_of(error, text);
	reply.blames_cap = mentions_any(text, cap_phrases);
	return reply;
}
