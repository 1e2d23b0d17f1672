/*
 * A user's function of two items. It runs as an executor expression, which gives it the casts,
 * collation, polymorphism and NULL handling of a call written in SQL.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "parser/parse_coerce.h"
#include "parser/parse_func.h"
#include "parser/parse_type.h"
#include "utils/builtins.h"
#include "utils/float.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

#include "core/judgments/job.h"
#include "input/comparator.h"
#include "server/rights.h"

#define SIGNATURE_HINT                                                                             \
	"A comparator takes two items and returns boolean, an integer, or a probability."

struct Comparator
{
	Oid function;
	char *name;
	ValueType type;
	Oid result_type; /* without domains */
	Formula formula;
	Datum shown[2];
};

typedef struct Signature
{
	Oid arguments[2];
	Oid result;
} Signature;

/* Why no items could be passed to the function, or NULL. */
static const char *
defect_of(const FormData_pg_proc *function)
{
	if (function->prokind != PROKIND_FUNCTION)
		return "It is not a plain function.";
	if (function->proretset)
		return "It returns a set.";
	if (OidIsValid(function->provariadic))
		return "It is variadic.";
	if (function->pronargs < 2 || function->pronargs - function->pronargdefaults > 2)
		return "It does not take two arguments.";
	for (int argument = 0; argument < function->pronargs; argument++)
		if (function->proargtypes.values[argument] == INTERNALOID)
			return "It takes an argument of type internal.";
	return NULL;
}

static void
refuse_function(Oid function, const char *reason)
{
	ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
	                errmsg("%s cannot be a comparator", format_procedure(function)),
	                errdetail_internal("%s", reason), errhint(SIGNATURE_HINT)));
}

static Signature
signature_of(Oid function)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	Form_pg_proc form;
	Signature signature;

	if (!HeapTupleIsValid(tuple))
		ereport(ERROR,
		        (errcode(ERRCODE_UNDEFINED_FUNCTION),
		         errmsg("comparator with OID %u does not exist", function),
		         errhint("Name a function, as in 'better' or 'better(int,int)'::regprocedure.")));
	form = (Form_pg_proc) GETSTRUCT(tuple);
	if (defect_of(form) != NULL)
		refuse_function(function, defect_of(form));
	signature =
	    (Signature){{form->proargtypes.values[0], form->proargtypes.values[1]}, form->prorettype};
	ReleaseSysCache(tuple);
	return signature;
}

static bool
signature_accepts(const Signature *signature, Oid type)
{
	Oid given[2] = {type, type};

	/* The parser casts an anonymous row to a named type only where it can see the fields. */
	for (int argument = 0; argument < 2; argument++)
		if (type == RECORDOID && OidIsValid(typeOrDomainTypeRelid(signature->arguments[argument])))
			return false;
	return can_coerce_type(2, given, signature->arguments, COERCION_IMPLICIT);
}

bool
comparator_accepts(Oid function, Oid type)
{
	Signature signature = signature_of(function);

	return signature_accepts(&signature, type);
}

static FuncExpr *
call_expression(Oid function, const ValueType *type)
{
	Signature signature = signature_of(function);
	Oid given[2] = {type->oid, type->oid};
	List *arguments = list_make2(formula_input(0, type), formula_input(1, type));
	Oid result;

	if (!signature_accepts(&signature, type->oid))
		ereport(
		    ERROR,
		    (errcode(ERRCODE_DATATYPE_MISMATCH),
		     errmsg("comparator %s cannot take items of type %s", format_procedure(function),
		            format_type_be(type->oid)),
		     errhint(
		         "Only implicit casts are applied. Cast the items, or write a comparator for their type.")));
	result =
	    enforce_generic_type_consistency(given, signature.arguments, 2, signature.result, false);
	make_fn_arguments(NULL, arguments, given, signature.arguments);
	return makeFuncExpr(function, result, arguments, InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL);
}

Comparator *
comparator_create(Oid function, const ValueType *type)
{
	FuncExpr *call = call_expression(function, type);
	Oid result_type = getBaseType(call->funcresulttype);
	Comparator *comparator = palloc(sizeof(Comparator));

	if (result_type != BOOLOID && !type_is_number(result_type))
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
		                errmsg("comparator %s returns type %s", format_procedure(function),
		                       format_type_be(call->funcresulttype)),
		                errhint(SIGNATURE_HINT)));
	require_right_to_call(function);
	*comparator = (Comparator){.function = function,
	                           .name = format_procedure(function),
	                           .type = *type,
	                           .result_type = result_type,
	                           .formula = formula_compile((Node *) call)};
	return comparator;
}

/*
 * Output functions read the catalogs and need stack and memory, and an error from one would replace
 * the real one. Lesser messages can come in the middle of a wait for a lock; interrupts are held
 * under a buffer lock, during an abort, and while the pair is being described.
 */
static bool
may_describe(const Comparator *comparator)
{
	int category = ERRCODE_TO_CATEGORY(geterrcode());

	return category != ERRCODE_SUCCESSFUL_COMPLETION && category != ERRCODE_WARNING &&
	       geterrcode() != ERRCODE_OUT_OF_MEMORY && INTERRUPTS_CAN_BE_PROCESSED() &&
	       !stack_is_too_deep() &&
	       SearchSysCacheExists1(TYPEOID, ObjectIdGetDatum(comparator->type.oid));
}

static void
name_the_pair(void *argument)
{
	Comparator *comparator = argument;
	MemoryContext previous;
	char *first;
	char *second;

	if (!may_describe(comparator))
	{
		errcontext("comparator %s", comparator->name);
		return;
	}
	previous = MemoryContextSwitchTo(comparator->formula.context->ecxt_per_tuple_memory);
	HOLD_INTERRUPTS();
	first = value_describe(&comparator->type, comparator->shown[0]);
	second = value_describe(&comparator->type, comparator->shown[1]);
	RESUME_INTERRUPTS();
	MemoryContextSwitchTo(previous);
	errcontext("comparator %s, comparing %s with %s", comparator->name, first, second);
}

static double
checked_probability(const Comparator *comparator, Datum result)
{
	MemoryContext previous =
	    MemoryContextSwitchTo(comparator->formula.context->ecxt_per_tuple_memory);
	double probability = value_as_double(comparator->result_type, result);

	MemoryContextSwitchTo(previous);
	if (!(probability >= 0 && probability <= 1))
		ereport(
		    ERROR,
		    (errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
		     errmsg("comparator %s returned %s, which is not a probability", comparator->name,
		            float8out_internal(probability)),
		     errhint(
		         "Return the probability, from 0 to 1, that the first item comes first. For a negative, zero or positive result, return an integer type.")));
	return probability;
}

static double
chance_from(const Comparator *comparator, Datum result)
{
	double difference;

	switch (comparator->result_type)
	{
		case BOOLOID:
			return DatumGetBool(result);
		case INT2OID:
		case INT4OID:
		case INT8OID:
			difference = value_as_double(comparator->result_type, result);
			return difference == 0 ? 0.5 : difference < 0;
		default:
			return checked_probability(comparator, result);
	}
}

/* Nothing keeps a function from being dropped, by another session or by itself. */
static void
require_existence(const Comparator *comparator)
{
	if (comparator->function >= FirstNormalObjectId &&
	    !SearchSysCacheExists1(PROCOID, ObjectIdGetDatum(comparator->function)))
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_FUNCTION),
		                errmsg("comparator %s was dropped while in use", comparator->name),
		                errhint("CREATE OR REPLACE FUNCTION changes it without dropping it.")));
}

double
comparator_call(Comparator *comparator, BackendHost *host, Datum shown_first, Datum shown_second)
{
	ErrorContextCallback context = {
	    .previous = error_context_stack, .callback = name_the_pair, .arg = comparator};
	NullableDatum result;
	double chance;

	host->has_asked = true;
	backend_host_poll(host);
	check_stack_depth();
	require_existence(comparator);
	comparator->shown[0] = shown_first;
	comparator->shown[1] = shown_second;
	error_context_stack = &context;
	result = formula_run(&comparator->formula, shown_first, shown_second);
	chance = result.isnull ? RS_NO_ANSWER : chance_from(comparator, result.value);
	error_context_stack = context.previous;
	host->calls++;
	return chance;
}

bool
comparator_is_boolean(const Comparator *comparator)
{
	return comparator->result_type == BOOLOID;
}
