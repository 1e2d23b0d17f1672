/* The warnings about a judge that is of no use. */
#include "postgres.h"

#include "input/judge_messages.h"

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
