/* What a finished transfer means. */
#ifndef LLM_REPLIES_H
#define LLM_REPLIES_H

#include "transport.h"

typedef enum ReplyKind
{
	REPLY_ANSWER,
	REPLY_CUT_SHORT,   /* at the cap on tokens */
	REPLY_DECLINED,    /* these texts are filtered or too long, and always will be */
	REPLY_NO_SCHEMA,   /* the server refuses response_format */
	REPLY_NO_LOGPROBS, /* or logprobs */
	REPLY_OVERLOADED,  /* it may work with fewer requests at once */
	REPLY_FAILED,      /* it may work on another try */
	REPLY_REFUSED      /* no other try would help */
} ReplyKind;

typedef struct Reply
{
	ReplyKind kind;
	const char *text; /* what the model wrote, or else what went wrong; it may hold the key */
	bool blames_cap; /* an error that names the cap on tokens, which may be too high for any text */
	long status;     /* of HTTP, or 0 if there was no reply */
	double pause;    /* the seconds that the server asks for, or negative */
	const JsonbValue *tokens; /* with their log-probabilities, or NULL */
	double input_tokens;
	double output_tokens;
} Reply;

/* `sent` are the extras that the request had. The result lives in the current memory context. */
extern Reply read_reply(Transfer *transfer, Extras sent);

#endif
