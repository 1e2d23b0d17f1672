-- What the user is told about judgments that look wrong, and that clean ones pass in silence.
CREATE SCHEMA judgments_notices;
SET search_path = judgments_notices, public;

CREATE TABLE typed (winner text, loser varchar, weight integer DEFAULT 1);
INSERT INTO typed VALUES ('Pear', 'fig', 2), ('pear ', 'FIG', 1), ('fig', 'pear', 1), ('', 'fig', 1),
                         ('Winner', 'Loser', 1), ('Loser', 'fig', 1), ('Pear', 'plum', 5),
                         ('Pear', 'pear', 1);

-- Four judgments miss the input by their spelling alone. Every reader of a subset says so.
CREATE TABLE fruit (name text PRIMARY KEY);
INSERT INTO fruit VALUES ('pear'), ('fig');
INSERT INTO typed VALUES (E'\tpear', 'fig');
SELECT item FROM rifflesort(ARRAY['pear', 'fig'], judgments => 'typed');
\set VERBOSITY terse
SELECT count(*) FROM rifflesort_table(NULL::fruit, judgments => 'typed');
SELECT count(*) >= 0 AS ran FROM rifflesort_next_pairs(ARRAY['pear', 'fig'], 'typed');
SELECT basketsort(ARRAY['pear', 'fig'], 1, judgments => 'typed');
\set VERBOSITY default
SELECT rifflesort_agg(name, 'typed'::regclass) FROM fruit, generate_series(1, 2) twice GROUP BY twice;

-- Where the relation supplies the items, they are looked at themselves.
SELECT count(*) FROM rifflesort_judgments('typed');
\set VERBOSITY terse
SELECT items FROM rifflesort_summary('typed');

-- Clean data: a subset, items called a and b, and spellings that the input itself keeps apart.
CREATE TABLE clean AS
SELECT * FROM (VALUES ('a', 'b', 1), ('b', 'winner', 0.5), ('winner', 'a b', 1)) v (a, b, a_wins);
SELECT count(*) FROM rifflesort_judgments('clean');
SELECT count(*) FROM rifflesort(ARRAY['a', 'b'], judgments => 'clean');
CREATE TABLE cased AS SELECT 'Polish' AS winner, 'polish' AS loser UNION ALL SELECT 'polish', 'wax';
SELECT ARRAY(SELECT item FROM rifflesort('{wax,polish,Polish}'::text[], judgments => 'cased')),
       (SELECT rifflesort_agg(x, 'cased'::regclass) FROM unnest('{wax,polish,Polish}'::text[]) x);

-- Ties alone, and judgments about other items, matter only where no judge is left to ask.
CREATE TABLE level (a integer, b integer, a_wins float8);
INSERT INTO level VALUES (1, 2, 0.5), (2, 3, 0.5), (1, 3, NULL);
SELECT count(*) FROM rifflesort_judgments('level');
SELECT count(*) FROM rifflesort(ARRAY[1, 2], judgments => 'level');
SELECT cardinality(rifflesort_agg(x, 'level'::regclass)) FROM generate_series(1, 3) x;
SELECT count(*) FROM rifflesort(ARRAY[8], judgments => 'level');
SELECT count(*) FROM rifflesort(ARRAY[1, 2, 4], 'int4lt', 'level');
SELECT count(*) FROM rifflesort(ARRAY[8, 9], 'int4lt', 'level');
SELECT count(*) FROM rifflesort_next_pairs(ARRAY[8, 9], 'level');
CREATE TABLE new_group (id integer PRIMARY KEY);
INSERT INTO new_group VALUES (8), (9);
SET client_min_messages = warning;
CALL rifflesort_collect('new_group', 'int4lt', 'level');

DROP SCHEMA judgments_notices CASCADE;
