/* The errors for the two ways in which a published algorithm can fail. */
#include "postgres.h"

#include "input/published_failures.h"

void
refuse_missing_pair(const char *algorithm, const char *one, const char *other,
                    const char *judgments)
{
	ereport(
	    ERROR,
	    (errcode(ERRCODE_NO_DATA_FOUND),
	     errmsg("%s needs a judgment of %s and %s, which \"%s\" lacks", algorithm, one, other,
	            judgments),
	     errhint(
	         "Pass a comparator too, or use the default method, 'adaptive', which works from any set of pairs.")));
}

void
refuse_to_pass_cap(const char *algorithm, int64 max_comparisons)
{
	ereport(
	    ERROR,
	    (errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
	     errmsg("%s did not finish within max_comparisons, which is %lld", algorithm,
	            (long long) max_comparisons),
	     errhint(
	         "Raise max_comparisons, or use the default method, 'adaptive', which makes do with any number.")));
}
