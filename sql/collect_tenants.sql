-- rifflesort_collect goes on as the role, and with the rows, that it was called with.
CREATE SCHEMA collect_tenants;
SET search_path = collect_tenants, public;
SET client_min_messages = warning;

CREATE ROLE regress_tenant;
CREATE TABLE things AS
SELECT id, CASE WHEN id <= 4 THEN 'regress_tenant' ELSE 'someone else' END AS owner
FROM generate_series(1, 12) id;
ALTER TABLE things ADD PRIMARY KEY (id), ENABLE ROW LEVEL SECURITY;
CREATE POLICY own_rows ON things USING (owner = current_user);
CREATE TABLE answers (a integer, b integer, a_wins float8, author name DEFAULT current_user,
                      isolation text DEFAULT current_setting('transaction_isolation'));
GRANT USAGE ON SCHEMA collect_tenants TO regress_tenant;
GRANT SELECT, INSERT ON things, answers TO regress_tenant;
CREATE VIEW audit AS SELECT author, max(greatest(a, b)) AS last_item FROM answers GROUP BY author;

-- SET LOCAL lasts through the commits, and ends with the caller's transaction as ever.
DO $$ BEGIN
    SET LOCAL ROLE regress_tenant;
    CALL rifflesort_collect('things', 'int4lt', 'answers');
    ASSERT current_user = 'regress_tenant';
    COMMIT;
    ASSERT current_user = session_user;
END $$;
TABLE audit;

-- So does a session's user, and a parameter that the role itself could not have set.
CREATE FUNCTION checks_settings(a integer, b integer) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    ASSERT session_user = 'regress_tenant' AND current_setting('temp_file_limit') = '77MB';
    RETURN a < b;
END $$;
TRUNCATE answers;
DO $$ BEGIN
    SET LOCAL temp_file_limit = '77MB';
    SET LOCAL SESSION AUTHORIZATION regress_tenant;
    CALL rifflesort_collect('things', 'checks_settings', 'answers');
END $$;
TABLE audit;
SELECT session_user <> 'regress_tenant' AS user_is_back, current_setting('temp_file_limit');

-- Rows that a commit deletes are read before it.
CREATE TEMPORARY TABLE fleeting (id integer PRIMARY KEY) ON COMMIT DELETE ROWS;
TRUNCATE answers;
DO $$ BEGIN
    INSERT INTO fleeting SELECT generate_series(1, 5);
    CALL rifflesort_collect('fleeting', 'int4lt', 'answers');
END $$;
SELECT array_agg(item) FROM rifflesort_judgments('answers');

-- Answers are stored at READ COMMITTED, and the caller gets its own level back.
TRUNCATE answers;
SET default_transaction_isolation = serializable;
DO $$ BEGIN
    CALL rifflesort_collect('things', 'int4lt', 'answers');
    ASSERT current_setting('transaction_isolation') = 'serializable';
END $$;
RESET default_transaction_isolation;
SELECT DISTINCT isolation FROM answers;

-- Many groups in one judgments table: two views that follow a setting, and a loop over the groups.
CREATE TABLE candidates AS
SELECT query_id, id FROM generate_series(1, 5) query_id, generate_series(query_id, query_id + 7) id;
CREATE TABLE verdicts (query_id integer NOT NULL DEFAULT current_setting('app.query_id')::integer,
                       a integer, b integer, a_wins float8);
CREATE INDEX ON verdicts (query_id);
CREATE VIEW query_candidates AS
SELECT * FROM candidates WHERE query_id = current_setting('app.query_id')::integer;
CREATE VIEW query_verdicts AS
SELECT * FROM verdicts WHERE query_id = current_setting('app.query_id')::integer;
-- The groups share items, and odd and even queries order them in opposite ways.
CREATE FUNCTION more_relevant(a query_candidates, b query_candidates) RETURNS boolean LANGUAGE sql
RETURN nextval('judge_call_counter') > 0 AND (a.id < b.id) = (a.query_id % 2 = 1);
CREATE PROCEDURE collect_all() LANGUAGE plpgsql AS $$
DECLARE
    query integer;
BEGIN
    FOR query IN SELECT DISTINCT query_id FROM candidates LOOP
        PERFORM set_config('app.query_id', query::text, true);
        CALL rifflesort_collect('query_candidates', 'more_relevant', 'query_verdicts', key => 'id');
    END LOOP;
END $$;
CREATE FUNCTION ranking_for(query integer) RETURNS TABLE (rank bigint, id integer) LANGUAGE sql AS $$
    SELECT set_config('app.query_id', query::text, true);
    SELECT rank, (item).id
    FROM rifflesort_table(NULL::query_candidates, judgments => 'query_verdicts', key => 'id');
$$;
CALL use_judge(0);
CALL collect_all();
SELECT query_id, array_agg(id ORDER BY rank)
FROM generate_series(1, 5) query_id, ranking_for(query_id) GROUP BY query_id ORDER BY query_id;
SELECT count(*) = judge_calls() AS one_row_per_call FROM verdicts;
CALL use_judge(0);
CALL collect_all();
SELECT judge_calls();

-- A view that hides one kind of answer is found out by the first of that kind.
CREATE VIEW answered AS SELECT * FROM answers WHERE a_wins IS NOT NULL;
CREATE FUNCTION shy(a integer, b integer) RETURNS boolean LANGUAGE sql
RETURN CASE WHEN abs(a - b) > 1 THEN a < b END;
TRUNCATE answers;
\set VERBOSITY sqlstate
CALL rifflesort_collect('things', 'shy', 'answered');
SELECT count(*) AS hidden FROM answers WHERE a_wins IS NULL;

-- One that hides later rows is found out before any of them is asked again.
ALTER TABLE answers ADD n serial;
CREATE VIEW first_ten AS SELECT * FROM answers ORDER BY n LIMIT 10;
CREATE RULE store AS ON INSERT TO first_ten
DO INSTEAD INSERT INTO answers (a, b, a_wins) VALUES (NEW.a, NEW.b, NEW.a_wins);
TRUNCATE answers;
CALL rifflesort_collect('things', 'int4lt', 'first_ten');
SELECT count(*) > 10 AS went_on, count(*) = count(DISTINCT (least(a, b), greatest(a, b))) AS no_pair_twice
FROM answers;

-- Reading a row back needs no right that the user's own query would not.
CREATE SCHEMA collect_closed;
CREATE COLLATION collect_closed.any_case (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
CREATE TABLE words (word text COLLATE collect_closed.any_case PRIMARY KEY);
INSERT INTO words VALUES ('a'), ('B'), ('c');
CREATE TABLE word_answers (a text, b text, a_wins float8);
GRANT SELECT, INSERT ON words, word_answers TO regress_tenant;
SET ROLE regress_tenant;
CALL rifflesort_collect('words', 'text_lt', 'word_answers');
SELECT array_agg(item) FROM rifflesort_judgments('word_answers');
RESET ROLE;

DROP SCHEMA collect_tenants, collect_closed CASCADE;
DROP ROLE regress_tenant;
