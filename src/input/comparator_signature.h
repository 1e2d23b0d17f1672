/* Whether a function can be a comparator, and the expression that calls it. */
#ifndef COMPARATOR_SIGNATURE_H
#define COMPARATOR_SIGNATURE_H

#include "server/values.h"

#define BATCH_SIGNATURE_HINT                                                                       \
	"A batch comparator takes two arrays of items and RETURNS TABLE (pair integer, a_wins float8)."
#define SIGNATURE_HINT                                                                             \
	"A comparator takes two items and returns boolean, an integer, or a probability."

#define LIST_SIGNATURE_HINT                                                                        \
	"A list comparator takes an array of items and returns integer[]. For batches it takes the items and lists integer[], and RETURNS TABLE (list integer, best_first integer[])."

/* Whether the function orders lists rather than comparing pairs, which its result tells. */
extern bool function_orders_lists(Oid function);

/* A comparator's last argument, such as a search query. It is never NULL. */
typedef struct ComparatorContext
{
	Oid type; /* InvalidOid when there is none */
	Datum value;
} ComparatorContext;

#define NO_COMPARATOR_CONTEXT ((ComparatorContext){0})

/* Whether it would be a comparator only if it were given a context. */
extern bool comparator_needs_context(Oid function);

/* A bare literal takes the type of that argument, or text if that is polymorphic. */
extern ComparatorContext comparator_context_of_literal(Oid function, char *literal);

/*
 * Whether items of `type` can be passed, with no context. Raises the errors that do not depend on
 * the type.
 */
extern bool comparator_accepts(Oid function, Oid type);

/*
 * A call with formula inputs 0 and 1 as its first arguments: two items, or two arrays of them if
 * the function returns a set. A list comparator gets an array of items, and for a batch the number
 * of each one's list. The result type is left to the caller to check.
 */
extern FuncExpr *comparator_expression(Oid function, const ValueType *type,
                                       ComparatorContext context);

#endif
