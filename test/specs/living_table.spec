# A queue stays open to its workers while its new rows are placed.
#
# The judge stops before its third answer for as long as the session "gate" holds advisory lock 1.

setup
{
    CREATE TABLE queue (item integer PRIMARY KEY, rank integer UNIQUE);
    INSERT INTO queue SELECT 10 * n, n FROM generate_series(1, 8) n UNION ALL VALUES (55, NULL::integer);
    CREATE TABLE answers (a integer, b integer, a_wins float8);
    CREATE SEQUENCE calls;
    CREATE FUNCTION judge(a integer, b integer) RETURNS boolean LANGUAGE plpgsql AS $$
    BEGIN
        IF nextval('calls') = 3 THEN PERFORM pg_advisory_xact_lock_shared(1); END IF;
        RETURN a < b;
    END $$;
}

teardown
{
    DROP TABLE queue, answers;
    DROP SEQUENCE calls;
    DROP FUNCTION judge;
}

session gate
step close { DO $$ BEGIN PERFORM pg_advisory_lock(1); END $$; }
step open { DO $$ BEGIN PERFORM pg_advisory_unlock(1); END $$; }

session one
setup { SET client_min_messages = warning; }
step collect { CALL noisy_rank_collect('queue', 'judge', 'answers'); }
step begin { BEGIN; }
step assign { SELECT noisy_rank_assign('queue', 'answers'); }
step commit { COMMIT; }

session two
step assign_too { SELECT noisy_rank_assign('queue', 'answers'); }

session worker
step lock_all { SELECT count(*) FROM (SELECT FROM queue FOR UPDATE NOWAIT) locked; }
step take
{
    DELETE FROM queue WHERE item = (SELECT item FROM queue ORDER BY rank LIMIT 1 FOR UPDATE SKIP LOCKED)
    RETURNING item;
}
step arrive { INSERT INTO queue VALUES (5, NULL); }
step show { SELECT array_agg(item ORDER BY rank) FROM queue; }

# No row is locked while the judge works, and a search under way is not cut short by a rank.
permutation close collect lock_all take arrive assign_too open assign show

# The ranks have no gaps, so rows must move. Some are left for the worker, and two calls take turns.
permutation collect begin assign take assign_too commit show
