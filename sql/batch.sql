-- Batch comparators: how they are called, at each entry point, and what they may return.
CREATE SCHEMA batch;
SET search_path = batch, public;

CREATE TABLE batches (n serial, a integer[], b integer[]);
CREATE VIEW shown AS SELECT n, pair.* FROM batches, unnest(a, b) pair (a, b);
CREATE FUNCTION in_sql(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins boolean)
LANGUAGE sql AS $$
    INSERT INTO batches (a, b) VALUES (a, b);
    SELECT i, judge(a[i], b[i]) FROM generate_subscripts(a, 1) i;
$$;
-- Last pair first, with items that need a cast, and the columns the other way round.
CREATE FUNCTION in_plpgsql(a bigint[], b bigint[], sure numeric = 1)
RETURNS TABLE (a_wins numeric, pair bigint) LANGUAGE plpgsql AS $$
BEGIN
    FOR i IN REVERSE cardinality(a)..1 LOOP
        pair := i;
        a_wins := CASE WHEN judge(a[i]::integer, b[i]::integer) THEN sure ELSE 1 - sure END;
        RETURN NEXT;
    END LOOP;
END $$;
CREATE PROCEDURE start_afresh(p float8) LANGUAGE sql AS $$
    TRUNCATE batches;
    CALL use_judge(p);
$$;

-- An error-free judge gives the exact order, in few waits, and sees no pair twice.
CALL start_afresh(0);
SELECT bool_and(rank = true_rank(item)) AS exact, sum(comparisons) = 2 * judge_calls() AS counted
FROM rifflesort(opaque_ids(100), 'in_sql');
SELECT max(cardinality(a)) BETWEEN 32 AND 64 AS within_size, count(*) < judge_calls() / 10 AS few_waits
FROM batches;
SELECT count(*) = count(DISTINCT (least(a, b), greatest(a, b))) AS no_pair_twice FROM shown;
SELECT bool_and(rank = true_rank(item)) AS exact FROM rifflesort(opaque_ids(100), 'in_plpgsql');

-- The order of the rows has no effect.
CREATE FUNCTION backwards(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins boolean)
LANGUAGE sql AS 'SELECT * FROM in_sql(a, b) ORDER BY 1 DESC';
CALL start_afresh(0.1);
SELECT count(*) AS differences FROM (
    SELECT * FROM rifflesort(opaque_ids(60), 'in_sql', max_comparisons => 500)
    EXCEPT SELECT * FROM rifflesort(opaque_ids(60), 'backwards', max_comparisons => 500)) differing;

-- The setting bounds a batch, the cap counts pairs, and both orders travel together.
SET rifflesort.batch_size = 7;
CALL start_afresh(0.1);
SELECT count(*) FROM rifflesort(opaque_ids(60), 'in_sql', max_comparisons => 201, both_orders => true);
SELECT max(cardinality(a)), judge_calls() BETWEEN 180 AND 200 AS spent FROM batches;
SELECT n, a, b FROM shown EXCEPT SELECT n, b, a FROM shown;
SET rifflesort.batch_size = 1;
CALL start_afresh(0);
SELECT bool_and(rank = true_rank(item)) AS exact
FROM rifflesort(opaque_ids(10), 'in_sql', both_orders => true);
SELECT max(cardinality(a)) FROM batches;
SELECT size, sqlstate_of('SET rifflesort.batch_size = ' || size) FROM unnest('{0,100000,100001}'::int[]) size;
RESET rifflesort.batch_size;

-- The other entry points.
SELECT array_agg(true_rank(item)) AS top FROM rifflesort(opaque_ids(50), 'in_sql', top_k => 3);
SELECT (dislocation_of(rifflesort_agg(id, 'in_plpgsql'::regproc))).max FROM unnest(opaque_ids(30)) id;
SELECT method, (SELECT array_agg(item) FROM rifflesort(opaque_ids(30), 'in_sql', method => method))
             = (SELECT array_agg(item) FROM rifflesort(opaque_ids(30), 'judge', method => method)) AS as_one_by_one
FROM unnest('{paper,derandomized}'::text[]) method;
SELECT basketsort(opaque_ids(20), 20, 'in_plpgsql') = basketsort(opaque_ids(20), 20, 'judge') AS as_one_by_one;

-- Stored pairs are not asked.
CREATE TABLE known AS SELECT a, b, verdict(a, b, 0) AS a_wins
FROM unnest(opaque_ids(15)) a, unnest(opaque_ids(15)) b WHERE a < b;
CALL start_afresh(0);
SELECT bool_and(rank = true_rank(item)) AS exact FROM rifflesort(opaque_ids(30), 'in_sql', 'known');
SELECT count(*) AS asked_again FROM shown WHERE greatest(true_rank(a), true_rank(b)) <= 15;

-- Whole rows or keys; any type, under its own collation; a named result type.
CREATE TABLE things AS SELECT id, 'no. ' || true_rank(id) AS label FROM unnest(opaque_ids(5)) id;
ALTER TABLE things ADD PRIMARY KEY (id);
CREATE TYPE reply AS (subscript smallint, chance real);
CREATE FUNCTION by_label(a things[], b things[]) RETURNS SETOF reply LANGUAGE sql
AS 'SELECT i, ((a[i]).label > (b[i]).label)::integer FROM generate_subscripts(a, 1) i';
SELECT array_agg((item).label) FROM rifflesort_table(NULL::things, 'by_label');
SELECT array_agg((item).label) FROM rifflesort_table(NULL::things, 'in_sql');
CREATE FUNCTION lesser(a anyarray, b anyarray) RETURNS TABLE (pair integer, a_wins boolean)
LANGUAGE sql AS 'SELECT i, a[i] < b[i] FROM generate_subscripts(a, 1) i';
SELECT array_agg(item) FROM rifflesort('{b,A,a,C}'::text[] COLLATE "C", 'lesser');
SELECT array_agg(item) FROM rifflesort('{b,A,a,C}'::text[] COLLATE "en-x-icu", 'lesser');
SELECT rifflesort_agg((-n, 'x'::text), 'lesser'::regproc) FROM generate_series(1, 3) n;
CREATE DOMAIN positive AS integer CHECK (VALUE > 0);
SELECT array_agg(true_rank(item)) FROM rifflesort(opaque_ids(4)::positive[], 'in_sql');
SELECT (SELECT count(*) FROM rifflesort('{}'::integer[], 'in_sql')) AS of_none,
       (SELECT count(*) FROM rifflesort('{1,1,NULL}'::integer[], 'in_sql')) AS of_one;

-- The arrays count towards the memory limit.
CREATE VIEW essays AS SELECT array_agg(repeat(md5(n::text), 1000)) AS essays FROM generate_series(1, 20) n;
SET rifflesort.max_memory = '2MB';
SELECT sqlstate_of($$SELECT rifflesort(essays, 'lesser') FROM essays$$);
SET rifflesort.batch_size = 4;
SELECT sqlstate_of($$SELECT rifflesort(essays, 'lesser') FROM essays$$);
RESET rifflesort.batch_size;
RESET rifflesort.max_memory;

-- A pair with no row may come again, and counts towards the cap.
CREATE FUNCTION hasty(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins boolean)
LANGUAGE sql AS 'SELECT * FROM in_sql(a, b) WHERE pair % 4 <> 0';
CALL start_afresh(0);
SELECT (dislocation_of(array_agg(item))).mean < 0.5 AS sorted FROM rifflesort(opaque_ids(40), 'hasty');
CALL start_afresh(0);
SELECT sum(comparisons) / 2 < judge_calls() AS some_lost, judge_calls() <= 100 AS within_cap
FROM rifflesort(opaque_ids(40), 'hasty', max_comparisons => 100);

-- A judge of either kind that never answers is soon given up on.
CREATE FUNCTION mute(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins boolean)
LANGUAGE sql AS 'SELECT pair, nullif(a_wins, a_wins) FROM in_sql(a, b)';
CREATE FUNCTION mute_for_one(a integer, b integer) RETURNS boolean LANGUAGE sql
RETURN CASE WHEN judge(a, b) IS NULL THEN true END;
SET client_min_messages = warning;
\set VERBOSITY sqlstate
CALL start_afresh(0);
SELECT count(*), judge_calls() <= 80 AS few_calls FROM rifflesort(opaque_ids(200), 'mute');
\set VERBOSITY default
CALL start_afresh(0);
SELECT count(*), judge_calls() <= 80 AS few_calls FROM rifflesort(opaque_ids(200), 'mute_for_one');

-- Rows that make no sense.
CREATE FUNCTION scripted(integer[], integer[]) RETURNS TABLE (pair integer, a_wins float8)
LANGUAGE plpgsql AS $$ BEGIN RETURN QUERY EXECUTE current_setting('judge.rows'); END $$;
\set SHOW_CONTEXT never
\set attempt 'SELECT rank FROM rifflesort(ARRAY[1, 2], ''scripted'');'
SET judge.rows = 'SELECT 1, 1::float8 WHERE false'; :attempt
SET judge.rows = 'VALUES (0, 1::float8)'; :attempt
SET judge.rows = 'VALUES (1, 1::float8), (2, 1)'; :attempt
SET judge.rows = 'VALUES (1, NULL::float8), (1, 1)'; :attempt
SET judge.rows = 'VALUES (NULL::integer, 1::float8)'; :attempt
SET judge.rows = 'VALUES (1, 1.5::float8)'; :attempt
SET judge.rows = 'VALUES (1, -3::float8)'; :attempt

-- Functions that cannot be batch comparators.
CREATE FUNCTION one_column(integer[], integer[]) RETURNS SETOF boolean LANGUAGE sql AS 'SELECT true';
CREATE FUNCTION no_columns(integer[], integer[]) RETURNS SETOF record LANGUAGE sql AS 'SELECT 1, true';
CREATE FUNCTION unnamed(integer[], integer[]) RETURNS TABLE (x integer, y boolean, z text)
LANGUAGE sql AS $$SELECT 1, true, ''$$;
CREATE FUNCTION whole(integer[], integer[]) RETURNS TABLE (pair integer, a_wins integer)
LANGUAGE sql AS 'SELECT 1, 1';
CREATE FUNCTION lettered(integer[], integer[]) RETURNS TABLE (pair text, a_wins boolean)
LANGUAGE sql AS $$SELECT '1', true$$;
CREATE FUNCTION no_set(integer[], integer[]) RETURNS boolean[] LANGUAGE sql RETURN ARRAY[true];
SELECT rifflesort('{1,2}'::integer[], 'one_column');
SELECT rifflesort('{1,2}'::integer[], 'no_columns');
SELECT rifflesort('{1,2}'::integer[], 'unnamed');
SELECT rifflesort('{1,2}'::integer[], 'whole');
SELECT rifflesort('{1,2}'::integer[], 'lettered');
SELECT rifflesort('{1,2}'::integer[], 'no_set');
SELECT rifflesort('{a,b}'::text[], 'in_sql');
SELECT rifflesort_agg((n, 'x'::text), 'by_label'::regproc) FROM generate_series(1, 3) n;
CREATE ROLE regress_batch;
GRANT USAGE ON SCHEMA batch TO regress_batch;
REVOKE EXECUTE ON FUNCTION lesser FROM PUBLIC;
SET ROLE regress_batch;
SELECT sqlstate_of($$SELECT rifflesort('{1,2}'::integer[], 'lesser')$$);
RESET ROLE;

DROP SCHEMA batch CASCADE;
DROP ROLE regress_batch;
