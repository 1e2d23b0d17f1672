/*
 * The parser turns a comparator's name into an OID. The server parses a prepared statement again
 * when a regclass constant in it changes its meaning, but it does not track regproc constants, so
 * after a rename the statement would go on calling the old function.
 *
 * An extension cannot add to a statement's dependencies. So a change to any function has all
 * statements parsed again, as the server does for a change to any schema or operator.
 */
#include "postgres.h"

#include "utils/inval.h"
#include "utils/plancache.h"
#include "utils/syscache.h"

#include "server/cached_plans.h"

uint64 function_changes = 1;

static void
forget_plans(Datum argument pg_attribute_unused(), int cache pg_attribute_unused(),
             uint32 hash pg_attribute_unused())
{
	function_changes++;
	ResetPlanCache();
}

void
watch_comparator_names(void)
{
	CacheRegisterSyscacheCallback(PROCOID, forget_plans, (Datum) 0);
	/* A plan that was cached before the library was loaded may be out of date already. */
	ResetPlanCache();
}
