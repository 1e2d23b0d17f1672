\echo Use "ALTER EXTENSION rifflesort UPDATE TO '0.3.0'" to load this file. \quit

-- As in the earlier scripts, this runs as a superuser on behalf of whoever updates the extension.
-- Every type is found in pg_catalog, and every function of ours is named with its exact argument
-- types, right after being created.

-- A SET clause or SECURITY DEFINER on a procedure would keep it from committing.
CREATE PROCEDURE rifflesort_collect_groups(
    source regclass, group_column name, comparator regproc, judgments regclass, key name = NULL,
    max_comparisons bigint = NULL, max_duration interval = NULL, top_k integer = NULL,
    both_orders boolean = false, seed bigint = 0)
AS 'MODULE_PATHNAME' LANGUAGE c;

COMMENT ON PROCEDURE rifflesort_collect_groups(
    regclass, name, regproc, regclass, name, bigint, interval, integer, boolean, bigint) IS
    'rifflesort_collect for each group of a relation, with batches that span the groups';
