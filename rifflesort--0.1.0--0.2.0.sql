\echo Use "ALTER EXTENSION rifflesort UPDATE TO '0.2.0'" to load this file. \quit

-- As in the first script, this runs as a superuser on behalf of whoever updates the extension. Every
-- type is found in pg_catalog, and every function of ours is named with its exact argument types,
-- right after being created.

-- Reranking

-- Were the context anycompatible, the server could not work out the result columns of a call that
-- gives only the first two arguments.
CREATE FUNCTION rifflesort_rerank(
    items anyarray, comparator regproc, context "any" = NULL::text, top_k integer = 10,
    max_comparisons bigint = NULL, both_orders boolean = false, seed bigint = 0)
RETURNS TABLE (rank bigint, item anyelement, rank_low bigint, rank_high bigint,
               score double precision, comparisons bigint, component integer)
AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 10;

COMMENT ON FUNCTION rifflesort_rerank(
    anyarray, regproc, "any", integer, bigint, boolean, bigint) IS
    'finds the best few among candidates that are roughly in order already';

-- Ratings

CREATE FUNCTION rifflesort_ratings(
    judgments regclass, side_bias boolean = false, covariates text[] = NULL,
    judge_column name = NULL, group_column name = NULL,
    anchor text = NULL, anchor_rating double precision = 1000)
RETURNS TABLE (group_key text, rank bigint, item text, rating double precision,
               rating_low double precision, rating_high double precision,
               rank_low bigint, rank_high bigint,
               wins double precision, ties double precision, losses double precision,
               component integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL UNSAFE;

COMMENT ON FUNCTION rifflesort_ratings(
    regclass, boolean, text[], name, name, text, double precision) IS
    'rates the items of a judgments relation on the Elo scale, with 95% intervals';

CREATE FUNCTION rifflesort_effects(
    judgments regclass, side_bias boolean = false, covariates text[] = NULL,
    judge_column name = NULL)
RETURNS TABLE (effect text, points double precision,
               points_low double precision, points_high double precision)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL UNSAFE ROWS 3;

COMMENT ON FUNCTION rifflesort_effects(regclass, boolean, text[], name) IS
    'the rating points that being shown first and each covariate are worth';

CREATE FUNCTION rifflesort_judges(
    judgments regclass, judge_column name = 'judge', side_bias boolean = false,
    covariates text[] = NULL)
RETURNS TABLE (judge text, judgments double precision, reliability double precision,
               reliability_low double precision, reliability_high double precision,
               a_win_share double precision)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL UNSAFE;

COMMENT ON FUNCTION rifflesort_judges(regclass, name, boolean, text[]) IS
    'how far each judge follows the ratings: 1 fully, 0 not at all, -1 the wrong way round';

CREATE FUNCTION rifflesort_win_probability(rating double precision, opponent double precision)
RETURNS double precision
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

COMMENT ON FUNCTION rifflesort_win_probability(double precision, double precision) IS
    'the expected result against an opponent of that rating, a tie counting as half';
