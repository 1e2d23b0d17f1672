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

CREATE FUNCTION noisy_ranks(
    items anyarray, ordered regclass, comparator regproc = NULL, judgments regclass = NULL,
    rank_column name = 'rank', item_column name = 'item', max_comparisons bigint = NULL,
    max_dislocation integer = NULL, error_rate double precision = NULL,
    both_orders boolean = false, seed bigint = 0)
RETURNS TABLE (item anyelement, rank bigint, rank_low bigint, rank_high bigint, comparisons bigint)
AS 'MODULE_PATHNAME', 'rifflesort_noisy_ranks' LANGUAGE c VOLATILE PARALLEL UNSAFE;

COMMENT ON FUNCTION noisy_ranks(
    anyarray, regclass, regproc, regclass,
    name, name, bigint, integer, double precision, boolean, bigint) IS
    'noisy_rank_interval for many items, whose searches share batches and learn one judge';

CREATE PROCEDURE noisy_rank_collect(
    ordered regclass, comparator regproc, judgments regclass, max_duration interval = NULL,
    rank_column name = 'rank', item_column name = 'item', max_comparisons bigint = NULL,
    max_dislocation integer = NULL, error_rate double precision = NULL,
    both_orders boolean = false, seed bigint = 0)
AS 'MODULE_PATHNAME', 'rifflesort_noisy_rank_collect' LANGUAGE c;

COMMENT ON PROCEDURE noisy_rank_collect(
    regclass, regproc, regclass, interval,
    name, name, bigint, integer, double precision, boolean, bigint) IS
    'asks a comparator where the rows without a rank belong, storing and committing its answers';

CREATE FUNCTION noisy_rank_next_pairs(
    items anyarray, ordered regclass, judgments regclass,
    rank_column name = 'rank', item_column name = 'item', max_comparisons bigint = NULL,
    max_dislocation integer = NULL, error_rate double precision = NULL,
    both_orders boolean = false, seed bigint = 0)
RETURNS TABLE (a anyelement, b anyelement)
AS 'MODULE_PATHNAME', 'rifflesort_noisy_rank_next_pairs' LANGUAGE c STABLE PARALLEL UNSAFE;

COMMENT ON FUNCTION noisy_rank_next_pairs(
    anyarray, regclass, regclass, name, name, bigint, integer, double precision, boolean, bigint) IS
    'the next question about each new item, for a judge outside the database';

CREATE FUNCTION noisy_rank_assign(
    ordered regclass, judgments regclass, rank_column name = 'rank', item_column name = 'item',
    max_dislocation integer = NULL, error_rate double precision = NULL)
RETURNS bigint
AS 'MODULE_PATHNAME', 'rifflesort_noisy_rank_assign' LANGUAGE c VOLATILE PARALLEL UNSAFE;

COMMENT ON FUNCTION noisy_rank_assign(regclass, regclass, name, name, integer, double precision) IS
    'gives a rank to each row that has none and has been judged, and returns how many';

CREATE FUNCTION rifflesort_next_lists(
    items anyarray, judgments regclass, size integer = 4, count integer = NULL,
    top_k integer = NULL, seed bigint = 0)
RETURNS SETOF anyarray
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL UNSAFE;

COMMENT ON FUNCTION rifflesort_next_lists(anyarray, regclass, integer, integer, integer, bigint) IS
    'the most useful lists to put before a judge outside the database';

CREATE FUNCTION rifflesort_next_battles(
    items anyarray, judgments regclass, count integer = NULL, top_k integer = NULL,
    judge_column name = NULL, judge text = NULL, seed bigint = 0)
RETURNS TABLE (a anyelement, b anyelement)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL UNSAFE;

COMMENT ON FUNCTION rifflesort_next_battles(
    anyarray, regclass, integer, integer, name, text, bigint) IS
    'the votes that would most narrow the ranks, where a pair may meet again';

CREATE FUNCTION rifflesort_leads(
    judgments regclass, items text[] = NULL, side_bias boolean = false, covariates text[] = NULL,
    judge_column name = NULL, cluster_column name = NULL)
RETURNS TABLE (a text, b text, points double precision, points_low double precision,
               points_high double precision, a_is_better double precision)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL UNSAFE;

COMMENT ON FUNCTION rifflesort_leads(regclass, text[], boolean, text[], name, name) IS
    'the lead of one item over another, with its own interval';
