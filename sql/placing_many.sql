-- Placing many rows: side by side, with kept answers, by hand, and in a table that lives.
CREATE SCHEMA placing_many;
SET search_path = placing_many, public;
SET client_min_messages = warning;

-- The table holds the even numbers. This judge is blurry over 50 rows, and favours the first slot.
CREATE TABLE board AS SELECT n AS rank, 2 * n AS item FROM generate_series(1, 1000) n;
CREATE INDEX ON board (rank);
CREATE TABLE batches (pairs integer);
CREATE FUNCTION leaning(a integer, b integer) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN (hashint8extended(a * 10000::bigint + b, 0) & 65535) / 65536.0
     < 0.02 + 0.96 / (1 + exp((a - b) / 100.0 - 1.5));
CREATE FUNCTION leaning_batch(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins boolean)
LANGUAGE sql AS $$
    INSERT INTO batches VALUES (cardinality(a));
    SELECT i, leaning(a[i], b[i]) FROM generate_subscripts(a, 1) i
$$;
CREATE VIEW odd AS SELECT ARRAY(SELECT generate_series(5, 1999, 10)) AS items;
CREATE FUNCTION good(error numeric, held numeric, width numeric) RETURNS boolean
RETURN error <= 21 AND held >= 0.9 AND width <= 130;

SET rifflesort.batch_size = 200;
SELECT good(avg(abs(rank - (item + 1) / 2)), avg(((item + 1) / 2 BETWEEN rank_low AND rank_high)::int),
            avg(rank_high - rank_low)), max(comparisons)
FROM odd, noisy_ranks(items, 'board', 'leaning_batch', max_comparisons => 40);
SELECT count(*) <= 50 AS few_waits FROM batches;

-- Collected answers are as good later, and are paid for once.
CREATE TABLE answers (a integer, b integer, a_wins float8);
INSERT INTO board SELECT NULL, unnest(items) FROM odd;
CALL noisy_rank_collect('board', 'leaning_batch', 'answers', max_comparisons => 40);
SELECT good(avg(abs(rank - (item + 1) / 2)), avg(((item + 1) / 2 BETWEEN rank_low AND rank_high)::int),
            avg(rank_high - rank_low))
FROM odd, noisy_ranks(items, 'board', judgments => 'answers');
RESET client_min_messages;
CALL noisy_rank_collect('board', 'leaning_batch', 'answers', max_comparisons => 40);
SET client_min_messages = warning;
RESET rifflesort.batch_size;
DELETE FROM board WHERE rank IS NULL;

-- Rows come in the order of the items, equal items share a search, and a NULL has no place.
SELECT * FROM noisy_ranks('{7, NULL, 2001, 7, 10, -3}'::integer[], 'board', 'int4lt', error_rate => 0);
SELECT count(*) FROM noisy_ranks('{}'::integer[], 'board', 'int4lt');
-- Both orders take the bias out of a judge that gives probabilities.
CREATE FUNCTION graded(a integer, b integer) RETURNS float8 RETURN 1 / (1 + exp((a - b) / 40.0 - 1.5));
SELECT bool_and(rank = (item + 1) / 2) AS exact
FROM odd, noisy_ranks(items, 'board', 'graded', both_orders => true);

-- A judge of no use gives a warning, and no place unless it has answered.
CREATE FUNCTION silent(integer, integer) RETURNS boolean RETURN NULL::boolean;
CREATE FUNCTION level(integer, integer) RETURNS float8 RETURN 0.5;
CREATE FUNCTION first_slot(integer, integer) RETURNS boolean RETURN true;
SELECT count(rank) FROM odd, noisy_ranks(items, 'board', 'silent');
SELECT rank_high - rank_low > 900 AS wide FROM noisy_rank_interval(5, 'board', 'level');
SELECT avg(((item + 1) / 2 BETWEEN rank_low AND rank_high)::int) >= 0.9 AS honest
FROM odd, noisy_ranks(items, 'board', 'first_slot');
SELECT count(*) FROM odd, rifflesort_rerank(items, 'level');
CREATE TABLE documents (rank integer PRIMARY KEY, item json, a json, b json, a_wins boolean);
SELECT sqlstate_of($$SELECT noisy_rank('1'::json, 'documents', judgments => 'documents')$$);

-- A person adds one item, and is asked about nothing else. A reserved pair is not offered again.
TRUNCATE answers;
DO $$ BEGIN
    LOOP
        INSERT INTO answers SELECT a, b, (a < b)::int
        FROM noisy_rank_next_pairs(ARRAY[777], 'board', 'answers', error_rate => 0);
        EXIT WHEN NOT FOUND;
    END LOOP;
END $$;
SELECT count(*) <= 12 AS few, bool_and(777 IN (a, b)) AS about_it, bool_or(a = 777) AND bool_or(b = 777) AS either_side,
       noisy_rank(777, 'board', judgments => 'answers')
FROM answers;
INSERT INTO answers SELECT a, b FROM noisy_rank_next_pairs(ARRAY[3], 'board', 'answers');
SELECT count(*), count(answers.a) AS offered_again
FROM noisy_rank_next_pairs(ARRAY[3], 'board', 'answers') next
LEFT JOIN answers ON ARRAY[answers.a, answers.b] @> ARRAY[next.a, next.b];

-- A table that lives. It starts with no ranks, and the comparator gets whole rows.
CREATE TABLE tickets (id integer PRIMARY KEY, urgency float8, rank integer UNIQUE);
CREATE FUNCTION sooner(a tickets, b tickets) RETURNS boolean RETURN a.urgency < b.urgency;
CREATE UNLOGGED SEQUENCE writes MINVALUE 0 START 0;
CREATE FUNCTION count_write() RETURNS trigger LANGUAGE plpgsql
AS $$ BEGIN PERFORM nextval('writes'); RETURN NEW; END $$;
CREATE TRIGGER count_write BEFORE UPDATE ON tickets FOR EACH ROW EXECUTE FUNCTION count_write();
CREATE VIEW state AS
SELECT count(*) AS rows, count(rank) AS ranked, bool_and(by_rank = by_urgency) AS in_order
FROM (SELECT rank, rank() OVER (ORDER BY rank) AS by_rank, rank() OVER (ORDER BY urgency) AS by_urgency
      FROM tickets) numbered;
-- Each step adds `size` tickets, whose urgency the formula gives from their id.
CREATE PROCEDURE live(steps integer, size integer, formula text) LANGUAGE plpgsql AS $$
BEGIN
    PERFORM setval('writes', 0);
    FOR step IN 1..steps LOOP
        EXECUTE format('INSERT INTO tickets SELECT id, %s FROM (SELECT coalesce(max(id), 0) AS last FROM tickets) t,
                        generate_series(last + 1, last + %s) id', formula, size);
        CALL noisy_rank_collect('tickets', 'sooner', 'answers', item_column => 'id', error_rate => 0);
        ASSERT noisy_rank_assign('tickets', 'answers', item_column => 'id', error_rate => 0) = size;
    END LOOP;
END $$;
TRUNCATE answers;
CREATE INDEX ON answers (a);
CREATE INDEX ON answers (b);
CALL live(1, 1, 'id');
CALL live(1, 99, 'hashint4(id)');
CALL live(10, 20, 'hashint4(id)');
SELECT *, currval('writes') <= 3 * 200 AS few_writes FROM state;
CALL live(200, 1, '0.5 + 1.0 / id');
SELECT *, currval('writes') <= 30 * 200 AS few_writes FROM state;
CALL live(20, 5, '-1e10 - id');
CALL live(20, 5, '1e10 + id');
TABLE state;

-- Ranks with no gaps, in the smallest type. A row that nothing has judged keeps its NULL.
DROP VIEW state;
DROP FUNCTION sooner;
ALTER TABLE tickets ALTER rank TYPE smallint USING NULL;
CREATE FUNCTION sooner(a tickets, b tickets) RETURNS boolean RETURN a.urgency < b.urgency;
UPDATE tickets SET rank = place FROM (SELECT id, rank() OVER (ORDER BY urgency) AS place FROM tickets) t
WHERE t.id = tickets.id;
CALL live(3, 40, 'hashint4(id)');
SELECT array_agg(id ORDER BY rank) = array_agg(id ORDER BY urgency) AS in_order FROM tickets;
INSERT INTO tickets VALUES (0, 0);
SELECT noisy_rank_assign('tickets', 'answers', item_column => 'id');

-- Another connection may give new rows their ranks while they are searched for. Here the judge does
-- so at its first call. No pair is bought twice, whether it was stored before or is asked now.
CREATE TABLE queue (rank integer, item integer);
CREATE INDEX ON queue (rank);
CREATE FUNCTION meddling(a integer, b integer) RETURNS boolean LANGUAGE sql AS $$
    UPDATE queue SET rank = item WHERE rank IS NULL AND item = ANY (current_setting('test.ranked')::int[]);
    SELECT a < b
$$;
CREATE PROCEDURE meddle(ranked integer[]) LANGUAGE plpgsql AS $$
BEGIN
    TRUNCATE queue;
    INSERT INTO queue SELECT n, n FROM generate_series(100, 100000, 100) n;
    INSERT INTO queue VALUES (NULL, 30110), (NULL, 30120);
    ANALYZE queue;
    PERFORM set_config('test.ranked', ranked::text, false);
    CALL noisy_rank_collect('queue', 'meddling', 'answers');
END $$;
CREATE VIEW bought AS SELECT count(*) - count(DISTINCT (least(a, b), greatest(a, b))) AS twice,
                             count(*) FILTER (WHERE least(a, b) = 30110 AND greatest(a, b) = 30120) AS between_them
FROM answers;
TRUNCATE answers;
INSERT INTO answers VALUES (30110, 30120, 1);
CALL meddle('{30120}');
TABLE bought;
SELECT noisy_rank_assign('queue', 'answers');
SELECT item FROM queue WHERE item BETWEEN 30100 AND 30200 ORDER BY rank;
TRUNCATE answers;
CALL meddle('{30110, 30120}');
TABLE bought;
-- Nor do two searches for items of the table ask about each other twice, in one batch or in two.
CREATE FUNCTION logged(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins boolean)
LANGUAGE sql AS $$
    INSERT INTO answers SELECT * FROM unnest(a, b);
    SELECT i, a[i] < b[i] FROM generate_subscripts(a, 1) i
$$;
TRUNCATE answers;
SELECT max(abs(rank - item / 2)) <= 1 AS near_their_own
FROM noisy_ranks(ARRAY(SELECT generate_series(2, 200, 2)), 'board', 'logged');
SELECT twice FROM bought;

-- Workers may take the rows that new ones belong in front of, while the ranks are being written.
-- Here a trigger does so at the first write.
CREATE TABLE line (rank integer UNIQUE, item integer);
CREATE FUNCTION take_rows() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM line WHERE item = ANY (current_setting('test.taken')::int[]);
    RETURN NULL;
END $$;
CREATE TRIGGER take_rows AFTER UPDATE ON line EXECUTE FUNCTION take_rows();
CREATE PROCEDURE line_up(ranks integer[], arrivals integer[], taken integer[], INOUT items integer[] = NULL)
LANGUAGE plpgsql AS $$
BEGIN
    TRUNCATE line, answers;
    INSERT INTO line SELECT rank, 10 * n FROM unnest(ranks) WITH ORDINALITY AS given (rank, n);
    INSERT INTO line SELECT NULL, unnest(arrivals);
    PERFORM set_config('test.taken', taken::text, false);
    CALL noisy_rank_collect('line', 'int4lt', 'answers');
    PERFORM noisy_rank_assign('line', 'answers');
    items := ARRAY(SELECT item FROM line ORDER BY rank);
END $$;
CALL line_up('{1, 2, 3}', '{5, 15, 35}', '{10}');
CALL line_up('{0, 1000, 1001, 1002, 1003, 1004, 1005, 1006}', '{15, 35, 85}', '{20}');
CALL line_up('{0, 900, 1000, 1001, 1002, 1003, 1004, 1005}', '{15, 35, 85}', '{20}');

-- Rows that share a rank still do afterwards, and a column with no room left is an error.
CREATE TABLE tiers AS SELECT (n / 10)::smallint AS rank, 2 * n AS item FROM generate_series(0, 49) n;
INSERT INTO tiers VALUES (NULL, 39), (NULL, 79);
TRUNCATE answers;
CALL noisy_rank_collect('tiers', 'int4lt', 'answers');
SELECT noisy_rank_assign('tiers', 'answers');
SELECT min(item), max(item), count(*) FROM tiers GROUP BY rank ORDER BY rank;
CREATE TABLE packed AS SELECT n::smallint AS rank, 2 * n AS item FROM generate_series(-32768, 32767) n;
INSERT INTO packed VALUES (NULL, 39);
SELECT noisy_rank_assign('packed', 'answers');
INSERT INTO tiers VALUES (NULL, 5), (NULL, 5);
CALL noisy_rank_collect('tiers', 'int4lt', 'answers');
