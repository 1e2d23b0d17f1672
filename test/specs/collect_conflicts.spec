# What other sessions do to the judgments table neither loses an answer nor has one bought twice.
#
# The judge stops before its first answer for as long as the session "gate" holds advisory lock 1.

setup
{
    CREATE TABLE things AS SELECT generate_series(1, 12) AS id;
    ALTER TABLE things ADD PRIMARY KEY (id);
    CREATE TABLE answers (question integer DEFAULT 1, a integer, b integer, a_wins float8)
    PARTITION BY LIST (question);
    CREATE TABLE first_answers PARTITION OF answers FOR VALUES IN (1);
    CREATE TABLE second_answers PARTITION OF answers (question DEFAULT 2) FOR VALUES IN (2);
    CREATE VIEW one_view AS TABLE first_answers;
    CREATE VIEW other_view AS SELECT a, b, a_wins FROM first_answers;
    CREATE SEQUENCE calls;
    CREATE FUNCTION judge(a integer, b integer) RETURNS boolean LANGUAGE plpgsql AS $$
    BEGIN
        IF nextval('calls') = 1 THEN PERFORM pg_advisory_xact_lock_shared(1); END IF;
        RETURN a < b;
    END $$;
}

teardown
{
    DROP VIEW one_view, other_view;
    DROP TABLE things, answers;
    DROP SEQUENCE calls;
    DROP FUNCTION judge;
}

session gate
step close { DO $$ BEGIN PERFORM pg_advisory_lock(1); END $$; }
step open { DO $$ BEGIN PERFORM pg_advisory_unlock(1); END $$; }
step audit
{
    SELECT (SELECT last_value FROM calls) - count(*) AS calls_without_a_row,
           count(*) - count(DISTINCT (least(a, b), greatest(a, b))) AS pairs_twice
    FROM first_answers WHERE a_wins IS NOT NULL;
}

session one
setup { SET client_min_messages = error; RESET default_transaction_isolation; }
step one_is_serializable { SET default_transaction_isolation = serializable; }
step one_collects { CALL rifflesort_collect('things', 'judge', 'one_view'); }
step one_looks { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM things; }
step one_commits { COMMIT; }

session two
setup { SET client_min_messages = error; RESET lock_timeout; }
step two_collects { CALL rifflesort_collect('things', 'judge', 'other_view'); }
step two_collects_in_parent { CALL rifflesort_collect('things', 'judge', 'answers'); }
step two_collects_in_sibling { CALL rifflesort_collect('things', 'int4lt', 'second_answers'); }
step two_is_impatient { SET lock_timeout = '20 ms'; }
step two_has_an_hour { CALL rifflesort_collect('things', 'judge', 'other_view', max_duration => '1 hour'); }
step two_ends { RESET lock_timeout; }
step two_reserves
{
    BEGIN ISOLATION LEVEL SERIALIZABLE;
    INSERT INTO first_answers (a, b) SELECT 100, 101 + count(*) FROM first_answers;
    COMMIT;
}
step two_stores { INSERT INTO first_answers (a, b, a_wins) VALUES (1, 2, 1); }
step two_replaces { UPDATE first_answers SET b = 3; }
step two_rewrites { BEGIN; ALTER TABLE answers ADD noise float8 DEFAULT random(); }
step two_commits { COMMIT; }
step two_stops_writers
{
    DO $$ BEGIN
        LOCK first_answers IN SHARE MODE NOWAIT;
    EXCEPTION WHEN lock_not_available THEN
        RAISE 'it would have to wait';
    END $$;
}

# Two views of one table take turns, as do a partition and its parent. Two partitions need not.
permutation close one_collects two_collects(one_collects) open audit
permutation close one_collects two_collects_in_sibling open audit
permutation close one_collects two_collects_in_parent(one_collects) open audit

# lock_timeout ends the wait for a turn, with a max_duration or without.
permutation close one_collects two_is_impatient two_collects(*) two_has_an_hour(*) two_ends open audit

# A serializable transaction that conflicts with the call does not cost it an answer.
permutation one_is_serializable close one_collects two_reserves open audit

# An old snapshot is refused even if it sees the right number of rows.
permutation two_stores one_looks two_replaces one_collects one_commits

# A call that waited for a rewrite of the table under its view still sees the stored answers.
permutation one_collects two_rewrites one_collects two_commits audit

# Nor can a lock on that table come between a question and its row.
permutation close one_collects two_stops_writers open audit
