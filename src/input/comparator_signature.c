/* Checks a comparator's arguments, which the executor takes on trust, as the parser would. */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "funcapi.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "parser/parse_func.h"
#include "parser/parse_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

#include "input/comparator_signature.h"

static const Wording of_pairs = {
    "pair",
    "a_wins",
    "comparing",
    " with ",
    "A batch comparator takes two arrays of items and RETURNS TABLE (pair integer, a_wins float8).",
    "Give the subscript of the pair in the arrays, from 1."};

static const Wording of_lists = {
    "list",
    "best_first",
    "ordering",
    ", ",
    "A list comparator takes an array of items and returns integer[]. For batches it takes the items and lists integer[], and RETURNS TABLE (list integer, best_first integer[]).",
    "Give the number that the list has in the second argument."};

/* Its result tells whether it orders lists rather than comparing pairs. */
static bool
function_orders_lists(Oid function)
{
	Oid result;
	TupleDesc columns;
	bool has_order = false;

	if (!get_func_retset(function))
		return type_is_array_of_integers(get_func_rettype(function));
	if (IsPolymorphicType(get_func_rettype(function)) ||
	    get_func_result_type(function, &result, &columns) != TYPEFUNC_COMPOSITE)
		return false;
	for (int index = 0; index < columns->natts; index++)
	{
		const FormData_pg_attribute *column = TupleDescAttr(columns, index);

		if (pg_strcasecmp(NameStr(column->attname), "a_wins") == 0)
			return false;
		has_order |= !column->attisdropped && type_is_array_of_integers(column->atttypid);
	}
	return has_order;
}

static bool
may_be_array(Oid type)
{
	return IsPolymorphicType(type) || OidIsValid(get_base_element_type(type));
}

static Signature
read_signature(Oid function)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	Signature signature = {.function = function};
	const FormData_pg_proc *form;
	NullableDatum stored;
	const List *defaults;

	if (!HeapTupleIsValid(tuple))
		ereport(ERROR,
		        (errcode(ERRCODE_UNDEFINED_FUNCTION),
		         errmsg("comparator with OID %u does not exist", function),
		         errhint("Name a function, as in 'better' or 'better(int,int)'::regprocedure.")));
	form = (Form_pg_proc) GETSTRUCT(tuple);
	signature.is_plain = form->prokind == PROKIND_FUNCTION;
	signature.is_variadic = OidIsValid(form->provariadic);
	signature.count = form->pronargs;
	signature.required = form->pronargs - form->pronargdefaults;
	signature.result = form->prorettype;
	signature.takes_batches = form->proretset;
	signature.takes_lists = function_orders_lists(function);
	signature.for_items = signature.takes_lists && !signature.takes_batches ? 1 : 2;
	signature.words = signature.takes_lists ? &of_lists : &of_pairs;
	memcpy(signature.arguments, form->proargtypes.values, signature.count * sizeof(Oid));
	stored.value = SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_proargdefaults, &stored.isnull);
	defaults = stored.isnull ? NIL : stringToNode(TextDatumGetCString(stored.value));
	for (int at = 0; at < list_length(defaults); at++)
		signature.defaults[signature.required + at] = exprType(list_nth(defaults, at));
	ReleaseSysCache(tuple);
	return signature;
}

/* Why no items could be passed to the function, or NULL. */
static const char *
defect_of(const Signature *signature, bool has_context)
{
	const Oid *arguments = signature->arguments;
	int for_items = signature->for_items;

	if (!signature->is_plain)
		return "It is not a plain function.";
	if (signature->is_variadic)
		return "It is variadic.";
	if (has_context && signature->count <= for_items)
		return for_items == 1 ? "A context was given, but it has no second argument to receive it."
		                      : "A context was given, but it has no third argument to receive it.";
	if (has_context && signature->required > for_items + 1)
		return "It needs more than the items and a context.";
	if (!has_context && (signature->count < for_items || signature->required > for_items))
		return for_items == 1 ? "It does not take one argument."
		                      : "It does not take two arguments.";
	if (signature->takes_batches && !(may_be_array(arguments[0]) && may_be_array(arguments[1])))
		return "It returns a set, but does not take two arrays.";
	for (int argument = 0; argument < signature->count; argument++)
		if (arguments[argument] == INTERNALOID)
			return "It takes an argument of type internal.";
	return NULL;
}

Signature
comparator_signature(Oid function, bool has_context)
{
	Signature signature = read_signature(function);
	const char *defect = defect_of(&signature, has_context);
	const char *hint = signature.takes_lists || signature.takes_batches
	                       ? signature.words->signature_hint
	                       : SIGNATURE_HINT;

	if (!has_context && signature.required == 3)
		hint =
		    "Give its third argument a default, or pass that as the context of rifflesort_rerank.";
	if (defect != NULL)
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
		                errmsg("%s cannot be a comparator", format_procedure(function)),
		                errdetail_internal("%s", defect), errhint("%s", hint)));
	return signature;
}

/* The types that are passed for items of this one. InvalidOid for an array that cannot exist. */
static void
list_types_passed(const Signature *signature, Oid item_type, Oid *given)
{
	bool in_arrays = signature->takes_batches || signature->takes_lists;

	given[0] = in_arrays ? get_array_type(item_type) : item_type;
	if (signature->for_items == 2)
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
	Signature signature = comparator_signature(function, false);
	Oid given[2];

	list_types_passed(&signature, type, given);
	return accepts(&signature, given, signature.for_items);
}

static const char *
hint_for_items(const Signature *signature, const Oid *given)
{
	if (!OidIsValid(given[0]))
		return "There are no arrays of that type. Use a comparator of one pair.";
	if (signature->takes_lists ||
	    (!signature->takes_batches && OidIsValid(get_element_type(signature->arguments[0]))))
		return signature->words->signature_hint;
	return "Only implicit casts are applied. Cast the items, or write a comparator for their type.";
}

ComparatorContext
comparator_context(Oid function, Oid type, NullableDatum argument)
{
	Signature signature = read_signature(function);
	bool takes_context = defect_of(&signature, true) == NULL;
	Oid input;
	Oid parameter;

	if (argument.isnull && takes_context && signature.required > signature.for_items)
		ereport(
		    ERROR,
		    (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
		     errmsg("context is NULL, but comparator %s needs one", format_procedure(function)),
		     errhint(
		         "Pass a context, leave out the rows where it is NULL, or give the comparator's third argument a default.")));
	if (argument.isnull)
		return NO_COMPARATOR_CONTEXT;
	if (type != UNKNOWNOID || !takes_context)
		return (ComparatorContext){type, argument.value};
	type = signature.arguments[signature.for_items];
	if (get_typtype(type) == TYPTYPE_PSEUDO)
		type = TEXTOID;
	getTypeInputInfo(type, &input, &parameter);
	return (ComparatorContext){
	    type, OidInputFunctionCall(input, DatumGetCString(argument.value), parameter, -1)};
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
comparator_expression(Signature signature, const ValueType *type, ComparatorContext context)
{
	bool has_context = OidIsValid(context.type);
	Oid function = signature.function;
	/* As in the parser, the defaults that remain have a say in what a polymorphic type is. */
	Oid *given = signature.defaults;
	List *arguments = NIL;
	FuncExpr *call;
	Oid result;

	list_types_passed(&signature, type->oid, given);
	if (has_context)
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
	result = enforce_generic_type_consistency(given, signature.arguments, signature.count,
	                                          signature.result, false);
	make_fn_arguments(NULL, arguments, given, signature.arguments);
	call = makeFuncExpr(function, result, arguments, InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL);
	call->funcretset = signature.takes_batches;
	return call;
}
