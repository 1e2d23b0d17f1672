-- Comparators that order a list, or a batch of lists.
CREATE SCHEMA lists_comparators;
SET search_path = lists_comparators, public;

CREATE TABLE shown (items integer[]);
CREATE FUNCTION in_order(items integer[]) RETURNS integer[] LANGUAGE sql AS $$
    INSERT INTO shown VALUES (items);
    SELECT array_agg(at ORDER BY true_rank(items[at])) FROM generate_subscripts(items, 1) at;
$$;
CREATE TABLE batches (lists integer);
CREATE FUNCTION all_in_order(items integer[], lists integer[])
RETURNS TABLE (list integer, best_first bigint[]) LANGUAGE sql AS $$
    INSERT INTO batches VALUES (lists[cardinality(lists)]);
    SELECT list, array_agg(at ORDER BY true_rank(item))
    FROM unnest(items, lists) WITH ORDINALITY AS given (item, list, at) GROUP BY list;
$$;

SELECT dislocation_of(array_agg(item ORDER BY rank)), bool_and(rank_low = rank_high) AS certain
FROM rifflesort(opaque_ids(100), 'in_order');
SELECT count(*) <= 100 AS few, count(*) = count(DISTINCT items) AS all_new, max(cardinality(items)) AS size FROM shown;
SELECT dislocation_of(rifflesort_agg(item, 'all_in_order'::regproc)) FROM unnest(opaque_ids(100)) item;
SELECT max(lists) AS largest_batch, count(*) <= 16 AS few_waits FROM batches;
SELECT ARRAY(SELECT true_rank(item) FROM rifflesort(opaque_ids(100), 'in_order', top_k => 3)) AS top;

-- A small group is shown twice, and every size of job ends.
TRUNCATE shown;
SELECT true_rank(item), comparisons FROM rifflesort(opaque_ids(3), 'in_order');
SELECT count(DISTINCT items) AS orders FROM shown;
SET rifflesort.list_size = 2;
SET client_min_messages = warning;
SELECT n, (SELECT count(*) FROM rifflesort(opaque_ids(n), 'in_order')) AS rows FROM generate_series(0, 5) n;
RESET client_min_messages;
SET rifflesort.list_size = 20;

-- Reranking shows each item twice at most, and hands over its context.
CREATE FUNCTION nearest(items integer[], goal integer) RETURNS smallint[] LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO shown VALUES (items);
    RETURN ARRAY(SELECT at FROM generate_subscripts(items, 1) at ORDER BY abs(items[at] - goal), items[at]);
END $$;
TRUNCATE shown;
SELECT item FROM rifflesort_rerank(ARRAY(SELECT generate_series(1, 60)), 'nearest', '7', top_k => 3);
SELECT count(*) <= 6 AS within_cap FROM shown;
RESET rifflesort.list_size;

-- A judge may pick only the best, and stored pairs count beside its lists.
CREATE FUNCTION best(items integer[]) RETURNS integer[] LANGUAGE sql RETURN (in_order(items))[1:1];
SELECT true_rank(item) FROM rifflesort(opaque_ids(30), 'best', top_k => 1);
CREATE TABLE votes AS SELECT id_of(n) AS winner, id_of(n + 1) AS loser FROM generate_series(1, 29) n;
SELECT sum(comparisons) AS only_stored FROM rifflesort(opaque_ids(30), 'in_order', 'votes');

-- Judges that are of no use.
CREATE FUNCTION answer(items integer[]) RETURNS integer[] LANGUAGE sql RETURN nullif(current_setting('lists.answer'), '')::integer[];
SET lists.answer = '{1,2,3,4,5,6,7,8,9,10}';
SELECT min(rank_high - rank_low) AS narrowest FROM rifflesort(opaque_ids(50), 'answer', max_comparisons => 30);
SET lists.answer = '{}';
SELECT max(comparisons) FROM rifflesort(opaque_ids(100), 'answer');

-- Bad answers.
SET lists.answer = '{1,3}';
SELECT * FROM rifflesort('{7,8}'::integer[], 'answer');
SET lists.answer = '{2,2}';
SELECT * FROM rifflesort('{7,8}'::integer[], 'answer');
SET lists.answer = '{NULL}';
SELECT * FROM rifflesort('{7,8}'::integer[], 'answer');

-- What cannot use lists says so.
CREATE TABLE board (rank integer, item integer);
SELECT noisy_rank(1, 'board', 'in_order');
SELECT * FROM rifflesort('{1,2}'::integer[], 'in_order', both_orders => true);
SELECT * FROM rifflesort('{1,2}'::integer[], 'all_in_order', method => 'paper');
SELECT * FROM rifflesort('{a,b}'::text[], 'in_order');
SELECT * FROM rifflesort('{1,2}'::integer[], 'nearest');

-- Collecting stores a row for each answer, and a second call is free.
CREATE TABLE things AS SELECT id_of(n) AS id, n % 6 AS shelf FROM generate_series(1, 48) n;
ALTER TABLE things ADD PRIMARY KEY (id);
CREATE TABLE answers (items bigint[] NOT NULL, places smallint[], weight float8);
CREATE FUNCTION rows_in_order(rows things[]) RETURNS integer[] LANGUAGE sql
RETURN in_order(ARRAY(SELECT id FROM unnest(rows)));
SET client_min_messages = warning;
TRUNCATE shown;
CALL rifflesort_collect('things', 'rows_in_order', 'answers');
SELECT count(*) = (SELECT count(*) FROM shown) AS all_stored, bool_and(items::integer[] IN (TABLE shown)) AS as_shown FROM answers;
SELECT dislocation_of(rifflesort_agg(id, 'answers'::regclass)) FROM things;
RESET client_min_messages;
CALL rifflesort_collect('things', 'rows_in_order', 'answers');

-- That holds for a noisy judge too, whom only the cap stops.
CREATE FUNCTION roughly(items integer[]) RETURNS integer[] LANGUAGE sql
RETURN ARRAY(SELECT at FROM generate_subscripts(items, 1) at
             ORDER BY true_rank(items[at]) + hashtext(items::text || at) % 8);
TRUNCATE answers;
CALL rifflesort_collect('things', 'roughly', 'answers');
CALL rifflesort_collect('things', 'roughly', 'answers');

-- Groups share batches.
TRUNCATE answers, batches;
CALL rifflesort_collect_groups('things', 'shelf', 'all_in_order', 'answers');
CALL rifflesort_collect_groups('things', 'shelf', 'all_in_order', 'answers');
TABLE batches;
SELECT ARRAY(SELECT true_rank(id) FROM unnest(rifflesort_agg(id, 'answers'::regclass)) id) FROM things WHERE shelf = 1;

-- A bad answer does not take the others of its batch with it.
CREATE FUNCTION one_bad(items integer[], lists integer[]) RETURNS TABLE (list integer, best_first bigint[]) LANGUAGE sql AS $$
    SELECT list, CASE list WHEN 2 THEN '{1}' WHEN 3 THEN NULL ELSE best_first END FROM all_in_order(items, lists) ORDER BY 1
$$;
TRUNCATE answers;
\set SHOW_CONTEXT never
CALL rifflesort_collect('things', 'one_bad', 'answers');
SELECT count(*) AS stored, count(places) AS answered FROM answers;

-- The table must suit the comparator.
CREATE TABLE pairs (a integer, b integer, a_wins float8);
CALL rifflesort_collect('things', 'in_order', 'pairs');
CALL rifflesort_collect('things', 'judge', 'answers');
CREATE TABLE too_small (items smallint[], places integer[]);
SELECT sqlstate_of($$CALL rifflesort_collect('things', 'in_order', 'too_small')$$);

SET client_min_messages = warning;
DROP SCHEMA lists_comparators CASCADE;
