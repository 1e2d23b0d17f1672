# A queue stays open to its workers while its new rows are placed.
#
# One judge stops before its third answer, and the other before it compares two new rows above 80,
# for as long as the session "gate" holds advisory lock 1.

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
    CREATE FUNCTION late_judge(a integer, b integer) RETURNS boolean LANGUAGE plpgsql AS $$
    BEGIN
        IF a % 10 > 0 AND b % 10 > 0 AND a > 80 THEN PERFORM pg_advisory_xact_lock_shared(1); END IF;
        RETURN a < b;
    END $$;
}

teardown
{
    DROP TABLE queue, answers;
    DROP SEQUENCE calls;
    DROP FUNCTION judge, late_judge;
}

session gate
step close { DO $$ BEGIN PERFORM pg_advisory_lock(1); END $$; }
step open { DO $$ BEGIN PERFORM pg_advisory_unlock(1); END $$; }

session one
setup { SET client_min_messages = warning; }
step collect { CALL noisy_rank_collect('queue', 'judge', 'answers'); }
step collect_late { CALL noisy_rank_collect('queue', 'late_judge', 'answers'); }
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
step crowd { INSERT INTO queue VALUES (11), (12), (13), (91), (92), (93), (94), (95); }
step show { SELECT array_agg(item ORDER BY rank) FROM queue; }

# No row is locked while the judge works, and a search under way is not cut short by a rank.
permutation close collect lock_all take arrive assign_too open assign show

# The ranks have no gaps, so rows must move. Some are left for the worker, and two calls take turns.
permutation collect begin assign take assign_too commit show

# Rows that land together get no ranks until they have been sorted, as 11, 12 and 13 have.
permutation close crowd collect_late assign_too open assign show
