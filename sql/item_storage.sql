-- Items that we hold keep their layout, their exact value and their share of the memory limit.
CREATE SCHEMA item_storage;
SET search_path = item_storage, public;

-- A view of judgments cannot change the row type of items that have been read.
CREATE TABLE things (id integer PRIMARY KEY, size integer);
INSERT INTO things SELECT id, 2147483644 FROM generate_series(1, 3) id;
CREATE FUNCTION migrate() RETURNS integer LANGUAGE plpgsql AS $$
BEGIN
    ALTER TABLE things ALTER size TYPE text;
    RETURN 1;
END $$;
CREATE VIEW by_key AS SELECT migrate() AS winner, 2 AS loser;
CREATE VIEW by_row AS SELECT '(1,1)'::things AS winner, '(2,2)'::things AS loser WHERE migrate() = 1;
SELECT sqlstate_of(statement), statement FROM unnest(ARRAY[
    $$SELECT rifflesort_table(NULL::things, 'record_lt', judgments => 'by_key')$$,
    $$SELECT rifflesort('{"(1,1)","(2,2)"}'::things[], 'record_lt', 'by_row')$$,
    $$SELECT rifflesort_agg(t, 'by_row'::regclass) FROM unnest('{1,2}'::int[]) i, CAST(ROW(i, i) AS things) t$$,
    $$SELECT rifflesort_judgments('by_row')$$,
    $$SELECT noisy_search('(1,1)'::things, '{"(2,2)"}', 'record_lt', 'by_row')$$]) statement;

-- 16777217 is not a real, and must not be rounded to one.
CREATE TABLE big_ids (winner bigint, loser integer);
INSERT INTO big_ids VALUES (16777217, 1), (2, 16777217), (1, 2);
SELECT item::bigint, comparisons
FROM rifflesort('{1, 2, 16777216}'::real[], 'float4lt', 'big_ids', max_comparisons => 0) ORDER BY 1;
SELECT noisy_search(16777216::real, '{1, 2}', judgments => 'big_ids');

-- The aggregate's items count as memory of the job, and it stops gathering far too many.
SET rifflesort.max_memory = '1MB';
CREATE SEQUENCE gathered;
SELECT rows, sqlstate_of(format(
    $$SELECT setval('gathered', 1);
      SELECT rifflesort_agg(repeat(nextval('gathered')::text, 100000 * %s), 'text_lt'::regproc)
      FROM generate_series(1, %s)$$, least(rows, 5), rows)), currval('gathered') < 200 AS early
FROM unnest('{2, 6, 1000}'::integer[]) rows;
RESET rifflesort.max_memory;

SET client_min_messages = warning;
DROP SCHEMA item_storage CASCADE;
