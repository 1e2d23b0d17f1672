# Two calls of rifflesort_collect on one table take turns, and never pay for the same pair.
#
# The judge stops before its tenth answer for as long as the session "gate" holds advisory lock 1.

setup
{
    CREATE TABLE things AS SELECT generate_series(1, 20) AS id;
    ALTER TABLE things ADD PRIMARY KEY (id);
    CREATE TABLE answers (a integer, b integer, a_wins float8);
    CREATE TABLE other_answers (LIKE answers);
    CREATE SEQUENCE calls;
    CREATE FUNCTION judge(a integer, b integer) RETURNS boolean LANGUAGE plpgsql AS $$
    BEGIN
        IF nextval('calls') = 10 THEN
            PERFORM pg_advisory_xact_lock_shared(1);
            IF current_setting('judge.fails', true) = 'on' THEN RAISE 'the judge is down'; END IF;
        END IF;
        RETURN a < b;
    END $$;
}

teardown
{
    DROP TABLE things, answers, other_answers;
    DROP SEQUENCE calls;
    DROP FUNCTION judge;
}

session gate
step close { DO $$ BEGIN PERFORM pg_advisory_lock(1); END $$; }
step open { DO $$ BEGIN PERFORM pg_advisory_unlock(1); END $$; }
step count { SELECT count(*) FROM answers; }
step audit
{
    SELECT (SELECT last_value FROM calls) - count(*) AS calls_without_a_row,
           count(*) - count(DISTINCT (least(a, b), greatest(a, b))) AS pairs_twice,
           (SELECT bool_and(rank = item::integer) FROM rifflesort_judgments('answers')) AS exact
    FROM answers;
}

session one
setup { SET client_min_messages = error; SET judge.fails = off; }
step one_will_fail { SET judge.fails = on; }
step one_begins { BEGIN; }
step one_collects { CALL rifflesort_collect('things', 'judge', 'answers'); }
step one_commits { COMMIT; }

session two
setup { SET client_min_messages = error; RESET default_transaction_isolation; }
step two_is_serializable { SET default_transaction_isolation = serializable; }
step two_begins { BEGIN; }
step two_collects { CALL rifflesort_collect('things', 'judge', 'answers'); }
step two_is_in_a_hurry { CALL rifflesort_collect('things', 'judge', 'answers', max_duration => '50 ms'); }
step two_collects_elsewhere { CALL rifflesort_collect('things', 'int4lt', 'other_answers'); }
step two_inserts { INSERT INTO answers VALUES (1, 1, NULL); DELETE FROM answers WHERE a = b; }
step two_stops_writers
{
    DO $$ BEGIN
        LOCK answers IN SHARE MODE NOWAIT;
    EXCEPTION WHEN lock_not_available THEN
        RAISE 'it would have to wait';
    END $$;
}
step two_vacuums { VACUUM answers; }
step two_alters { ALTER TABLE things ALTER id TYPE bigint; SELECT count(*) > 10 AS afterwards FROM answers; }
step two_commits { COMMIT; }

session three
step three_alters { ALTER TABLE things ALTER id TYPE text; }

# The first call's answers show at once. The second call waits, then finds nothing to ask.
permutation close one_collects count two_collects(one_collects) open audit
permutation two_is_serializable close one_collects two_collects(one_collects) open audit

# When the first call fails, the second carries on from its answers.
permutation one_will_fail close one_collects two_collects(one_collects) open audit

# In a transaction block, the turn lasts until the answers are committed.
permutation one_begins one_collects two_begins two_collects one_commits two_commits audit

# A transaction that could not see the first call's answers fails rather than pay again.
permutation two_is_serializable one_begins one_collects two_begins two_collects one_commits two_commits audit

# max_duration bounds the wait too. Other tables, writers and VACUUM do not wait at all.
permutation close one_collects two_is_in_a_hurry two_collects_elsewhere two_inserts two_vacuums open audit

# A lock such as that of CREATE INDEX cannot come between a question and its row.
permutation close one_collects two_stops_writers open audit

# The rows that a call has read keep their type across its commits.
permutation close one_collects two_alters(one_collects) open audit

# So do those of a call that is still waiting for its turn.
permutation close one_collects two_collects(one_collects) three_alters(two_collects) open audit
