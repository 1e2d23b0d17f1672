-- How a comparator is found by its name, and named in messages.
CREATE SCHEMA comparator_names;
SET search_path = comparator_names, public;

-- A cached plan follows the name, as a plain call would. A view keeps to its function.
CREATE FUNCTION better(a integer, b integer) RETURNS boolean LANGUAGE sql RETURN a < b;
PREPARE sorted AS
SELECT (SELECT array_agg(item) FROM rifflesort(ARRAY[1, 2, 3], 'better')) AS by_function,
       (SELECT rifflesort_agg(n, 'better(int,int)'::regprocedure::regproc) FROM generate_series(1, 3) n)
       AS by_aggregate;
CREATE FUNCTION in_plpgsql() RETURNS bigint LANGUAGE plpgsql
AS $$ BEGIN RETURN noisy_search(9, ARRAY[5], 'better'); END $$;
CREATE VIEW in_view AS SELECT array_agg(item) FROM rifflesort(ARRAY[1, 2, 3], 'better');
EXECUTE sorted;
SELECT in_plpgsql();
ALTER FUNCTION better RENAME TO formerly_better;
CREATE FUNCTION better(a integer, b integer) RETURNS boolean LANGUAGE sql RETURN a > b;
EXECUTE sorted;
SELECT in_plpgsql(), * FROM in_view;
DROP VIEW in_view;
DROP FUNCTION formerly_better;
EXECUTE sorted;

-- Naming the pair neither replaces an error nor turns a notice into one, in any client encoding.
CREATE FUNCTION fails(a text, b text) RETURNS boolean LANGUAGE plpgsql
AS $$ BEGIN RAISE 'quota exceeded'; END $$;
CREATE FUNCTION remarks(a text, b text) RETURNS boolean LANGUAGE plpgsql
AS $$ BEGIN RAISE WARNING duplicate_table; RETURN a < b; END $$;
\set SHOW_CONTEXT always
SET client_encoding = LATIN1;
SELECT rank FROM rifflesort(ARRAY[chr(26085) || 'x', chr(26412) || 'x'], 'fails');
SELECT rank FROM rifflesort(ARRAY[chr(26085) || 'x', chr(26412) || 'x'], 'remarks');
RESET client_encoding;

SET client_min_messages = warning;
DROP SCHEMA comparator_names CASCADE;
