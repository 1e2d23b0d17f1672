/*
 * The planner runs users' functions, to fold constants and to estimate conditions such as those of
 * a policy. Their own queries are planned in the middle of ours, and cached for the session. Under
 * enable_sort = off, such a plan can cost so much on paper that each of its runs is JIT-compiled.
 * So a planner hook gives those queries the user's setting back.
 */
#include "postgres.h"

#include "optimizer/planner.h"
#include "utils/guc.h"
#include "utils/plancache.h"

#include "server/planning.h"
#include "server/relations.h"

typedef struct ChangedSetting
{
	const char *query; /* the one that it is meant for */
	const char *name;
	const char *users_value;
} ChangedSetting;

/* NULL unless the innermost query that is being planned is ours. */
static const ChangedSetting *changed;
static planner_hook_type next_planner;

/* Returns the level for AtEOXact_GUC(). */
static int
set_for_now(const char *name, const char *value)
{
	int level = NewGUCNestLevel();

	(void) set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0,
	                         false);
	return level;
}

static PlannedStmt *
plan_any_query(Query *query, const char *text, int options, ParamListInfo parameters)
{
	const ChangedSetting *setting = changed;
	PlannedStmt *volatile plan = NULL;
	int level;

	if (setting == NULL || (text != NULL && strcmp(text, setting->query) == 0))
		return next_planner(query, text, options, parameters);
	level = set_for_now(setting->name, setting->users_value);
	changed = NULL;
	PG_TRY();
	{
		plan = next_planner(query, text, options, parameters);
	}
	PG_FINALLY();
	{
		changed = setting;
	}
	PG_END_TRY();
	AtEOXact_GUC(true, level);
	return plan;
}

PlannedStmt *
plan_with_setting(SPIPlanPtr prepared, const char *name, const char *value)
{
	const CachedPlanSource *source = linitial(SPI_plan_get_plan_sources(prepared));
	ChangedSetting setting = {source->query_string, name,
	                          pstrdup(GetConfigOption(name, false, false))};
	const ChangedSetting *outer = changed;
	int level = set_for_now(name, value);
	PlannedStmt *volatile plan = NULL;

	/* The hook is never removed, since a library that is loaded later may chain to it. */
	if (next_planner == NULL)
	{
		next_planner = planner_hook != NULL ? planner_hook : standard_planner;
		planner_hook = plan_any_query;
	}
	changed = &setting;
	PG_TRY();
	{
		plan = plan_of_query(prepared);
	}
	PG_FINALLY();
	{
		changed = outer;
	}
	PG_END_TRY();
	AtEOXact_GUC(true, level);
	return plan;
}
