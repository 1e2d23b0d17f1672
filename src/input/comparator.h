/* A user's function of two items, or of two arrays of them, checked and made callable. */
#ifndef COMPARATOR_H
#define COMPARATOR_H

#include "input/comparator_signature.h"
#include "server/backend_host.h"

typedef struct Comparator Comparator;

/*
 * Checks the function, its signature and the right to execute it. The comparator lives in the
 * current memory context and needs no closing, but is good for one transaction only, and for no
 * further call after an error.
 */
extern Comparator *comparator_create(Oid function, const ValueType *type);
extern Comparator *comparator_create_with_context(Oid function, const ValueType *type,
                                                  ComparatorContext context);
extern bool comparator_is_boolean(const Comparator *comparator);
extern bool comparator_takes_batches(const Comparator *comparator);
/* From now on, a batch that gets no row at all is passed over instead of being an error. */
extern void comparator_allow_no_row(Comparator *comparator);

/*
 * The chance from 0 to 1 that `shown_first` comes first, or RS_NO_ANSWER. The values must not be
 * NULL or toasted. Counts the call on the host, and polls it before the call, so that an answer
 * once given always reaches the caller. A batch comparator gets a batch of one.
 */
extern double comparator_call(Comparator *comparator, BackendHost *host, Datum shown_first,
                              Datum shown_second);

/*
 * The same for `count` pairs, of a comparator that takes batches. A pair that gets no row is
 * RS_PASSED_OVER. The answers are set as they arrive, so after an error they hold what came first.
 */
extern void comparator_call_batch(Comparator *comparator, BackendHost *host,
                                  const Datum *shown_first, const Datum *shown_second, int32 count,
                                  double *answers);

#endif
