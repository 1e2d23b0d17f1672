-- Comparators that are wrong, or up to no good. Each gives a result or a clear error.
CREATE SCHEMA sort_hostile;
SET search_path = sort_hostile, public;
CREATE FUNCTION one_argument(int) RETURNS boolean LANGUAGE sql RETURN true;
CREATE FUNCTION three_arguments(int, int, int) RETURNS boolean LANGUAGE sql RETURN true;
CREATE FUNCTION gives_text(int, int) RETURNS text LANGUAGE sql RETURN 'a';
CREATE FUNCTION gives_set(int, int) RETURNS SETOF boolean LANGUAGE sql AS 'SELECT true';
CREATE FUNCTION gives_void(int, int) RETURNS void LANGUAGE sql AS '';
CREATE FUNCTION gives_row(int, int, OUT x boolean, OUT y boolean) LANGUAGE sql
AS 'SELECT true, true';
CREATE FUNCTION takes_any_number(VARIADIC int[]) RETURNS boolean LANGUAGE sql RETURN true;
CREATE FUNCTION takes_arrays(anyarray, anyarray) RETURNS boolean LANGUAGE sql AS 'SELECT true';
CREATE FUNCTION takes_mixture(anyelement, anyarray) RETURNS boolean LANGUAGE sql AS 'SELECT true';
CREATE PROCEDURE a_procedure(int, int) LANGUAGE sql AS '';

SELECT rifflesort(ARRAY[1, 2], 'one_argument');
SELECT rifflesort(ARRAY[1, 2], 'gives_text');
SELECT rifflesort(ARRAY[1, 2], 'int2lt');
SELECT rifflesort(ARRAY[1, 2], 4294967295::oid::regproc);
SELECT comparator, sqlstate_of(format('SELECT rifflesort(ARRAY[1, 2], %L)', comparator)) AS array,
       sqlstate_of(format('SELECT rifflesort_agg(1, %L::regproc)', comparator)) AS aggregate,
       sqlstate_of(format('SELECT basketsort(ARRAY[1, 2], 1, %L)', comparator)) AS basketsort
FROM unnest('{three_arguments, gives_set, gives_void, gives_row, takes_any_number, takes_arrays,
              takes_mixture, a_procedure, regr_count, nth_value, int4_avg_combine, int8_avg_combine,
              int8_avg_accum, text_lt, record_lt, enum_lt, array_lt, 1, -}'::text[]) comparator;
CREATE TYPE pair AS (x int, y int);
CREATE FUNCTION takes_pairs(pair, pair) RETURNS boolean LANGUAGE sql RETURN true;
SELECT rifflesort(ARRAY[ROW('a'), ROW('b')], 'takes_pairs');

SET client_min_messages = error;

-- Random answers and none at all end within the default cap.
CREATE FUNCTION at_random(a int, b int) RETURNS float8 LANGUAGE plpgsql
AS 'BEGIN PERFORM judge(a, b); RETURN random(); END';
CREATE FUNCTION silent(a int, b int) RETURNS boolean LANGUAGE plpgsql
AS 'BEGIN PERFORM judge(a, b); RETURN NULL; END';
CALL use_judge(0);
SELECT count(DISTINCT item) FROM rifflesort(opaque_ids(128), 'at_random');
SELECT judge_calls() <= 4480 AS within_cap;
CALL use_judge(0);
SELECT count(DISTINCT item), max(comparisons) FROM rifflesort(opaque_ids(128), 'silent');
SELECT judge_calls() <= 4480 AS within_cap;

-- One that calls the extension, one that catches its errors, and one that never stops calling it.
CREATE FUNCTION nested(a int, b int) RETURNS boolean LANGUAGE sql
RETURN (SELECT item = a FROM rifflesort(ARRAY[a, b], 'int4lt', top_k => 1));
CREATE FUNCTION recovering(a int, b int) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    PERFORM rifflesort(ARRAY[0, 2], 'int4div', both_orders => true);
EXCEPTION WHEN division_by_zero THEN
    RETURN a < b;
END $$;
SELECT comparator, ARRAY(SELECT item FROM rifflesort(ARRAY[3, 1, 4, 2], comparator))
FROM unnest('{nested, recovering}'::regproc[]) comparator;
CREATE FUNCTION bottomless(a pair, b pair) RETURNS boolean LANGUAGE plpgsql
AS $$ BEGIN RETURN count(*) > 0 FROM rifflesort(ARRAY[a, b], 'bottomless'); END $$;
SELECT sqlstate_of($$ SELECT rifflesort(ARRAY[(1, 1), (2, 2)]::pair[], 'bottomless') $$);

-- One that changes its arguments changes only its own copies.
CREATE DOMAIN numbers AS int[];
CREATE FUNCTION scribbling(a numbers, b numbers) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    answer boolean := a[1] < b[1];
BEGIN
    a[1] := 0;
    b := b || 0;
    RETURN answer;
END $$;
SELECT item FROM rifflesort(ARRAY['{2}'::numbers, '{3}'::numbers, '{1}'::numbers], 'scribbling');

-- One that meddles with the tables in use. All input was read before its first call, and the row
-- type of the items cannot change under it.
CREATE TABLE things (id int PRIMARY KEY, body text);
ALTER TABLE things ALTER body SET STORAGE EXTERNAL;
CREATE TABLE votes (winner int, loser int);
CREATE FUNCTION meddling(a anyelement, b anyelement) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE current_setting('judge.mischief');
    RETURN a < b;
END $$;
CREATE FUNCTION after_mischief(mischief text, query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
    bodies text[];
    rows things[];
BEGIN
    INSERT INTO things SELECT id, repeat(id::text, 9999) FROM generate_series(1, 4) id;
    INSERT INTO votes VALUES (1, 2);
    SELECT array_agg(body), array_agg(things) INTO bodies, rows FROM things;
    PERFORM set_config('judge.mischief', mischief, true);
    EXECUTE query INTO result USING bodies, rows;
    RAISE 'undo';
EXCEPTION WHEN OTHERS THEN
    RETURN coalesce(result, SQLSTATE);
END $$;
SELECT mischief,
       after_mischief(mischief, $$ SELECT string_agg(right((item).body, 1), '')
           FROM rifflesort_table(NULL::things, 'meddling', 'votes') $$) AS "table",
       after_mischief(mischief, $$ SELECT string_agg(right((item).body, 1), '')
           FROM rifflesort($2, 'meddling') $$) AS rows,
       after_mischief(mischief, $$ SELECT string_agg(right(item, 1), '')
           FROM rifflesort($1, 'meddling') $$) AS "values"
FROM unnest(ARRAY['TRUNCATE votes', 'DROP TABLE IF EXISTS votes',
                  'ALTER TABLE votes ALTER winner TYPE text', 'DELETE FROM things',
                  'TRUNCATE things', 'ALTER TABLE things ALTER id TYPE text',
                  'DROP TABLE IF EXISTS things CASCADE', 'COMMIT']) mischief;

-- Nor can a row type that the items contain.
CREATE TYPE nest AS (pairs pair[]);
SELECT after_mischief('ALTER TYPE pair ALTER ATTRIBUTE x TYPE text', $$
    SELECT count(*)
    FROM rifflesort(ARRAY[ROW('{"(1,1)"}'), ROW('{"(2,2)"}')]::nest[], 'meddling') $$);

SELECT item, after_mischief('ALTER TYPE pair ALTER ATTRIBUTE x TYPE text', format($$
    SELECT cardinality(rifflesort_agg(%s, 'meddling'::regproc))
    FROM unnest('{"(1,1)", "(2,2)"}'::pair[]) p $$, item))
FROM unnest(ARRAY['ROW(p)', 'ROW(1, ROW(p))', 'ROW(ARRAY[ROW(p), NULL])']) item;

-- Nor one in the context, even deep inside anonymous rows.
CREATE FUNCTION meddling_with(a integer, b integer, context anyelement) RETURNS boolean LANGUAGE sql
AS 'SELECT meddling(a, b); SELECT context::text IS NOT NULL';
SELECT context, after_mischief('ALTER TYPE pair ALTER ATTRIBUTE x TYPE text', format($$
    SELECT count(*) FROM (SELECT '(2147483632,1)'::pair) given (p),
        rifflesort_rerank(ARRAY[1, 2], 'meddling_with', %s) $$, context))
FROM unnest(ARRAY['p', 'ROW(p)', 'ARRAY[ROW(p)]']) context;

-- A batch comparator's rows are not read if their type has changed, whichever column did.
CREATE TYPE noted AS (note integer, pair integer, a_wins float8);
CREATE FUNCTION noting(a integer[], b integer[]) RETURNS SETOF noted LANGUAGE plpgsql AS $$
BEGIN
    RETURN QUERY SELECT 2147483632, i, 1::float8 FROM generate_subscripts(a, 1) i;
    PERFORM meddling(1, 2);
END $$;
SELECT after_mischief('ALTER TYPE noted ALTER ATTRIBUTE note TYPE text', $$
    SELECT count(*) FROM rifflesort(ARRAY[1, 2, 3], 'noting') $$);

-- One that drops itself.
SELECT after_mischief('DROP FUNCTION meddling', $$
    SELECT count(*) FROM rifflesort(ARRAY[1, 2, 3], 'meddling') $$);

-- A source that alters the judgments, after their columns were looked up and before they are read.
CREATE TABLE names AS SELECT 'ant' AS winner, 'bee' AS loser;
CREATE VIEW meddlesome AS SELECT 'ant' AS id WHERE meddling(1, 2);
SELECT after_mischief('ALTER TABLE names DROP loser, ADD loser int DEFAULT 1', $$
    SELECT count(*) FROM rifflesort_table(NULL::meddlesome, NULL, 'names', 'id') $$);

-- Memory does not grow with the calls. Each leaves 10 kB behind, 40 MB in all.
CREATE FUNCTION backend_bytes() RETURNS numeric LANGUAGE sql
RETURN (SELECT sum(total_bytes) FROM pg_backend_memory_contexts);
CREATE TABLE samples (bytes numeric);
CREATE FUNCTION sample() RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    IF nextval('judge_call_counter') % 500 = 0 THEN
        INSERT INTO samples VALUES (backend_bytes());
    END IF;
    RETURN true;
END $$;
CREATE FUNCTION inlined(a numeric, b numeric) RETURNS numeric LANGUAGE sql
RETURN (sample() AND repeat(a::text, 1000) <> '' AND verdict(a::int, b::int, 0.1))::int;
CREATE FUNCTION queried(a numeric, b numeric) RETURNS numeric LANGUAGE sql
AS 'SELECT inlined(a, b) FROM generate_series(1, 1)';
CREATE FUNCTION procedural(a numeric, b numeric) RETURNS numeric LANGUAGE plpgsql
AS 'BEGIN RETURN inlined(a, b); END';
CREATE FUNCTION growth(comparator regproc, OUT sampled boolean, OUT steady boolean)
LANGUAGE plpgsql AS $$
BEGIN
    TRUNCATE samples;
    PERFORM rifflesort(opaque_ids(300), comparator);
    SELECT count(*) >= 6, max(bytes) - min(bytes) < 2e6 INTO sampled, steady FROM samples;
END $$;
SELECT * FROM unnest('{inlined, queried, procedural}'::regproc[]) comparator, growth(comparator);

SET client_min_messages = warning;
DROP SCHEMA sort_hostile CASCADE;
