/* SQL values of a type known only at run time: copying, casting and describing them. */
#ifndef VALUES_H
#define VALUES_H

#include "nodes/execnodes.h"

typedef struct ValueType
{
	Oid oid;
	Oid base;      /* oid, without domains */
	Oid collation; /* InvalidOid exactly when the type has none */
	int16 length;
	bool by_value;
	char alignment;
} ValueType;

/* Takes the type's own collation when given InvalidOid. */
extern ValueType value_type(Oid oid, Oid collation);

/* A flat, detoasted copy in the current memory context. It outlives a COMMIT. */
extern Datum value_copy(const ValueType *type, Datum value);

/* An SQL array of values[picks[0]], values[picks[1]] and so on. None may be NULL. */
extern Datum value_array(const ValueType *type, const Datum *values, const int32 *picks,
                         int32 count);

/* The value as text, cut to a length that suits a message. */
extern char *value_describe(const ValueType *type, Datum value);

extern bool type_is_integer(Oid base);
extern bool type_is_array_of_integers(Oid type);
extern int64 value_as_int64(Oid base, Datum value); /* for an integer type */
/* Whether value_as_double() takes this base type: an integer, a float or numeric. */
extern bool type_is_number(Oid base);
extern double value_as_double(Oid base, Datum value);

/* An expression over one or two values, ready to be run again and again. */
typedef struct Formula
{
	ExprState *state;
	ExprContext *context;
} Formula;

/* Stands for value 0 or 1 in the expression. */
extern Node *formula_input(int number, const ValueType *type);
/* Checks EXECUTE on each function. The formula lives in the current memory context. */
extern Formula formula_compile(Node *expression);
/* The result lasts until the next run. */
extern NullableDatum formula_run(const Formula *formula, Datum first, Datum second);

/* A conversion between two types. Where they are stored alike it has no state, and costs nothing.
 */
typedef Formula Cast;

#define NO_CAST ((Cast){0})

/* Allows whatever an explicit CAST does, and raises an error for the rest. */
extern Cast cast_between(const ValueType *from, const ValueType *to);
/* The result lasts until the cast is next applied. */
extern Datum cast_apply(const Cast *cast, Datum value);

#endif
