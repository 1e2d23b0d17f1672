/* The current user's rights on functions and relations. */
#include "postgres.h"

#include "catalog/namespace.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_proc.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"

#include "server/rights.h"

#if PG_VERSION_NUM >= 160000
#define pg_namespace_aclcheck(...) object_aclcheck(NamespaceRelationId, __VA_ARGS__)
#define pg_proc_aclcheck(...) object_aclcheck(ProcedureRelationId, __VA_ARGS__)
#endif

bool
may_use_schema(Oid schema)
{
	return pg_namespace_aclcheck(schema, GetUserId(), ACL_USAGE) == ACLCHECK_OK;
}

void
require_right_to_call(Oid function)
{
	Oid schema = get_func_namespace(function);

	/* Everyone gets EXECUTE by default, so a closed schema is often all that guards a function. */
	if (!may_use_schema(schema))
		aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_SCHEMA, get_namespace_name(schema));
	if (pg_proc_aclcheck(function, GetUserId(), ACL_EXECUTE) != ACLCHECK_OK)
		aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_FUNCTION, get_func_name(function));
}

bool
may_read_all_of(Oid relation)
{
	Oid schema = get_rel_namespace(relation);

	return !isOtherTempNamespace(schema) && may_use_schema(schema) &&
	       pg_class_aclcheck(relation, GetUserId(), ACL_SELECT) == ACLCHECK_OK &&
	       check_enable_rls(relation, InvalidOid, true) != RLS_ENABLED;
}
