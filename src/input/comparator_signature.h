/* Whether a function can be a comparator, of which kind, and the expression that calls it. */
#ifndef COMPARATOR_SIGNATURE_H
#define COMPARATOR_SIGNATURE_H

#include "server/values.h"

#define SIGNATURE_HINT                                                                             \
	"A comparator takes two items and returns boolean, an integer, or a probability."

/* How messages speak of a comparator of pairs, or of one of lists. */
typedef struct Wording
{
	const char *question; /* also the name of the column that numbers the rows of a batch */
	const char *answer;   /* the name of the other column */
	const char *activity;
	const char *separator; /* between the items of a question */
	const char *signature_hint;
	const char *numbering_hint;
} Wording;

typedef struct Signature
{
	Oid function;
	Oid arguments[FUNC_MAX_ARGS];
	Oid defaults[FUNC_MAX_ARGS]; /* the type of each argument's default, where it has one */
	int count;                   /* of the arguments */
	int required;                /* how many of them have no default */
	int for_items;               /* how many of them take the items; the context comes next */
	Oid result;
	bool is_plain; /* neither a procedure, an aggregate nor a window function */
	bool is_variadic;
	bool takes_batches;
	bool takes_lists;
	const Wording *words;
} Signature;

/* Raises an error if the function cannot be a comparator, whatever the type of the items. */
extern Signature comparator_signature(Oid function, bool has_context);

/* Whether items of `type` can be passed, with no context. Raises the same errors. */
extern bool comparator_accepts(Oid function, Oid type);

/* A comparator's last argument, such as a search query. It is never NULL. */
typedef struct ComparatorContext
{
	Oid type; /* InvalidOid when there is none */
	Datum value;
} ComparatorContext;

#define NO_COMPARATOR_CONTEXT ((ComparatorContext){0})

/*
 * From an SQL argument of any `type`. NULL means none, and is an error if the function needs one. A
 * bare literal takes the type that the function declares, or text if that is polymorphic.
 */
extern ComparatorContext comparator_context(Oid function, Oid type, NullableDatum argument);

/*
 * A call with formula inputs 0 and 1 as its first arguments: two items, or two arrays of them if
 * the function returns a set. A list comparator gets an array of items, and for a batch the number
 * of each one's list. The result type is left to the caller to check.
 */
extern FuncExpr *comparator_expression(Signature signature, const ValueType *type,
                                       ComparatorContext context);

#endif
