/* Checks the arguments that several SQL functions share. */
#include "postgres.h"

#include "fmgr.h"
#include "utils/builtins.h"
#include "utils/float.h"

#include "input/options.h"

/* The published proofs need a judge that errs less often than this. */
#define PUBLISHED_ERROR_RATE_LIMIT 0.25

static const char *const method_names[] = {
    [RS_METHOD_ADAPTIVE] = "adaptive",
    [RS_METHOD_PAPER] = "paper",
    [RS_METHOD_DERANDOMIZED] = "derandomized",
};

Sources
option_sources(NullableDatum comparator, NullableDatum judgments)
{
	Sources sources = {
	    .comparator = comparator.isnull ? InvalidOid : DatumGetObjectId(comparator.value),
	    .judgments = judgments.isnull ? InvalidOid : DatumGetObjectId(judgments.value),
	};

	if (!OidIsValid(sources.comparator) && !OidIsValid(sources.judgments))
		ereport(ERROR,
		        (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		         errmsg("neither a comparator nor a judgments relation was given"),
		         errhint("Pass comparator => 'a_function', judgments => 'a_table', or both.")));
	return sources;
}

Datum
option_required(NullableDatum argument, const char *name)
{
	if (argument.isnull)
		ereport(ERROR,
		        (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("%s must not be NULL", name),
		         errhint("This argument has no default.")));
	return argument.value;
}

Oid
option_object(NullableDatum argument, const char *name)
{
	/* As a regclass or a regproc, '-' names nothing. */
	argument.isnull |= !OidIsValid(DatumGetObjectId(argument.value));
	return DatumGetObjectId(option_required(argument, name));
}

Oid
option_judgments(NullableDatum argument)
{
	return option_object(argument, "judgments");
}

static int64
at_least(int64 value, const char *name, int32 least)
{
	if (value < least)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		                errmsg("%s is out of range: %lld", name, (long long) value),
		                errhint("It must be %d or more.", least)));
	return value;
}

int32
option_integer(NullableDatum argument, const char *name, int32 least, int32 if_null)
{
	return argument.isnull ? if_null : (int32) at_least(DatumGetInt32(argument.value), name, least);
}

double
option_probability_of_error(NullableDatum argument, const char *name, double if_null)
{
	double rate = argument.isnull ? if_null : DatumGetFloat8(argument.value);

	if (!argument.isnull && !(rate >= 0 && rate < 0.5))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		                errmsg("%s is out of range: %s", name, float8out_internal(rate)),
		                errhint("It is a probability, from 0 up to but not including 0.5.")));
	return rate;
}

int64
option_max_comparisons(NullableDatum argument)
{
	if (argument.isnull)
		return RS_DEFAULT_CAP;
	return at_least(DatumGetInt64(argument.value), "max_comparisons", 0);
}

int32
option_top_k(NullableDatum argument)
{
	return option_integer(argument, "top_k", 1, 0);
}

bool
option_both_orders(NullableDatum argument)
{
	return !argument.isnull && DatumGetBool(argument.value);
}

RsMethod
option_method(NullableDatum argument)
{
	char *name;

	if (argument.isnull)
		return RS_METHOD_ADAPTIVE;
	name = TextDatumGetCString(argument.value);
	for (size_t method = 0; method < lengthof(method_names); method++)
		if (strcmp(name, method_names[method]) == 0)
		{
			pfree(name);
			return (RsMethod) method;
		}
	ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("unknown method \"%s\"", name),
	                errhint("The methods are 'adaptive', 'paper' and 'derandomized'.")));
}

double
option_error_rate(NullableDatum argument, RsMethod method)
{
	double rate = option_probability_of_error(argument, "error_rate", RS_UNKNOWN_ERROR_RATE);

	if (method != RS_METHOD_ADAPTIVE && rate >= PUBLISHED_ERROR_RATE_LIMIT)
		ereport(
		    ERROR,
		    (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		     errmsg("error_rate is too high for method '%s': %s", method_name(method),
		            float8out_internal(rate)),
		     errhint(
		         "This method needs a rate below %g. The default method, 'adaptive', takes any below 0.5.",
		         PUBLISHED_ERROR_RATE_LIMIT)));
	return rate;
}

uint64
option_seed(NullableDatum argument)
{
	return argument.isnull ? 0 : (uint64) DatumGetInt64(argument.value);
}

const char *
method_name(RsMethod method)
{
	return method_names[method];
}

RsJob
default_job(void)
{
	return (RsJob){.method = RS_METHOD_ADAPTIVE,
	               .max_comparisons = RS_DEFAULT_CAP,
	               .error_rate = RS_UNKNOWN_ERROR_RATE};
}

void
option_method_rate_and_seed(RsJob *job, const NullableDatum *arguments)
{
	job->method = option_method(arguments[0]);
	job->error_rate = option_error_rate(arguments[1], job->method);
	job->seed = option_seed(arguments[2]);
}
