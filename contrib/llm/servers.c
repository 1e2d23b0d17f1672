/* Finds a server and its key, and keeps the counts that llm_usage() returns. */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_foreign_server.h"
#include "commands/defrem.h"
#include "common/hashfn.h"
#include "foreign/foreign.h"
#include "funcapi.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/memutils.h"
#include "utils/syscache.h"
#include "utils/tuplestore.h"

#include "servers.h"

PG_MODULE_MAGIC;
PG_FUNCTION_INFO_V1(rifflesort_llm_usage);

#define WRAPPER "rifflesort_llm"
#define LONGEST_QUOTE 400

static char *key_setting;
static List *experiences;

#if PG_VERSION_NUM < 160000
/* NOLINTNEXTLINE(bugprone-reserved-identifier): the server chose the name */
extern PGDLLEXPORT void _PG_init(void);
#endif

/* The setting has no check hook, because the error of one would show the key. */
void
_PG_init(void)
{
	DefineCustomStringVariable("rifflesort_llm.api_key",
	                           "Sets the key for model servers, in place of a user mapping's.",
	                           NULL, &key_setting, "", PGC_USERSET,
	                           GUC_SUPERUSER_ONLY | GUC_NO_SHOW_ALL, NULL, NULL, NULL);
	MarkGUCPrefixReserved(WRAPPER);
}

static bool
may_use(Oid server)
{
	return DatumGetBool(DirectFunctionCall2(has_server_privilege_id, ObjectIdGetDatum(server),
	                                        CStringGetTextDatum("USAGE")));
}

static ForeignServer *
only_usable_server(Oid wrapper)
{
	Relation catalog = table_open(ForeignServerRelationId, AccessShareLock);
	SysScanDesc scan = systable_beginscan(catalog, InvalidOid, false, NULL, 0, NULL);
	List *usable = NIL;
	HeapTuple tuple;

	while (HeapTupleIsValid(tuple = systable_getnext(scan)))
	{
		const FormData_pg_foreign_server *server = (Form_pg_foreign_server) GETSTRUCT(tuple);

		if (server->srvfdw == wrapper && may_use(server->oid))
			usable = lappend_oid(usable, server->oid);
	}
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	if (usable == NIL)
		ereport(
		    ERROR,
		    (errcode(ERRCODE_UNDEFINED_OBJECT), errmsg("there is no model server that you may use"),
		     errhint("A superuser can make one with CREATE SERVER model FOREIGN DATA WRAPPER "
		             "rifflesort_llm OPTIONS (url '...', model '...'), and grant USAGE on it.")));
	if (list_length(usable) > 1)
		ereport(ERROR, (errcode(ERRCODE_AMBIGUOUS_PARAMETER),
		                errmsg("there are %d model servers that you may use", list_length(usable)),
		                errhint("Name one with server => '...'.")));
	return GetForeignServer(linitial_oid(usable));
}

static ForeignServer *
named_server(Oid wrapper, const char *name)
{
	ForeignServer *server = GetForeignServerByName(name, false);

	if (server->fdwid != wrapper)
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
		                errmsg("server \"%s\" is not a model server", name),
		                errhint("Name a server of the foreign-data wrapper %s.", WRAPPER)));
	if (!may_use(server->serverid))
		ereport(ERROR, (errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
		                errmsg("permission denied for foreign server %s", name),
		                errhint("Its owner can grant you USAGE on it.")));
	return server;
}

static bool
has_mapping(Oid user, Oid server)
{
	return SearchSysCacheExists2(USERMAPPINGUSERSERVER, ObjectIdGetDatum(user),
	                             ObjectIdGetDatum(server));
}

static const char *
key_for(Oid server)
{
	const char *key = pstrdup(key_setting);

	if (*key == '\0' && (has_mapping(GetUserId(), server) || has_mapping(InvalidOid, server)))
	{
		List *options = GetUserMapping(GetUserId(), server)->options;

		key = options != NIL ? defGetString(linitial(options)) : "";
	}
	require_one_line("api_key", key);
	/* A server trims the key, and its echo would then not be recognised and blanked. */
	key = TextDatumGetCString(
	    DirectFunctionCall2(btrim, CStringGetTextDatum(key), CStringGetTextDatum(" \t")));
	return *key != '\0' ? key : NULL;
}

static Experience *
experience_with(const ForeignServer *server)
{
	const char *options = nodeToString(server->options);
	uint32 hash = hash_bytes((const unsigned char *) options, (int) strlen(options));
	Experience *experience = NULL;
	const ListCell *cell;

	foreach (cell, experiences)
		if (((Experience *) lfirst(cell))->server == server->serverid)
			experience = lfirst(cell);
	if (experience == NULL)
	{
		MemoryContext previous = MemoryContextSwitchTo(TopMemoryContext);

		experience = palloc(sizeof(Experience));
		*experience = (Experience){.server = server->serverid, .hash_of_options = ~hash};
		experiences = lappend(experiences, experience);
		MemoryContextSwitchTo(previous);
	}
	if (experience->hash_of_options != hash)
	{
		experience->hash_of_options = hash;
		experience->pace = FIRST_PACE;
		experience->accepted = (Extras){true, true};
	}
	namestrcpy(&experience->name, server->servername);
	return experience;
}

ModelServer
open_server(const char *name)
{
	Oid wrapper = get_foreign_data_wrapper_oid(WRAPPER, false);
	ForeignServer *server =
	    name != NULL ? named_server(wrapper, name) : only_usable_server(wrapper);

	return (ModelServer){server->servername, read_server_options(server->options),
	                     key_for(server->serverid), experience_with(server)};
}

char *
quote_for_message(const ModelServer *server, const char *text)
{
	StringInfoData quoted;
	const char *key;
	int kept;

	initStringInfo(&quoted);
	while (server->key != NULL && (key = strstr(text, server->key)) != NULL)
	{
		appendBinaryStringInfo(&quoted, text, (int) (key - text));
		appendStringInfoString(&quoted, "[key]");
		text = key + strlen(server->key);
	}
	appendStringInfoString(&quoted, text);
	kept = pg_mbcliplen(quoted.data, quoted.len, LONGEST_QUOTE);
	return psprintf("%.*s%s", kept, quoted.data, kept < quoted.len ? "..." : "");
}

/* llm_usage() */
Datum
rifflesort_llm_usage(PG_FUNCTION_ARGS)
{
	const ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	const ListCell *cell;

	InitMaterializedSRF(fcinfo, 0);
	foreach (cell, experiences)
	{
		Experience *used = lfirst(cell);
		Datum values[] = {NameGetDatum(&used->name), Int64GetDatum(used->requests),
		                  Int64GetDatum(used->failures), Int64GetDatum(used->input_tokens),
		                  Int64GetDatum(used->output_tokens)};
		bool nulls[lengthof(values)] = {0};

		tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
	}
	return (Datum) 0;
}
