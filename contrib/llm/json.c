/* A model's server may send anything, so nothing here raises an error over what it reads. */
#include "postgres.h"

#include <math.h>

#include "mb/pg_wchar.h"
#include "utils/builtins.h"

#include "json.h"

/* Of the four digits after \u. jsonb has no NUL, and a lone surrogate is no character. */
static bool
is_storable_escape(const char *digits)
{
	if (strncmp(digits, "0000", 4) == 0)
		return false;
	if (GetDatabaseEncoding() != PG_UTF8)
		return strncmp(digits, "00", 2) == 0 && digits[2] < '8';
	return pg_tolower((unsigned char) digits[0]) != 'd' || digits[1] < '8';
}

void
make_fit_for_database(char *bytes, size_t length)
{
	bool is_valid =
	    GetDatabaseEncoding() == PG_UTF8 && pg_verify_mbstr(PG_UTF8, bytes, (int) length, true);

	for (size_t at = 0; at < length; at++)
	{
		if (bytes[at] == '\0' || (IS_HIGHBIT_SET(bytes[at]) && !is_valid))
			bytes[at] = '?';
		if (bytes[at] != '\\')
			continue;
		if (at + 5 < length && bytes[at + 1] == 'u' && !is_storable_escape(bytes + at + 2))
			memcpy(bytes + at + 2, (const char[]){'0', '0', '3', 'f'}, 4);
		at += at + 1 < length && bytes[at + 1] == '\\';
	}
}

static bool
is_fault_of_input(int code)
{
	return ERRCODE_TO_CATEGORY(code) == ERRCODE_DATA_EXCEPTION ||
	       ERRCODE_TO_CATEGORY(code) == ERRCODE_PROGRAM_LIMIT_EXCEEDED;
}

/* The parser holds nothing but memory, so its errors can be caught without a subtransaction. */
JsonbValue *
json_parse(const char *text)
{
	MemoryContext memory = CurrentMemoryContext;
	Jsonb *volatile parsed = NULL;
	JsonbValue *value;

	PG_TRY();
	{
		parsed = DatumGetJsonbP(DirectFunctionCall1(jsonb_in, CStringGetDatum(text)));
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(memory);
		if (!is_fault_of_input(geterrcode()))
			PG_RE_THROW();
		FlushErrorState();
	}
	PG_END_TRY();
	if (parsed == NULL || JB_ROOT_IS_SCALAR(parsed))
		return NULL;
	value = palloc(sizeof(JsonbValue));
	JsonbToJsonbValue(parsed, value);
	return value;
}

JsonbValue *
json_field(const JsonbValue *object, const char *name)
{
	JsonbValue *field;

	if (object == NULL || object->type != jbvBinary ||
	    !JsonContainerIsObject(object->val.binary.data))
		return NULL;
	field = getKeyJsonValueFromContainer(object->val.binary.data, name, (int) strlen(name), NULL);
	return field != NULL && field->type != jbvNull ? field : NULL;
}

int
json_length(const JsonbValue *array)
{
	if (array == NULL || array->type != jbvBinary || !JsonContainerIsArray(array->val.binary.data))
		return 0;
	return (int) JsonContainerSize(array->val.binary.data);
}

JsonbValue *
json_element(const JsonbValue *array, int index)
{
	if (index >= json_length(array))
		return NULL;
	return getIthJsonbValueFromContainer(array->val.binary.data, index);
}

char *
json_string(const JsonbValue *value)
{
	if (value == NULL || value->type != jbvString)
		return NULL;
	return pnstrdup(value->val.string.val, value->val.string.len);
}

double
json_number(const JsonbValue *value)
{
	if (value == NULL || value->type != jbvNumeric)
		return NAN;
	return DatumGetFloat8(
	    DirectFunctionCall1(numeric_float8_no_overflow, NumericGetDatum(value->val.numeric)));
}
