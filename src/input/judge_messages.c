/* The warnings and errors about a judge that is of no use, or that does not give enough. */
#include "postgres.h"

#include "input/judge_messages.h"

/* Fewer may be about a handful of items that really are equal. */
#define TIES_TO_WARN_OF 16

void
warn_of_silence(int64 calls_since_answer)
{
	ereport(WARNING,
	        (errmsg("the comparator gave no answer to its last %lld calls, so asking stopped",
	                (long long) calls_since_answer),
	         errdetail("It returned NULL, or left the pairs out of its result."),
	         errhint("Call it yourself on two of the items, to see why.")));
}

void
warn_of_chance(void)
{
	ereport(
	    WARNING,
	    (errmsg("the judge is no better than chance"),
	     errdetail("Its answers fit no order, so this one means little."),
	     errhint("Check that the answers depend on the items, and not on which is shown first.")));
}

bool
gave_only_ties(RsCallCounts counts)
{
	return counts.ties >= TIES_TO_WARN_OF && counts.ties == counts.answered;
}

void
warn_of_ties(void)
{
	ereport(WARNING, (errmsg("the comparator's answers are all ties, so they give no order"),
	                  errhint("Call it yourself on two items that differ, to see why.")));
}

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
