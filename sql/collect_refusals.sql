-- What rifflesort_collect refuses. None of it costs a call.
CREATE SCHEMA collect_refusals;
SET search_path = collect_refusals, public;
SET client_min_messages = warning;
\set SHOW_CONTEXT never

CREATE TABLE things AS SELECT unnest(opaque_ids(20)) AS id;
ALTER TABLE things ADD PRIMARY KEY (id);
CREATE TABLE answers (a integer, b integer, a_wins float8);
CALL use_judge(0);

-- Arguments.
CALL rifflesort_collect(NULL, 'judge', 'answers');
CALL rifflesort_collect('things', NULL, 'answers');
CALL rifflesort_collect('things', 'judge', NULL);
CALL rifflesort_collect('things', 'judge', 'answers', max_duration => '-1 minute');
\set VERBOSITY sqlstate
CALL rifflesort_collect('things', 'judge', 'answers', max_comparisons => -1);
CALL rifflesort_collect('things', 'judge', 'answers', top_k => 0);
CALL rifflesort_collect('things', 'judge', 'answers', key => 'missing');
CALL rifflesort_collect('answers', 'judge', 'answers');
CALL rifflesort_collect('things_pkey', 'judge', 'answers');
CALL rifflesort_collect(0, 'judge', 'answers');
CALL rifflesort_collect('things', 'judge', 0);
SET rifflesort.max_memory = '64kB';
CREATE VIEW many AS SELECT generate_series(1, 10000) AS id;
CALL rifflesort_collect('many', 'judge', 'answers', key => 'id');
RESET rifflesort.max_memory;
\set VERBOSITY default

-- The wrong shape. The hint gives the right one.
CREATE TABLE votes (winner integer, loser integer);
CALL rifflesort_collect('things', 'judge', 'votes');
CREATE TABLE battles (model_a integer, model_b integer, winner text);
CALL rifflesort_collect('things', 'judge', 'battles');
CREATE TABLE yes_or_no (a integer, b integer, a_wins boolean);
CALL rifflesort_collect('things', 'judge', 'yes_or_no');
CREATE TABLE rounded (a integer, b integer, a_wins numeric(1));
CALL rifflesort_collect('things', 'judge', 'rounded');
CREATE TABLE of_text (a text, b text, a_wins float8);
CALL rifflesort_collect('things', 'judge', 'of_text');
CREATE MATERIALIZED VIEW frozen AS TABLE answers;
CALL rifflesort_collect('things', 'judge', 'frozen');
CREATE VIEW summed AS SELECT a, b, avg(a_wins) AS a_wins FROM answers GROUP BY a, b;
CALL rifflesort_collect('things', 'judge', 'summed');

-- Columns that would change a key.
CREATE TABLE prices (price numeric PRIMARY KEY);
INSERT INTO prices VALUES (1), (2), (3.25);
CREATE FUNCTION cheaper(a numeric, b numeric) RETURNS boolean LANGUAGE sql RETURN judge(1, 2);
CALL rifflesort_collect('prices', 'cheaper', 'answers');

-- A table that hides what is put in.
CREATE VIEW hidden AS SELECT * FROM answers WHERE a < 0;
CALL rifflesort_collect('things', 'judge', 'hidden');
CREATE TABLE weightless (LIKE answers, weight integer DEFAULT 0);
CALL rifflesort_collect('things', 'judge', 'weightless');

-- Tables that would refuse a row, each with the server's own error.
\set VERBOSITY sqlstate
CREATE TABLE narrow (a integer, b smallint, a_wins float8);
CALL rifflesort_collect('things', 'judge', 'narrow');
CREATE TABLE demanding (LIKE answers, author text NOT NULL);
CALL rifflesort_collect('things', 'judge', 'demanding');
CREATE TABLE no_partitions (LIKE answers) PARTITION BY HASH (a);
CALL rifflesort_collect('things', 'judge', 'no_partitions');
CREATE TABLE ascending (LIKE answers, CHECK (a < b));
CALL rifflesort_collect('things', 'judge', 'ascending');
CREATE TABLE descending (LIKE answers, CHECK (a > b));
CALL rifflesort_collect('things', 'judge', 'descending');
CREATE VIEW over_ascending AS TABLE ascending;
CALL rifflesort_collect('things', 'judge', 'over_ascending');
CREATE VIEW over_descending AS TABLE descending;
CALL rifflesort_collect('things', 'judge', 'over_descending');
CREATE TABLE nobody (id integer PRIMARY KEY);
CREATE TABLE refuses_late (a integer REFERENCES nobody INITIALLY DEFERRED, b integer, a_wins float8);
CALL rifflesort_collect('things', 'judge', 'refuses_late');
CREATE TABLE one_per_pair (LIKE answers);
CREATE UNIQUE INDEX ON one_per_pair (least(a, b), greatest(a, b));
CALL rifflesort_collect('things', 'judge', 'one_per_pair', both_orders => true);
SELECT sqlstate_of($$CALL rifflesort_collect('things', 'judge', 'demanding')$$);
SET default_transaction_read_only = on;
CALL rifflesort_collect('things', 'judge', 'answers');
RESET default_transaction_read_only;

-- Functions that cannot be comparators.
CREATE FUNCTION of_one(integer) RETURNS boolean LANGUAGE sql RETURN true;
CREATE FUNCTION of_dates(date, date) RETURNS boolean LANGUAGE sql RETURN true;
CREATE FUNCTION in_words(integer, integer) RETURNS text LANGUAGE sql RETURN 'a';
CREATE FUNCTION a_set(integer, integer) RETURNS SETOF boolean LANGUAGE sql AS 'SELECT true';
CALL rifflesort_collect('things', 'of_one', 'answers');
CALL rifflesort_collect('things', 'of_dates', 'answers');
CALL rifflesort_collect('things', 'in_words', 'answers');
CALL rifflesort_collect('things', 'a_set', 'answers');
CALL rifflesort_collect('things', 'int8_avg_combine', 'answers');
CALL rifflesort_collect('things', 0, 'answers');
CALL rifflesort_collect('things', 1, 'answers');

-- Rights. Each attempt lacks one.
CREATE ROLE regress_collector;
GRANT USAGE ON SCHEMA collect_refusals TO regress_collector;
CREATE FUNCTION guarded(a integer, b integer) RETURNS boolean LANGUAGE sql RETURN judge(a, b);
REVOKE EXECUTE ON FUNCTION guarded FROM PUBLIC;
\set attempt 'SET ROLE regress_collector; CALL rifflesort_collect(''things'', ''guarded'', ''answers''); RESET ROLE;'
GRANT SELECT ON things, answers TO regress_collector;
GRANT EXECUTE ON FUNCTION guarded TO regress_collector;
GRANT INSERT (a, b) ON answers TO regress_collector;
:attempt
GRANT INSERT (a_wins) ON answers TO regress_collector;
REVOKE EXECUTE ON FUNCTION guarded FROM regress_collector;
:attempt
GRANT EXECUTE ON FUNCTION guarded TO regress_collector;
REVOKE SELECT ON things FROM regress_collector;
:attempt
GRANT SELECT (id) ON things TO regress_collector;
REVOKE SELECT ON answers FROM regress_collector;
:attempt
GRANT SELECT (a, b, a_wins) ON answers TO regress_collector;
ALTER TABLE answers ENABLE ROW LEVEL SECURITY;
:attempt
CREATE POLICY may_insert ON answers FOR INSERT WITH CHECK (true);
:attempt

SELECT judge_calls(), (SELECT count(*) FROM answers) AS stored;

-- With every right it works, on the rows that row security shows.
CREATE POLICY may_read ON answers FOR SELECT USING (true);
ALTER TABLE things ENABLE ROW LEVEL SECURITY;
CREATE POLICY first_five ON things USING (true_rank(id) <= 5);
:attempt
SELECT count(*) = judge_calls() AS one_row_per_call, max(greatest(true_rank(a), true_rank(b)))
FROM answers;

-- A table that forgets its rows at commit is found out by the first answer.
CREATE TEMPORARY TABLE forgetful (LIKE answers) ON COMMIT DELETE ROWS;
CALL use_judge(0);
CALL rifflesort_collect('things', 'judge', 'forgetful');
SELECT judge_calls();

DROP SCHEMA collect_refusals CASCADE;
DROP ROLE regress_collector;
