/* SQL values of a type known only at run time. */
#include "postgres.h"

#include "access/detoast.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "mb/pg_wchar.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parse_coerce.h"
#include "parser/parse_collate.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"

#include "server/client_text.h"
#include "server/values.h"

/* The server cuts a value to the same length in "Failing row contains". */
#define DESCRIBED_BYTES 64
/* Printing a larger value only to cut it short would hold up a cancel. */
#define LARGEST_PRINTED_BYTES ((Size) 1 << 20)

ValueType
value_type(Oid oid, Oid collation)
{
	ValueType type = {.oid = oid, .base = getBaseType(oid), .collation = get_typcollation(oid)};

	if (OidIsValid(type.collation) && OidIsValid(collation))
		type.collation = collation;
	get_typlenbyvalalign(oid, &type.length, &type.by_value, &type.alignment);
	return type;
}

Datum
value_copy(const ValueType *type, Datum value)
{
	if (type->length == -1)
		return PointerGetDatum(PG_DETOAST_DATUM_COPY(value));
	return datumCopy(value, type->by_value, type->length);
}

Datum
value_array(const ValueType *type, const Datum *values, const int32 *picks, int32 count)
{
	Datum *picked = palloc(count * sizeof(Datum));
	ArrayType *array;

	for (int32 at = 0; at < count; at++)
		picked[at] = values[picks[at]];
	array =
	    construct_array(picked, count, type->oid, type->length, type->by_value, type->alignment);
	pfree(picked);
	return PointerGetDatum(array);
}

char *
value_describe(const ValueType *type, Datum value)
{
	Oid output;
	bool is_varlena;
	char *printed;
	int length;

	if (type->length == -1 && toast_raw_datum_size(value) > LARGEST_PRINTED_BYTES)
		return psprintf("a value of %zu bytes", toast_raw_datum_size(value) - VARHDRSZ);
	getTypeOutputInfo(type->oid, &output, &is_varlena);
	printed = make_fit_for_client(OidOutputFunctionCall(output, value));
	length = (int) strlen(printed);
	if (length <= DESCRIBED_BYTES)
		return printed;
	/* A SQL_ASCII database knows no characters, but its bytes are checked as the client's. */
	length = pg_encoding_mbcliplen(GetDatabaseEncoding() == PG_SQL_ASCII ? pg_get_client_encoding()
	                                                                     : GetDatabaseEncoding(),
	                               printed, length, DESCRIBED_BYTES);
	return psprintf("%.*s...", length, printed);
}

bool
type_is_integer(Oid base)
{
	return base == INT2OID || base == INT4OID || base == INT8OID;
}

bool
type_is_array_of_integers(Oid type)
{
	return type_is_integer(get_base_element_type(type));
}

bool
type_is_number(Oid base)
{
	return type_is_integer(base) || base == FLOAT4OID || base == FLOAT8OID || base == NUMERICOID;
}

int64
value_as_int64(Oid base, Datum value)
{
	if (base == INT8OID)
		return DatumGetInt64(value);
	return base == INT4OID ? DatumGetInt32(value) : DatumGetInt16(value);
}

double
value_as_double(Oid base, Datum value)
{
	if (type_is_integer(base))
		return (double) value_as_int64(base, value);
	if (base == NUMERICOID)
		return DatumGetFloat8(DirectFunctionCall1(numeric_float8_no_overflow, value));
	return base == FLOAT8OID ? DatumGetFloat8(value) : DatumGetFloat4(value);
}

Node *
formula_input(int number, const ValueType *type)
{
	Param *input = makeNode(Param);

	input->paramkind = PARAM_EXEC;
	input->paramid = number;
	input->paramtype = type->oid;
	input->paramtypmod = -1;
	input->paramcollid = type->collation;
	input->location = -1;
	return (Node *) input;
}

Formula
formula_compile(Node *expression)
{
	Formula formula = {.context = CreateStandaloneExprContext()};

	assign_expr_collations(NULL, expression);
	/* Planning fills in default arguments and inlines simple SQL functions. */
	formula.state = ExecInitExpr(expression_planner((Expr *) expression), NULL);
	formula.context->ecxt_param_exec_vals = palloc0(2 * sizeof(ParamExecData));
	return formula;
}

NullableDatum
formula_run(const Formula *formula, Datum first, Datum second)
{
	NullableDatum result;

	ResetExprContext(formula->context);
	formula->context->ecxt_param_exec_vals[0].value = first;
	formula->context->ecxt_param_exec_vals[1].value = second;
	result.value = ExecEvalExprSwitchContext(formula->state, formula->context, &result.isnull);
	return result;
}

Cast
cast_between(const ValueType *from, const ValueType *to)
{
	Node *expression = coerce_to_target_type(NULL, formula_input(0, from), from->oid, to->oid, -1,
	                                         COERCION_EXPLICIT, COERCE_IMPLICIT_CAST, -1);
	Node *bare = expression;

	if (expression == NULL)
		ereport(ERROR, (errcode(ERRCODE_CANNOT_COERCE),
		                errmsg("cannot cast type %s to %s", format_type_be(from->oid),
		                       format_type_be(to->oid))));
	while (IsA(bare, RelabelType))
		bare = (Node *) castNode(RelabelType, bare)->arg;
	return IsA(bare, Param) ? NO_CAST : formula_compile(expression);
}

Datum
cast_apply(const Cast *cast, Datum value)
{
	NullableDatum result;

	if (cast->state == NULL)
		return value;
	result = formula_run(cast, value, (Datum) 0);
	if (result.isnull)
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
		                errmsg("the cast of an item to type %s returned NULL",
		                       format_type_be(exprType((Node *) cast->state->expr))),
		                errhint("Give the items and the judgments the same type.")));
	return result.value;
}
