/* Many askers as one, so that a batch holds the questions of as many as it takes to fill it. */
#ifndef RS_SIDE_BY_SIDE_H
#define RS_SIDE_BY_SIDE_H

#include "core/judgments/asker.h"

typedef struct RsMember
{
	RsAsker *asker;     /* NULL for one that has nothing to ask */
	int64_t left;       /* its own cap on questions */
	int32_t first_item; /* added to its item numbers on the way to the judge */
} RsMember;

/* Members are begun in order, and only once a batch has room for them, so few exist at a time. */
typedef struct RsMembers
{
	int32_t count;
	RsMember (*begin)(void *context, int32_t number);
	void (*end)(void *context, int32_t number, RsAsker *asker);
	void *context;
} RsMembers;

/* `most_running` is the most room that a batch will have. The caller releases the result. */
extern RsAsker *rs_side_by_side(RsHost *host, RsMembers members, int32_t most_running);

#endif
