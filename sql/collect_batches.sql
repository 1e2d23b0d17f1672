-- rifflesort_collect with a batch comparator, and the notice that it ends with.
CREATE SCHEMA collect_batches;
SET search_path = collect_batches, public;
SET client_min_messages = warning;

CREATE TABLE things AS SELECT unnest(opaque_ids(60)) AS id;
ALTER TABLE things ADD PRIMARY KEY (id);
CREATE TABLE answers (a integer, b integer, a_wins float8, stored_by xid8 DEFAULT pg_current_xact_id());
CREATE TABLE shown (a integer, b integer);
CREATE FUNCTION together(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins boolean)
LANGUAGE sql AS $$
    INSERT INTO shown SELECT * FROM unnest(a, b);
    SELECT i, judge(a[i], b[i]) FROM generate_subscripts(a, 1) i;
$$;
CREATE VIEW audit AS
SELECT count(*) = judge_calls() AS one_row_per_call,
       count(*) = count(DISTINCT (least(a, b), greatest(a, b))) AS no_pair_twice
FROM answers;
CREATE PROCEDURE start_afresh(p float8) LANGUAGE sql AS $$
    TRUNCATE answers, shown;
    CALL use_judge(p);
$$;

-- One transaction to a batch, with a the item shown first. The next call has nothing to ask.
CALL start_afresh(0.1);
CALL rifflesort_collect('things', 'together', 'answers');
TABLE audit;
SELECT count(DISTINCT stored_by) BETWEEN 2 AND count(*) / 5 AS in_batches,
       bool_and(a_wins = verdict(a, b, 0.1)::integer) AS as_answered
FROM answers;
SELECT count(*) AS strays FROM answers FULL JOIN shown USING (a, b) WHERE a_wins IS NULL OR shown IS NULL;
CALL use_judge(0.1);
CALL rifflesort_collect('things', 'together', 'answers');
SELECT judge_calls();

-- The cap holds over all the sorts of a call, and splits no pair.
DO $$ BEGIN
    FOR cap IN 1..121 BY 15 LOOP
        CALL start_afresh(0.1);
        CALL rifflesort_collect('things', 'together', 'answers', max_comparisons => cap, both_orders => true);
        ASSERT judge_calls() <= cap;
        ASSERT NOT EXISTS (SELECT a, b FROM answers EXCEPT SELECT b, a FROM answers);
    END LOOP;
END $$;

-- Pairs that are left out are not stored, and no stored pair is asked again.
CREATE FUNCTION hasty(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins boolean)
LANGUAGE sql AS $$
    SELECT i, judge(a[i], b[i]) FROM generate_subscripts(a, 1) i WHERE i % 3 <> 0;
$$;
CALL start_afresh(0);
CALL rifflesort_collect('things', 'hasty', 'answers', max_comparisons => 150);
SELECT count(*) BETWEEN 90 AND 120 AS two_in_three FROM answers;
CALL rifflesort_collect('things', 'hasty', 'answers');
TABLE audit;

-- The rows before a bad one are kept.
CREATE FUNCTION scripted(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins float8)
LANGUAGE plpgsql AS $$
BEGIN
    RETURN QUERY EXECUTE current_setting('judge.rows') USING cardinality(a);
END $$;
\set VERBOSITY sqlstate
\set attempt 'TRUNCATE answers; CALL rifflesort_collect(''things'', ''scripted'', ''answers''); SELECT count(*) FROM answers;'
SET judge.rows = 'VALUES (1, 1::float8), (2, 0), (3, NULL), ($1 + 1, 1)'; :attempt
SET judge.rows = 'VALUES (1, 1::float8), (2, 0), (1, 1)'; :attempt
SET judge.rows = 'VALUES (1, 1::float8), (2, 7)'; :attempt
SET judge.rows = 'SELECT 1, 1::float8 WHERE false'; :attempt
-- Unless it shows that they were counted from 0, and so are about other pairs.
SET judge.rows = 'SELECT generate_series($1 - 1, 0, -1), 1::float8'; :attempt

-- A row that the table refuses does not take the rest of its batch along.
ALTER TABLE answers ALTER a_wins SET NOT NULL;
SET judge.rows = 'SELECT i, nullif(i % 4, 0) / 4::float8 FROM generate_series(1, 8) i'; :attempt
ALTER TABLE answers ALTER a_wins DROP NOT NULL;
-- Nor does one that is refused only at the commit.
CREATE TABLE grades AS SELECT unnest('{0.25, 0.5, 1}'::float8[]) AS grade;
ALTER TABLE grades ADD PRIMARY KEY (grade);
TRUNCATE answers;
ALTER TABLE answers ADD CONSTRAINT graded FOREIGN KEY (a_wins) REFERENCES grades INITIALLY DEFERRED;
:attempt
ALTER TABLE answers DROP CONSTRAINT graded;

-- A batch that is cut short can leave many pairs in one order only. The next call completes them.
SET judge.rows = 'SELECT i, 1::float8 FROM unnest(ARRAY[1, 3, 6, 7, 8, 1]) i';
TRUNCATE answers;
CALL rifflesort_collect('things', 'scripted', 'answers', both_orders => true);
CREATE VIEW half_pairs AS SELECT count(*) AS half_pairs
FROM (SELECT a, b FROM answers EXCEPT ALL SELECT b, a FROM answers) AS unmatched;
TABLE half_pairs;
CALL rifflesort_collect('things', 'together', 'answers', both_orders => true, max_comparisons => 20);
TABLE half_pairs;
\set VERBOSITY default

-- Each ending, with the calls, ties and missing answers.
RESET client_min_messages;
CREATE VIEW two AS SELECT * FROM things ORDER BY id LIMIT 2;
CREATE FUNCTION never(integer, integer) RETURNS boolean LANGUAGE sql RETURN NULL::boolean;
CALL start_afresh(0);
CALL rifflesort_collect('two', 'judge', 'answers', key => 'id');
CALL rifflesort_collect('two', 'judge', 'answers', key => 'id');
TRUNCATE answers;
SET judge.rows = 'VALUES (1, 0.5::float8), (2, 0.5), (3, NULL), (4, 1)';
CALL rifflesort_collect('things', 'scripted', 'answers', max_comparisons => 4);
TRUNCATE answers;
SET judge.rows = 'VALUES (1, 1::float8)';
CALL rifflesort_collect('things', 'scripted', 'answers', max_comparisons => 4);
CALL rifflesort_collect('things', 'together', 'answers', max_duration => '0');
TRUNCATE answers;
CALL rifflesort_collect('two', 'never', 'answers', key => 'id');
TRUNCATE answers;
CALL rifflesort_collect('things', 'never', 'answers');
-- Trying again costs next to nothing.
CALL rifflesort_collect('things', 'never', 'answers');

SET client_min_messages = warning;
DROP SCHEMA collect_batches CASCADE;
