/* The beginning of a call that keeps its answers. */
#include "postgres.h"

#include <math.h>

#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "input/comparator_signature.h"
#include "keeper/keeper.h"
#include "keeper/turns.h"

/* In seconds. No limit is infinity. */
static double
option_max_duration(NullableDatum argument)
{
	double seconds;

	if (argument.isnull)
		return INFINITY;
	seconds = DatumGetFloat8(
	    DirectFunctionCall2(interval_part, CStringGetTextDatum("epoch"), argument.value));
	if (seconds < 0)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		                errmsg("max_duration is out of range: %s",
		                       DatumGetCString(DirectFunctionCall1(interval_out, argument.value))),
		                errhint("It must be 0 or more.")));
	return seconds;
}

Keeper *
keeper_begin(FunctionCallInfo fcinfo, const char *procedure, BackendHost *host, Oid comparator,
             NullableDatum max_duration)
{
	Keeper *keeper = palloc0(sizeof(Keeper));

	keeper->host = host;
	keeper->comparator = comparator;
	keeper->cap = PG_INT64_MAX;
	keeper->transactions = transactions_begin(fcinfo, procedure);
	host->most_seconds = option_max_duration(max_duration);
	host->keeps_answers = keeper->transactions.may_commit;
	if (!keeper->transactions.may_commit)
		keeper->stale_servers = foreign_servers_in_use();
	keeper->call_memory =
	    AllocSetContextCreate(CurrentMemoryContext, "rifflesort call", ALLOCSET_DEFAULT_SIZES);
	return keeper;
}

bool
keeper_take_turn(Keeper *keeper, Oid source, const Column *key, Oid judgments)
{
	Transactions *transactions = &keeper->transactions;
	/* What can be checked without reading rows is checked before waiting for another call. */
	bool for_lists = comparator_signature(keeper->comparator, false).takes_lists;

	keeper->table = answer_table(keeper->host, judgments, key, for_lists, transactions->procedure);
	if (!transactions->may_commit)
		ereport(
		    WARNING,
		    (errmsg("%s cannot commit here, so an error would lose its answers",
		            transactions->procedure),
		     errhint("Call it outside any transaction block or function, with autocommit on.")));
	transactions_pin(transactions, source);
	transactions_pin(transactions, judgments);
	transactions_lock(transactions, keeper->table.holders);
	keeper->has_turn =
	    turn_take(transactions, &keeper->table, keeper->host->most_seconds, keeper->stale_servers);
	return keeper->has_turn;
}
