/* A user's function of two items, checked and made callable. */
#ifndef COMPARATOR_H
#define COMPARATOR_H

#include "server/backend_host.h"
#include "server/values.h"

typedef struct Comparator Comparator;

/* Whether two values of `type` can be passed. Raises the errors that do not depend on the type. */
extern bool comparator_accepts(Oid function, Oid type);

/*
 * Checks the function, its signature and the right to execute it. The comparator lives in the
 * current memory context and needs no closing, but is good for one transaction only.
 */
extern Comparator *comparator_create(Oid function, const ValueType *type);
extern bool comparator_is_boolean(const Comparator *comparator);

/*
 * The chance from 0 to 1 that `shown_first` comes first, or RS_NO_ANSWER. The values must not be
 * NULL or toasted. Counts the call on the host, and polls it before the call, so that an answer
 * once given always reaches the caller.
 */
extern double comparator_call(Comparator *comparator, BackendHost *host, Datum shown_first,
                              Datum shown_second);

#endif
