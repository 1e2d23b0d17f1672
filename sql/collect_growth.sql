-- Ten new rows in a settled table of 1,000 cost rifflesort_collect at most 60 calls each.
CREATE SCHEMA collect_growth;
SET search_path = collect_growth, public;
SET client_min_messages = warning;

CREATE TABLE things (id integer PRIMARY KEY);
CREATE TABLE answers (a integer, b integer, a_wins float8);
CREATE TABLE runs (calls_again bigint, calls_per_new_row float8, mean_dislocation float8);

DO $$
DECLARE
    calls_again bigint;
BEGIN
    FOR seed IN 1..3 LOOP
        TRUNCATE things, answers;
        INSERT INTO things SELECT id_of(rank) FROM generate_series(1, 1010) rank
        WHERE rank % 101 <> 20 * seed;
        CALL use_judge(0.1, seed => seed);
        CALL rifflesort_collect('things', 'judge', 'answers');

        CALL use_judge(0.1, seed => seed);
        CALL rifflesort_collect('things', 'judge', 'answers');
        calls_again := judge_calls();

        INSERT INTO things SELECT unnest(opaque_ids(1010)) ON CONFLICT DO NOTHING;
        CALL use_judge(0.1, seed => seed);
        CALL rifflesort_collect('things', 'judge', 'answers');
        INSERT INTO runs
        SELECT calls_again, judge_calls() / 10.0, avg(abs(rank - true_rank((item).id)))
        FROM rifflesort_table(NULL::things, judgments => 'answers');
    END LOOP;
END $$;

SELECT max(calls_again) = 0 AS settled, avg(calls_per_new_row) BETWEEN 10 AND 60 AS cheap,
       avg(mean_dislocation) <= 0.85 AS accurate
FROM runs;

DROP SCHEMA collect_growth CASCADE;
