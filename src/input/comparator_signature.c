/* Checks a comparator's arguments, which the executor takes on trust, as the parser would. */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "funcapi.h"
#include "nodes/makefuncs.h"
#include "parser/parse_coerce.h"
#include "parser/parse_func.h"
#include "parser/parse_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

#include "input/comparator_signature.h"

#define MOST_ARGUMENTS 3

typedef struct Signature
{
	Oid arguments[MOST_ARGUMENTS];
	Oid result;
	bool takes_batches;
	bool takes_lists;
	int for_items; /* how many of the arguments are; the context comes next */
} Signature;

static bool
is_array_of_integers(Oid type)
{
	return type_is_integer(get_base_element_type(type));
}

bool
function_orders_lists(Oid function)
{
	Oid result;
	TupleDesc columns;
	bool has_order = false;

	if (!get_func_retset(function))
		return is_array_of_integers(get_func_rettype(function));
	if (IsPolymorphicType(get_func_rettype(function)) ||
	    get_func_result_type(function, &result, &columns) != TYPEFUNC_COMPOSITE)
		return false;
	for (int index = 0; index < columns->natts; index++)
	{
		const FormData_pg_attribute *column = TupleDescAttr(columns, index);

		if (pg_strcasecmp(NameStr(column->attname), "a_wins") == 0)
			return false;
		has_order |= !column->attisdropped && is_array_of_integers(column->atttypid);
	}
	return has_order;
}

static int
arguments_for_items(const FormData_pg_proc *function)
{
	return !function->proretset && function_orders_lists(function->oid) ? 1 : 2;
}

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
	int for_items = arguments_for_items(function);

	if (function->prokind != PROKIND_FUNCTION)
		return "It is not a plain function.";
	if (OidIsValid(function->provariadic))
		return "It is variadic.";
	if (has_context && function->pronargs <= for_items)
		return for_items == 1 ? "A context was given, but it has no second argument to receive it."
		                      : "A context was given, but it has no third argument to receive it.";
	if (has_context && required > for_items + 1)
		return "It needs more than the items and a context.";
	if (!has_context && (function->pronargs < for_items || required > for_items))
		return for_items == 1 ? "It does not take one argument."
		                      : "It does not take two arguments.";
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
	if (!has_context && function->pronargs - function->pronargdefaults == MOST_ARGUMENTS)
		return "Give its third argument a default, or pass that as the context of rifflesort_rerank.";
	if (function_orders_lists(function->oid))
		return LIST_SIGNATURE_HINT;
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
	signature = (Signature){.result = form->prorettype,
	                        .takes_batches = form->proretset,
	                        .takes_lists = function_orders_lists(function),
	                        .for_items = arguments_for_items(form)};
	memcpy(signature.arguments, form->proargtypes.values,
	       (signature.for_items + has_context) * sizeof(Oid));
	ReleaseSysCache(tuple);
	return signature;
}

/* The types that are passed for items of this one. InvalidOid for an array that cannot exist. */
static void
list_types_passed(const Signature *signature, Oid item_type, Oid *given)
{
	bool in_arrays = signature->takes_batches || signature->takes_lists;

	given[0] = in_arrays ? get_array_type(item_type) : item_type;
	given[1] = signature->takes_lists ? INT4ARRAYOID : given[0];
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
	Oid given[MOST_ARGUMENTS];

	list_types_passed(&signature, type, given);
	return accepts(&signature, given, signature.for_items);
}

static const char *
hint_for_items(const Signature *signature, const Oid *given)
{
	if (!OidIsValid(given[0]))
		return "There are no arrays of that type. Use a comparator of one pair.";
	if (signature->takes_lists)
		return LIST_SIGNATURE_HINT;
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
	Signature signature = signature_of(function, true);
	Oid type = signature.arguments[signature.for_items];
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
	Oid given[MOST_ARGUMENTS];
	List *arguments = NIL;
	FuncExpr *call;
	Oid result;

	list_types_passed(&signature, type->oid, given);
	given[signature.for_items] = context.type;
	if (!accepts(&signature, given, signature.for_items))
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
		                errmsg("comparator %s cannot take items of type %s",
		                       format_procedure(function), format_type_be(type->oid)),
		                errhint("%s", hint_for_items(&signature, given))));
	if (has_context && !accepts(&signature, given, signature.for_items + 1))
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
		                errmsg("comparator %s cannot take a context of type %s",
		                       format_procedure(function), format_type_be(context.type)),
		                errhint("Cast the context to the type of its %s argument.",
		                        signature.for_items == 1 ? "second" : "third")));
	for (int number = 0; number < signature.for_items; number++)
	{
		ValueType passed = value_type(given[number], type->collation);

		arguments = lappend(arguments, formula_input(number, &passed));
	}
	if (has_context)
		arguments = lappend(arguments, constant_of(context, type->collation));
	result = enforce_generic_type_consistency(given, signature.arguments, list_length(arguments),
	                                          signature.result, false);
	make_fn_arguments(NULL, arguments, given, signature.arguments);
	call = makeFuncExpr(function, result, arguments, InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL);
	call->funcretset = signature.takes_batches;
	return call;
}
