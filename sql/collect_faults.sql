-- What a collect keeps when a batch goes wrong, and what it makes of views and of earlier votes.
CREATE SCHEMA collect_faults;
SET search_path = collect_faults, public;
SET client_min_messages = warning;
\set SHOW_CONTEXT never
CREATE TABLE things AS SELECT generate_series(1, 100) AS id;
ALTER TABLE things ADD PRIMARY KEY (id);
CREATE TABLE answers (a integer, b integer, a_wins float8);

-- The third row of a batch of ten is replaced. The nine others are stored.
SET rifflesort.batch_size = 10;
CREATE TABLE third (pair integer, a_wins float8);
CREATE FUNCTION spoilt(a integer[], b integer[]) RETURNS SETOF third LANGUAGE sql AS $$
    SELECT CASE i WHEN 3 THEN pair ELSE i END, CASE i WHEN 3 THEN a_wins ELSE (a[i] < b[i])::int END
    FROM generate_subscripts(a, 1) i, third ORDER BY i
$$;
INSERT INTO third VALUES (3, 'NaN');
CALL rifflesort_collect('things', 'spoilt', 'answers');
UPDATE third SET pair = NULL, a_wins = 1;
CALL rifflesort_collect('things', 'spoilt', 'answers');
UPDATE third SET pair = 2;
CALL rifflesort_collect('things', 'spoilt', 'answers');
UPDATE third SET pair = 0;
CALL rifflesort_collect('things', 'spoilt', 'answers');
UPDATE third SET pair = 11;
CALL rifflesort_collect('things', 'spoilt', 'answers');
SELECT count(*), bool_and(a_wins = (a < b)::int) AS right FROM answers;
RESET rifflesort.batch_size;

-- With both_orders, earlier votes stand for both kinds of comparator, and a cut pair is completed.
DELETE FROM things WHERE id > 12;
TRUNCATE answers;
INSERT INTO answers SELECT id, id + 1, 1 FROM things WHERE id < 12;
CREATE FUNCTION smaller(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins boolean)
LANGUAGE sql AS 'SELECT i, a[i] < b[i] FROM generate_subscripts(a, 1) i';
CALL rifflesort_collect('things', 'int4lt', 'answers', both_orders => true);
CALL rifflesort_collect('things', 'smaller', 'answers', both_orders => true);
SELECT count(*) FROM answers;
INSERT INTO answers VALUES (1, 3, 1), (3, 1, 0), (4, 6, 1);
CALL rifflesort_collect('things', 'int4lt', 'answers', both_orders => true);
SELECT count(*), count(*) FILTER (WHERE (a, b) = (6, 4)) AS completed FROM answers;

-- A weight is left to its default, or to whatever computes it, through any depth of views.
CREATE TABLE weighed (LIKE answers, weight float8 DEFAULT 0.5, twice float8 GENERATED ALWAYS AS (2 * weight) STORED,
                      bare float8);
CREATE VIEW shallow AS TABLE weighed;
CREATE VIEW deep AS SELECT a, b, a_wins, weight FROM shallow;
CREATE VIEW generated AS SELECT a, b, a_wins, twice AS weight FROM shallow;
CREATE VIEW computed AS SELECT a, b, a_wins, 3 * weight AS weight FROM weighed;
CREATE VIEW renamed AS SELECT a, b, a_wins, bare AS weight FROM weighed;
CALL rifflesort_collect('things', 'int4lt', 'deep', max_comparisons => 2);
CALL rifflesort_collect('things', 'int4lt', 'generated', max_comparisons => 2);
CALL rifflesort_collect('things', 'int4lt', 'computed', max_comparisons => 2);
SELECT weight, twice, bare, count(*) FROM weighed GROUP BY 1, 2, 3;
TRUNCATE weighed;
CALL rifflesort_collect('things', 'int4lt', 'renamed', max_comparisons => 2);
SELECT DISTINCT bare FROM weighed;

-- The tables under a view stay locked between commits, so TRUNCATE waits. Only a session lock
-- survives in a backend whose transaction has no lock of that mode on them.
CREATE FUNCTION watching(a integer, b integer) RETURNS boolean LANGUAGE sql
RETURN CASE WHEN EXISTS (SELECT FROM pg_locks WHERE relation = 'weighed'::regclass
                         AND mode = 'AccessShareLock' AND pid = pg_backend_pid()) THEN a < b END;
TRUNCATE weighed;
CALL rifflesort_collect('things', 'watching', 'deep');
SELECT count(*) > 10 AND count(*) = count(a_wins) AS always_locked FROM weighed;

-- A context that is NULL is named as the fault, and one of type name leaves the collation alone.
CREATE FUNCTION nearer(a integer, b integer, aim integer) RETURNS boolean RETURN abs(a - aim) < abs(b - aim);
SELECT * FROM rifflesort_rerank(ARRAY[1, 2], 'nearer', NULL::integer);
CREATE FUNCTION collated(a text, b text, who text) RETURNS boolean LANGUAGE plpgsql
AS $$ BEGIN ASSERT pg_collation_for(a) = '"POSIX"', pg_collation_for(a); RETURN a < b; END $$;
SELECT item FROM rifflesort_rerank(ARRAY['b', 'a'] COLLATE "POSIX", 'collated', current_user);
