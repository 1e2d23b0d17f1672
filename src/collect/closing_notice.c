/* The figures are in the message itself, as many drivers show neither detail nor hint. */
#include "postgres.h"

#include "collect/closing_notice.h"

#define CARRY_ON "Call it again to carry on."

typedef struct Ending
{
	const char *what;
	const char *hint; /* or NULL */
} Ending;

static Ending
ending_of(const Collection *collection, const RsRanking *last)
{
	const RsJob *job = &collection->input->job;

	if (last == NULL)
		return (Ending){"stopped at max_duration", CARRY_ON};
	if (last->stopped_by_silence)
		return (Ending){
		    "gave up on a comparator that does not answer",
		    "Pairs with a NULL a_wins are not asked again unless their rows are deleted."};
	if (last->stopped_by_caller && collection->out_of_time)
		return (Ending){"stopped at max_duration", CARRY_ON};
	if (last->stopped_by_caller || last->stopped_by_cap)
		return (Ending){job->max_comparisons == RS_DEFAULT_CAP ? "stopped at the default cap"
		                                                       : "stopped at max_comparisons",
		                CARRY_ON};
	if (last->no_better_than_chance)
		return (Ending){"found no order in the answers", NULL};
	if (last->components > 1)
		return (Ending){
		    psprintf("left the rows in %d components that no answer connects", last->components),
		    NULL};
	if (job->top_k > 0)
		return (Ending){psprintf("settled the top %d", job->top_k), NULL};
	return (Ending){"settled the order", NULL};
}

static const char *
plural(int64 count)
{
	return count == 1 ? "" : "s";
}

void
send_closing_notice(const Collection *collection, const RsRanking *last)
{
	Ending ending = ending_of(collection, last);
	RsCallCounts counts = collection->counts;
	int64 calls = collection->input->host->calls;

	ereport(
	    NOTICE,
	    (errmsg("rifflesort_collect %s: %lld comparator call%s, %lld tie%s, %lld without an answer",
	            ending.what, (long long) calls, plural(calls), (long long) counts.ties,
	            plural(counts.ties), (long long) (counts.unanswered + counts.passed_over)),
	     last == NULL ? errdetail("Another call was collecting into \"%s\" all the while.",
	                              collection->table.layout.name)
	                  : 0,
	     counts.passed_over > 0
	         ? errdetail("Of those without an answer, %lld got no row and may be asked again.",
	                     (long long) counts.passed_over)
	         : 0,
	     ending.hint != NULL ? errhint("%s", ending.hint) : 0));
}
