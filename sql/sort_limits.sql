-- rifflesort.max_memory and timeouts.
CREATE SCHEMA sort_limits;
SET search_path = sort_limits, public;
LOAD 'rifflesort';
SELECT name, boot_val, unit FROM pg_settings WHERE name LIKE 'rifflesort.%' ORDER BY name;
SET client_min_messages = error;

CREATE TABLE things AS SELECT unnest(opaque_ids(2000)) AS id;
CREATE TABLE votes AS
SELECT a, b, verdict(a, b, 0.1) AS a_wins
FROM generate_series(1, 40000) n, id_of(n % 2000 + 1) a, id_of(abs(hashint4(n)) % 2000 + 1) b;

-- The default admits the largest sorts that 0.1.0 admitted: these get as far as their first call.
CREATE FUNCTION stop_sure(integer, integer) RETURNS boolean LANGUAGE plpgsql
AS 'BEGIN RAISE division_by_zero; END';
CREATE FUNCTION stop_graded(integer, integer) RETURNS float8 LANGUAGE plpgsql
AS 'BEGIN RAISE division_by_zero; END';
SELECT sqlstate_of($$SELECT rifflesort(opaque_ids(210000), 'stop_sure')$$) AS sure,
       sqlstate_of($$SELECT rifflesort(opaque_ids(195000), 'stop_graded')$$) AS graded;

-- Every function refuses a job that is too large, before the first call.
CALL use_judge(0.1);
SET rifflesort.max_memory = '100kB';
SELECT call, sqlstate_of('SELECT ' || call) FROM unnest(ARRAY[
    $$rifflesort(opaque_ids(2000), 'judge')$$,
    $$rifflesort(opaque_ids(2000), 'judge', method => 'paper')$$,
    $$rifflesort_table(NULL::things, 'judge', key => 'id')$$,
    $$rifflesort_judgments('votes')$$,
    $$rifflesort_agg(id, 'judge'::regproc) FROM things$$,
    $$rifflesort_agg(1, 'votes'::regclass)$$,
    $$rifflesort_next_pairs(opaque_ids(2000), 'votes')$$,
    $$rifflesort_summary('votes')$$,
    $$basketsort(opaque_ids(2000), 100, 'judge')$$]) call;
SELECT judge_calls();

-- The amount in the error is enough, for a table too, and a lower cap needs less.
CREATE FUNCTION amount_for(call text) RETURNS text LANGUAGE plpgsql
SET rifflesort.max_memory = '100kB' AS $$
BEGIN
    EXECUTE 'SELECT ' || call;
EXCEPTION WHEN configuration_limit_exceeded THEN
    RETURN substring(SQLERRM FROM
        '^this job could need (\d+[kM]B) of memory, but rifflesort.max_memory is 100kB$');
END $$;
SELECT call, amount IS NOT NULL AS refused,
       set_config('rifflesort.max_memory', amount, false) <> '' AS raised,
       sqlstate_of('SELECT ' || call)
FROM unnest(ARRAY[$$rifflesort(opaque_ids(2000), 'int4lt')$$,
                  $$rifflesort_table(NULL::things, 'int4lt', key => 'id')$$,
                  $$rifflesort_judgments('votes')$$]) call, amount_for(call) amount;
SELECT pg_size_bytes(amount_for($$rifflesort(opaque_ids(2000), 'judge', NULL, 2000)$$))
     < pg_size_bytes(amount_for($$rifflesort(opaque_ids(2000), 'judge')$$)) AS follows_the_cap;

-- Input that has no end is not read to its end.
CREATE VIEW boundless AS SELECT repeat('x', 10000) || generate_series(1, 2000000000) AS id;
SELECT sqlstate_of($$ SELECT rifflesort_table(NULL::boundless, 'text_lt', key => 'id') $$);

-- Nor are a few huge rows, or the elements of a huge array.
CREATE SEQUENCE rows_read;
CREATE VIEW huge AS
SELECT repeat('0123456789', 2000000) || nextval('rows_read') AS id FROM generate_series(1, 20);
SELECT sqlstate_of($$ SELECT rifflesort_table(NULL::huge, 'text_lt', key => 'id') $$),
       currval('rows_read') < 10 AS stopped_early;
SELECT sqlstate_of($$ SELECT rifflesort(array_fill(true, ARRAY[10000000]), 'boollt') $$),
       amount_for($$rifflesort(array_fill(true, ARRAY[10000000]), 'boollt')$$) IS NULL AS unread;

-- No job asks more than every pair, however high its cap.
SET rifflesort.max_memory = '1MB';
SELECT count(*) FROM rifflesort(opaque_ids(20), 'judge', max_comparisons => 9223372036854775807);

-- Memory follows pairs, not rows.
CREATE VIEW repeats AS
SELECT n % 10 AS winner, n % 10 + 1 AS loser FROM generate_series(1, 300000) n;
SELECT count(*), sum(comparisons) FROM rifflesort_judgments('repeats');
RESET rifflesort.max_memory;

-- A timeout ends a call that would take very long: while asking, reading, and fitting.
CREATE VIEW endless AS SELECT generate_series(1, 2000000000) % 2 AS winner, 2 AS loser;
CREATE TABLE large AS
SELECT n % 30000 AS winner, abs(hashint4(n)) % 30000 AS loser FROM generate_series(1, 200000) n;
CREATE VIEW many AS SELECT ARRAY(SELECT generate_series(1, 100000)) AS items;
\set VERBOSITY sqlstate
SET statement_timeout = '200ms';
SELECT count(*) FROM many, rifflesort(items, 'int4lt', error_rate => 0.3);
SELECT count(*)
FROM many, rifflesort(items, 'int4lt', method => 'paper', max_comparisons => 10000000);
SELECT count(*) FROM rifflesort_judgments('endless');
SELECT count(*) FROM generate_series(1, 1000) seed, rifflesort_judgments('large', seed => seed);
RESET statement_timeout;
\set VERBOSITY default

SET client_min_messages = warning;
DROP SCHEMA sort_limits CASCADE;
