/*
 * SET LOCAL is how an application names the tenant, or the role, that a request runs for, and it
 * ends at the first COMMIT. Without it rifflesort_collect would go on as the login role, past the
 * tenant's row security. So each of its transactions gets the caller's local settings again.
 */
#include "postgres.h"

#include "utils/guc.h"
#include "utils/guc_tables.h"

#include "keeper/local_settings.h"

typedef struct LocalSetting
{
	char *name;
	char *value;
	/* On whose authority it was set, which may be more than the current role has. */
	GucContext context;
	Oid role;
} LocalSetting;

static struct config_generic **
all_parameters(int *count)
{
#if PG_VERSION_NUM >= 160000
	return get_guc_variables(count);
#else
	*count = GetNumConfigOptions();
	return get_guc_variables();
#endif
}

static bool
is_set_locally(const struct config_generic *parameter)
{
	/* The modes of a transaction belong to it alone, and setting seed would restart random(). */
	static const char *const passed_over[] = {"transaction_isolation", "transaction_read_only",
	                                          "transaction_deferrable", "seed"};

	if (parameter->context < PGC_SUSET || parameter->stack == NULL ||
	    (parameter->stack->state != GUC_LOCAL && parameter->stack->state != GUC_SET_LOCAL))
		return false;
	for (size_t at = 0; at < lengthof(passed_over); at++)
		if (strcmp(parameter->name, passed_over[at]) == 0)
			return false;
	return true;
}

List *
local_settings_save(void)
{
	int count;
	struct config_generic **parameters = all_parameters(&count);
	List *settings = NIL;

	for (int at = 0; at < count; at++)
	{
		const struct config_generic *parameter = parameters[at];
		LocalSetting *setting;
		const char *value;

		if (!is_set_locally(parameter))
			continue;
		value = GetConfigOption(parameter->name, false, false);
		setting = palloc(sizeof(LocalSetting));
		*setting = (LocalSetting){pstrdup(parameter->name), pstrdup(value != NULL ? value : ""),
		                          Max(parameter->scontext, PGC_SUSET), parameter->srole};
		/* Setting the session's user resets the role, so it goes first. */
		settings = strcmp(setting->name, "session_authorization") == 0 ? lcons(setting, settings)
		                                                               : lappend(settings, setting);
	}
	return settings;
}

void
local_settings_restore(const List *settings)
{
	const ListCell *cell;

	foreach (cell, settings)
	{
		const LocalSetting *setting = lfirst(cell);

		set_config_option_ext(setting->name, setting->value, setting->context, PGC_S_SESSION,
		                      setting->role, GUC_ACTION_LOCAL, true, ERROR, false);
	}
}
