/* Checks a comparator's arguments, which the executor takes on trust, as the parser would. */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "parser/parse_coerce.h"
#include "parser/parse_func.h"
#include "parser/parse_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

#include "input/comparator_signature.h"

#define CONTEXT_ARGUMENT 2

typedef struct Signature
{
	Oid arguments[CONTEXT_ARGUMENT + 1];
	Oid result;
	bool takes_batches;
} Signature;

static bool
may_be_array(Oid type)
{
	return IsPolymorphicType(type) || OidIsValid(get_base_element_type(type));
}

/* Why no items could be passed to the function, or NULL. */
static const char *
defect_of(const FormData_pg_proc *function, bool has_context)
{
	const Oid *arguments = function->proargtypes.values;
	int required = function->pronargs - function->pronargdefaults;

	if (function->prokind != PROKIND_FUNCTION)
		return "It is not a plain function.";
	if (OidIsValid(function->provariadic))
		return "It is variadic.";
	if (has_context && function->pronargs <= CONTEXT_ARGUMENT)
		return "A context was given, but it has no third argument to receive it.";
	if (has_context && required > CONTEXT_ARGUMENT + 1)
		return "It needs more than two items and a context.";
	if (!has_context && (function->pronargs < 2 || required > 2))
		return "It does not take two arguments.";
	if (function->proretset && !(may_be_array(arguments[0]) && may_be_array(arguments[1])))
		return "It returns a set, but does not take two arrays.";
	for (int argument = 0; argument < function->pronargs; argument++)
		if (arguments[argument] == INTERNALOID)
			return "It takes an argument of type internal.";
	return NULL;
}

static const char *
hint_for(const FormData_pg_proc *function, bool has_context)
{
	if (!has_context && function->pronargs - function->pronargdefaults == CONTEXT_ARGUMENT + 1)
		return "Give its third argument a default, or pass that as the context of rifflesort_rerank.";
	return function->proretset ? BATCH_SIGNATURE_HINT : SIGNATURE_HINT;
}

static Signature
signature_of(Oid function, bool has_context)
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
	if (defect_of(form, has_context) != NULL)
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
		                errmsg("%s cannot be a comparator", format_procedure(function)),
		                errdetail_internal("%s", defect_of(form, has_context)),
		                errhint("%s", hint_for(form, has_context))));
	signature = (Signature){.result = form->prorettype, .takes_batches = form->proretset};
	memcpy(signature.arguments, form->proargtypes.values, (2 + has_context) * sizeof(Oid));
	ReleaseSysCache(tuple);
	return signature;
}

/* The type of the first two arguments. InvalidOid for batches of a type that has no arrays. */
static Oid
type_passed(const Signature *signature, Oid item_type)
{
	return signature->takes_batches ? get_array_type(item_type) : item_type;
}

static bool
accepts(const Signature *signature, const Oid *given, int count)
{
	for (int argument = 0; argument < count; argument++)
	{
		Oid declared = signature->arguments[argument];

		if (!OidIsValid(given[argument]))
			return false;
		/* The parser casts an anonymous row to a named type only where it can see the fields. */
		if (given[argument] == RECORDOID && OidIsValid(typeOrDomainTypeRelid(declared)))
			return false;
	}
	return can_coerce_type(count, given, signature->arguments, COERCION_IMPLICIT);
}

bool
comparator_accepts(Oid function, Oid type)
{
	Signature signature = signature_of(function, false);
	Oid passed = type_passed(&signature, type);
	Oid given[] = {passed, passed};

	return accepts(&signature, given, lengthof(given));
}

static const char *
hint_for_items(const Signature *signature, const Oid *given)
{
	if (!OidIsValid(given[0]))
		return "There are no arrays of that type. Use a comparator of one pair.";
	if (!signature->takes_batches && OidIsValid(get_element_type(signature->arguments[0])))
		return BATCH_SIGNATURE_HINT;
	return "Only implicit casts are applied. Cast the items, or write a comparator for their type.";
}

bool
comparator_needs_context(Oid function)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	const FormData_pg_proc *form;
	bool needs;

	if (!HeapTupleIsValid(tuple))
		return false;
	form = (Form_pg_proc) GETSTRUCT(tuple);
	needs = defect_of(form, false) != NULL && defect_of(form, true) == NULL;
	ReleaseSysCache(tuple);
	return needs;
}

ComparatorContext
comparator_context_of_literal(Oid function, char *literal)
{
	Oid type = signature_of(function, true).arguments[CONTEXT_ARGUMENT];
	Oid input;
	Oid parameter;

	if (get_typtype(type) == TYPTYPE_PSEUDO)
		type = TEXTOID;
	getTypeInputInfo(type, &input, &parameter);
	return (ComparatorContext){type, OidInputFunctionCall(input, literal, parameter, -1)};
}

static Node *
constant_of(ComparatorContext context, Oid item_collation)
{
	/* A type with a collation of its own, such as name, must not override that of the items. */
	ValueType type = value_type(context.type, item_collation);

	return (Node *) makeConst(type.oid, -1, type.collation, type.length,
	                          value_copy(&type, context.value), false, type.by_value);
}

FuncExpr *
comparator_expression(Oid function, const ValueType *type, ComparatorContext context)
{
	bool has_context = OidIsValid(context.type);
	Signature signature = signature_of(function, has_context);
	Oid given[] = {type_passed(&signature, type->oid), type_passed(&signature, type->oid),
	               context.type};
	ValueType passed;
	List *arguments;
	FuncExpr *call;
	Oid result;

	if (!accepts(&signature, given, 2))
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
		                errmsg("comparator %s cannot take items of type %s",
		                       format_procedure(function), format_type_be(type->oid)),
		                errhint("%s", hint_for_items(&signature, given))));
	if (has_context && !accepts(&signature, given, lengthof(given)))
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
		                errmsg("comparator %s cannot take a context of type %s",
		                       format_procedure(function), format_type_be(context.type)),
		                errhint("Cast the context to the type of its third argument.")));
	passed = value_type(given[0], type->collation);
	arguments = list_make2(formula_input(0, &passed), formula_input(1, &passed));
	if (has_context)
		arguments = lappend(arguments, constant_of(context, type->collation));
	result = enforce_generic_type_consistency(given, signature.arguments, list_length(arguments),
	                                          signature.result, false);
	make_fn_arguments(NULL, arguments, given, signature.arguments);
	call = makeFuncExpr(function, result, arguments, InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL);
	call->funcretset = signature.takes_batches;
	return call;
}
