-- rifflesort_collect: what it asks and what it stores.
CREATE SCHEMA collect;
SET search_path = collect, public;
SET client_min_messages = warning;

CREATE TABLE things AS SELECT unnest(opaque_ids(100)) AS id;
ALTER TABLE things ADD PRIMARY KEY (id);
CREATE TABLE answers (a integer, b integer, a_wins float8);
CREATE VIEW audit AS
SELECT count(*) = judge_calls() AS one_row_per_call,
       count(*) = count(DISTINCT (least(a, b), greatest(a, b))) AS no_pair_twice
FROM answers;
CREATE PROCEDURE start_afresh(p float8) LANGUAGE sql AS $$
    TRUNCATE answers;
    CALL use_judge(p);
$$;

-- An error-free judge leaves the exact order in the table, and a second call has nothing to ask.
CALL start_afresh(0);
CALL rifflesort_collect('things', 'judge', 'answers');
TABLE audit;
SELECT bool_and(rank = true_rank((item).id)) AS exact
FROM rifflesort_table(NULL::things, judgments => 'answers');
CALL use_judge(0);
CALL rifflesort_collect('things', 'judge', 'answers');
SELECT judge_calls();

-- Each row is the judge's answer, with a the item shown first. It asks all that rifflesort() would.
CREATE TABLE shown (a integer, b integer);
CREATE FUNCTION recorded(a integer, b integer) RETURNS boolean LANGUAGE sql AS $$
    INSERT INTO shown VALUES (a, b);
    SELECT judge(a, b);
$$;
CALL start_afresh(0.1);
CALL rifflesort_collect('things', 'recorded', 'answers', seed => 5);
TABLE audit;
SELECT bool_and(a_wins = verdict(a, b, 0.1)::integer) AS as_answered FROM answers;
SELECT count(*) AS strays FROM answers FULL JOIN shown USING (a, b) WHERE a_wins IS NULL OR shown IS NULL;
TRUNCATE shown;
SELECT count(*) FROM rifflesort(opaque_ids(100), 'recorded', seed => 5);
SELECT count(*) AS unasked FROM shown LEFT JOIN answers USING (a, b) WHERE a_wins IS NULL;

-- With a judge that errs too, a call that ended by itself leaves the next one nothing to ask.
CREATE TABLE few (id integer PRIMARY KEY);
DO $$
DECLARE
    calls bigint;
BEGIN
    FOR seed IN 1..12 LOOP
        TRUNCATE few, answers;
        INSERT INTO few SELECT unnest(opaque_ids(20 + 5 * seed));
        CALL use_judge(0.1, seed => seed);
        FOR attempt IN 1..2 LOOP
            calls := judge_calls();
            CALL rifflesort_collect('few', 'judge', 'answers', top_k => nullif(seed % 2 * 5, 0),
                                    both_orders => seed % 3 = 0, seed => seed);
        END LOOP;
        ASSERT judge_calls() = calls, format('seed %s asked again', seed);
    END LOOP;
END $$;

-- max_comparisons counts the calls of one CALL, and the next carries on.
CALL start_afresh(0.1);
CALL rifflesort_collect('things', 'judge', 'answers', max_comparisons => 0);
SELECT judge_calls();
CALL rifflesort_collect('things', 'judge', 'answers', max_comparisons => 300);
SELECT judge_calls() BETWEEN 270 AND 300 AS spent;
CALL rifflesort_collect('things', 'judge', 'answers', max_comparisons => 300, seed => 1);
SELECT judge_calls() BETWEEN 540 AND 600 AS spent, * FROM audit;

-- top_k is cheaper than the whole order.
CALL start_afresh(0);
CALL rifflesort_collect('things', 'judge', 'answers');
SELECT judge_calls() AS whole_order \gset
CALL start_afresh(0);
CALL rifflesort_collect('things', 'judge', 'answers', top_k => 3);
SELECT judge_calls() < :whole_order AS cheaper;
SELECT true_rank((item).id) FROM rifflesort_table(NULL::things, judgments => 'answers', top_k => 3);

-- max_duration: the call that outlasts it is kept, and is the last.
CREATE FUNCTION slow(a integer, b integer) RETURNS boolean LANGUAGE sql AS $$
    SELECT pg_sleep(0.2);
    SELECT judge(a, b);
$$;
CALL start_afresh(0);
CALL rifflesort_collect('things', 'judge', 'answers', max_duration => '0');
CALL rifflesort_collect('things', 'slow', 'answers', max_duration => '0.2 s');
SELECT judge_calls() <= 1 AS stopped, * FROM audit;
CALL start_afresh(0);
CALL rifflesort_collect('things', 'slow', 'answers', max_duration => '0.2 s', both_orders => true);
SELECT judge_calls() IN (0, 2) AS whole_pair;
CALL rifflesort_collect('things', 'judge', 'answers', max_duration => '170000000 years');

-- both_orders: two rows to a pair. A run cut between the two is completed by the next.
CREATE VIEW half_pairs AS SELECT count(*) AS half_pairs
FROM (SELECT a, b FROM answers EXCEPT ALL SELECT b, a FROM answers) AS unmatched;
CREATE FUNCTION fails_at_12(a integer, b integer) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    IF judge_calls() = 11 THEN RAISE 'the judge is down'; END IF;
    RETURN judge(a, b);
END $$;
\set VERBOSITY terse
CALL start_afresh(0.1);
CALL rifflesort_collect('things', 'fails_at_12', 'answers', both_orders => true);
\set VERBOSITY default
SELECT count(*), (TABLE half_pairs) FROM answers;
CALL rifflesort_collect('things', 'judge', 'answers', both_orders => true, max_comparisons => 4);
SELECT count(*), (TABLE half_pairs) FROM answers;
CALL rifflesort_collect('things', 'judge', 'answers', both_orders => true, max_comparisons => 201);
SELECT one_row_per_call, half_pairs FROM audit, half_pairs;

-- Completing a pair tries no row that the table already has.
CREATE TABLE constrained (LIKE answers, PRIMARY KEY (a, b), CHECK (a <> b));
INSERT INTO constrained VALUES (id_of(1), id_of(2), 1);
CALL rifflesort_collect('things', 'judge', 'constrained', both_orders => true, max_comparisons => 3);
SELECT count(*) AS completed FROM constrained WHERE (a, b) = (id_of(2), id_of(1));

-- Pairs that were collected in one order stand as they are.
CALL start_afresh(0.1);
CALL rifflesort_collect('things', 'judge', 'answers', max_comparisons => 50);
SELECT judge_calls() AS one_order \gset
CALL rifflesort_collect('things', 'judge', 'answers', both_orders => true, max_comparisons => 50);
SELECT half_pairs = :one_order AS unchanged FROM half_pairs;

-- Each kind of answer, on one pair. NULL is stored too, and is not asked again.
CREATE VIEW two AS SELECT * FROM things ORDER BY id LIMIT 2;
CREATE FUNCTION ties(integer, integer) RETURNS integer LANGUAGE sql RETURN 0;
CREATE FUNCTION leans(integer, integer) RETURNS numeric LANGUAGE sql RETURN 0.75;
CREATE FUNCTION declines(a integer, b integer) RETURNS boolean LANGUAGE sql
RETURN CASE WHEN judge(a, b) IS NULL THEN true END;
SET client_min_messages = error;
CALL start_afresh(0);
CALL rifflesort_collect('two', 'ties', 'answers', key => 'id');
DELETE FROM answers RETURNING a_wins;
CALL rifflesort_collect('two', 'leans', 'answers', key => 'id');
DELETE FROM answers RETURNING a_wins;
CALL rifflesort_collect('two', 'declines', 'answers', key => 'id');
CALL rifflesort_collect('two', 'declines', 'answers', key => 'id');
SELECT judge_calls(), a_wins IS NULL AS no_answer FROM answers;

-- Other columns take their defaults, and a weight that has none is 1. Names stay names.
CREATE TABLE "Odd ""name""; --" (
    n integer GENERATED ALWAYS AS IDENTITY, "B" bigint, "A" bigint, "A_Wins" real NOT NULL,
    "Weight" numeric, note text NOT NULL DEFAULT 'from the judge');
CREATE FUNCTION tiny(integer, integer) RETURNS float8 LANGUAGE sql RETURN 1e-300;
CALL rifflesort_collect('two', 'tiny', '"Odd ""name""; --"', key => 'id');
SELECT "A_Wins", "Weight", note FROM "Odd ""name""; --";
SET client_min_messages = warning;

-- One table can serve several questions through views, or through partitions.
CREATE TABLE all_answers (question text, a integer, b integer, a_wins numeric(3, 2))
PARTITION BY HASH (a);
CREATE TABLE some_answers PARTITION OF all_answers FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE other_answers PARTITION OF all_answers FOR VALUES WITH (MODULUS 2, REMAINDER 1);
CREATE VIEW by_size AS SELECT * FROM all_answers WHERE question = 'size';
ALTER VIEW by_size ALTER question SET DEFAULT 'size';
CALL use_judge(0);
CALL rifflesort_collect('things', 'judge', 'by_size', max_comparisons => 200);
SELECT question, count(*) = judge_calls() AS one_row_per_call FROM all_answers GROUP BY question;

-- Fewer than two items leave nothing to ask. A NULL key is no item, and equal keys are one.
CREATE VIEW nothing AS SELECT * FROM things LIMIT 0;
CREATE VIEW one (id) AS VALUES (7), (7), (NULL);
CALL start_afresh(0);
CALL rifflesort_collect('nothing', 'judge', 'answers', key => 'id');
CALL rifflesort_collect('one', 'judge', 'answers', key => 'id');
SELECT judge_calls();

-- In a transaction block it says that it cannot commit, and its rows go with the transaction.
BEGIN;
CALL rifflesort_collect('things', 'judge', 'answers', max_comparisons => 100);
CALL rifflesort_collect('things', 'judge', 'answers', max_comparisons => 100);
SELECT judge_calls() > 100 AS asked, * FROM audit;
ROLLBACK;
SELECT count(*) FROM answers;

-- From a procedure or DO block it commits, unless there is an exception handler around it.
\set VERBOSITY terse
CALL start_afresh(0);
DO $$ DECLARE budget bigint; BEGIN
    FOR budget IN SELECT 100 FROM two LOOP
        CALL rifflesort_collect('things', 'judge', 'answers', max_comparisons => budget);
    END LOOP;
    RAISE 'too late to undo';
END $$;
SELECT judge_calls() > 100 AS asked, * FROM audit;
CALL start_afresh(0);
DO $$ BEGIN
    CALL rifflesort_collect('things', 'fails_at_12', 'answers');
EXCEPTION WHEN raise_exception THEN
    RAISE WARNING '% rows are left', (SELECT count(*) FROM answers);
END $$;
\set VERBOSITY default

-- No lock and no setting outlasts a call.
SELECT count(*) AS locks FROM pg_locks
WHERE pid = pg_backend_pid() AND (locktype = 'object' OR relation IN ('things'::regclass, 'answers'::regclass));
SELECT setting = reset_val AS unchanged FROM pg_settings WHERE name = 'synchronous_commit';

DROP SCHEMA collect CASCADE;
