/* The end of a call that keeps its answers, and its closing notice. */
#include "postgres.h"

#include "keeper/keeper.h"
#include "keeper/turns.h"

#define CARRY_ON "Call it again to carry on."

typedef struct Ending
{
	const char *what;
	const char *hint; /* or NULL */
} Ending;

static Ending
ending_of(const Keeper *keeper, RsStopReason stop, bool has_own_cap, const char *outcome)
{
	if (!keeper->has_turn || (stop == RS_STOPPED_BY_CAP && keeper->out_of_time))
		return (Ending){"stopped at max_duration", CARRY_ON};
	if (stop == RS_STOPPED_BY_CAP)
		return (Ending){has_own_cap ? "stopped at max_comparisons" : "stopped at the default cap",
		                keeper->cap_counts_stored ? "Raise max_comparisons to carry on."
		                                          : CARRY_ON};
	if (stop == RS_STOPPED_BY_SILENCE)
		return (Ending){
		    "gave up on a comparator that does not answer",
		    keeper->table.for_lists
		        ? "Lists with NULL places are not asked again unless their rows are deleted."
		        : "Pairs with a NULL a_wins are not asked again unless their rows are deleted."};
	return (Ending){outcome, NULL};
}

static const char *
plural(int64 count)
{
	return count == 1 ? "" : "s";
}

void
keeper_end(Keeper *keeper, RsStopReason stop, bool has_own_cap, const char *outcome)
{
	Ending ending = ending_of(keeper, stop, has_own_cap, outcome);
	int64 calls = keeper->host->calls;

	transactions_end(&keeper->transactions);
	if (keeper->has_turn)
		turn_end(&keeper->transactions, &keeper->table);
	/* Many drivers show neither detail nor hint, so the figures are in the message itself. */
	ereport(NOTICE,
	        (errmsg("%s %s: %lld comparator call%s, %lld tie%s, %lld without an answer",
	                keeper->transactions.procedure, ending.what, (long long) calls, plural(calls),
	                (long long) keeper->ties, plural(keeper->ties),
	                (long long) (keeper->unanswered + keeper->passed_over)),
	         keeper->has_turn ? 0
	                          : errdetail("Another call was collecting into \"%s\" all the while.",
	                                      keeper->table.layout.name),
	         keeper->passed_over > 0
	             ? errdetail("Of those without an answer, %lld got no row and may be asked again.",
	                         (long long) keeper->passed_over)
	             : 0,
	         ending.hint != NULL ? errhint("%s", ending.hint) : 0));
}
