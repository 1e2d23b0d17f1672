-- What placing reads, and that it never works from rows that are out of date.
CREATE SCHEMA placement;
SET search_path = placement, public;

-- Rows that a statement reads from a table and its partitions.
CREATE FUNCTION rows_read(prefix text, statement text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    counter CONSTANT text := $q$
        SELECT sum(pg_stat_get_xact_tuples_returned(oid)) FROM pg_class
        WHERE relnamespace = 'placement'::regnamespace AND starts_with(relname, $1) $q$;
    before bigint;
    after bigint;
BEGIN
    EXECUTE counter INTO before USING prefix;
    EXECUTE statement;
    EXECUTE counter INTO after USING prefix;
    RETURN after - before;
END $$;

CREATE TABLE big AS SELECT rank, 2 * rank AS item FROM generate_series(1, 20000) rank;
SELECT rows_read('big', $$SELECT noisy_rank(x, 'big', 'int4lt') FROM generate_series(1, 50) x$$)
    AS read_once;
SET rifflesort.max_memory = '100kB';
SELECT sqlstate_of($$SELECT noisy_rank(1, 'big', 'int4lt')$$);
RESET rifflesort.max_memory;

CREATE INDEX ON big (rank DESC) WHERE rank IS NOT NULL;
CREATE TABLE banned AS SELECT 8 AS item;
CREATE VIEW big_view AS SELECT rank, item FROM big WHERE item NOT IN (TABLE banned);
CREATE TABLE big_gaps AS SELECT rank::bigint * rank * rank AS rank, item FROM big;
CREATE TABLE big_tiers AS SELECT (rank - 1) / 10000 AS rank, item FROM big;
CREATE TABLE big_parts (LIKE big) PARTITION BY RANGE (rank);
CREATE TABLE big_part_1 PARTITION OF big_parts FOR VALUES FROM (1) TO (10000);
CREATE TABLE big_part_2 (item integer, rank integer);
ALTER TABLE big_parts ATTACH PARTITION big_part_2 DEFAULT;
INSERT INTO big_parts TABLE big;
CREATE INDEX ON big_gaps (rank);
CREATE INDEX ON big_tiers (rank);
CREATE INDEX ON big_parts (rank);
SELECT ordered, noisy_rank(12345, ordered, 'int4lt'),
       rows_read('big', format('SELECT noisy_rank(12345, %L, %L)', ordered, 'int4lt'))
           BETWEEN 10 AND 400 AS few_rows
FROM unnest('{big,big_view,big_gaps,big_parts}'::regclass[]) ordered;

-- A very crowded rank is sampled from both ends.
SELECT noisy_rank(12345, 'big_tiers', 'int4lt'),
       rows_read('big', $$SELECT noisy_rank(12345, 'big_tiers', 'int4lt')$$) < 2 * 2500 AS sampled;

-- Of long items, a smaller sample is read.
CREATE TABLE big_texts AS
SELECT n / 1200 AS rank, to_char(n, '0000') || repeat('.', 30000) AS item FROM generate_series(0, 3599) n;
CREATE INDEX ON big_texts (rank);
SET rifflesort.max_memory = '16MB';
SELECT noisy_rank(' 1800!'::text, 'big_texts', 'text_lt');
RESET rifflesort.max_memory;

-- Stored judgments make for no scan either: beside a comparator, or alone given indexes.
CREATE TABLE votes (winner integer, loser integer);
INSERT INTO votes VALUES (12344, 12345), (12345, 12346);
CREATE INDEX ON big (rank, item);
SELECT rows_read('big', $$SELECT noisy_rank(12345, 'big', 'int4lt', 'votes')$$) < 400 AS few_rows;
CREATE INDEX ON big (item);
SELECT noisy_rank(12345, 'big', judgments => 'votes'),
       rows_read('big', $$SELECT noisy_rank(12345, 'big', judgments => 'votes')$$) < 20 AS few_rows;

-- Whole rows of a table, or of a partition whose columns stand in another order.
CREATE FUNCTION smaller(a big_parts, b big_parts) RETURNS boolean LANGUAGE sql
RETURN a.item < b.item;
SELECT noisy_rank(ROW(NULL, 25001)::big_parts, 'big_parts', 'smaller') AS of_table,
       noisy_rank(ROW(25001, NULL)::big_part_2, 'big_parts', 'smaller') AS of_partition;

-- A trigger sees the rows that its own statement has inserted, even if it writes nothing itself.
CREATE TABLE queue (rank integer, item integer);
CREATE FUNCTION join_queue() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.rank := noisy_rank(NEW.item, 'queue', 'int4lt');
    RETURN NEW;
END $$;
CREATE TRIGGER join_queue BEFORE INSERT ON queue FOR EACH ROW EXECUTE FUNCTION join_queue();
INSERT INTO queue (item) SELECT 10 * n FROM generate_series(1, 5) n;
CREATE INDEX ON queue (rank);
INSERT INTO queue (item) SELECT 10 * n FROM generate_series(6, 8) n;
SELECT array_agg(rank ORDER BY item) FROM queue;

-- So does a STABLE function, which runs under the snapshot of each query that calls it.
CREATE TABLE line (LIKE queue);
CREATE FUNCTION place_in_line(item integer) RETURNS bigint LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN noisy_rank(item, 'line', 'int4lt');
END $$;
CREATE FUNCTION join_line() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    SELECT place_in_line(NEW.item) INTO NEW.rank;
    RETURN NEW;
END $$;
CREATE TRIGGER join_line BEFORE INSERT ON line FOR EACH ROW EXECUTE FUNCTION join_line();
INSERT INTO line (item) SELECT 10 * n FROM generate_series(1, 5) n;
SELECT array_agg(rank ORDER BY item) FROM line;

-- A domain is checked with no snapshot at all after a COMMIT.
CREATE DOMAIN tier AS integer CHECK (noisy_search(VALUE, ARRAY[10, 20, 30], 'int4lt') > 1);
DO $$ DECLARE v tier := 15; BEGIN FOREACH v IN ARRAY ARRAY[15, 25] LOOP COMMIT; END LOOP; END $$;

-- One expression, run again after a write, a rollback, and a change of type.
CREATE TABLE changing AS SELECT 1 AS rank, 10 AS item;
DO $$
DECLARE
    seen bigint[];
BEGIN
    FOR step IN 1..5 LOOP
        BEGIN
            CASE step
                WHEN 2 THEN INSERT INTO changing VALUES (2, 20);
                WHEN 3 THEN INSERT INTO changing VALUES (3, 30);
                WHEN 5 THEN ALTER TABLE changing ALTER item TYPE smallint USING item * 9;
                ELSE NULL;
            END CASE;
            seen := seen || noisy_rank(99, 'changing', 'int4lt');
            ASSERT step <> 3;
        EXCEPTION WHEN assert_failure THEN
            NULL;
        END;
    END LOOP;
    RAISE NOTICE '%', seen;
END $$;

-- The leaderboard example.
SET client_min_messages = warning;
\set ECHO none
\i examples/leaderboard.sql
\set ECHO all
SELECT count(position) AS players, avg(abs(place - truth)) < 2 AS in_order
FROM (SELECT position, rank() OVER (ORDER BY position) AS place,
             rank() OVER (ORDER BY skill DESC) AS truth FROM ladder) ranked;

DROP SCHEMA placement CASCADE;
