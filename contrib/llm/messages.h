/* What the user is told about a reply. A warning of each kind is sent once in a statement. */
#ifndef LLM_MESSAGES_H
#define LLM_MESSAGES_H

#include "replies.h"

/* `texts` are those of the question, as values of type text. */
extern void warn_of_declined(const ModelServer *server, const Reply *reply, const Datum *texts,
                             int count);
extern void warn_of_unreadable(const ModelServer *server, const Reply *reply);
/* Warns if the server counted far too few tokens for a request of this size. */
extern void warn_if_truncated(const ModelServer *server, const Reply *reply, size_t bytes);

extern void raise_failure(const ModelServer *server, const Reply *reply, int attempts);

#endif
