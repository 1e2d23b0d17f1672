-- Placing one item with a comparator: the contract's results, and what they cost.
CREATE SCHEMA placement;
SET search_path = placement, public;

-- An error-free judge gives the exact place, in an array or a table, with or without an index.
CREATE TABLE evens AS SELECT rank, 2 * rank AS item FROM generate_series(1, 50) rank;
CREATE TABLE indexed AS TABLE evens;
CREATE INDEX ON indexed (rank);
SELECT method,
       bool_and(noisy_rank(x, 'evens', 'int4lt', method => method) = (x + 1) / 2) AS unindexed,
       bool_and(noisy_rank(x, 'indexed', 'btint4cmp', method => method) = (x + 1) / 2) AS indexed,
       bool_and(noisy_search(x, ARRAY(SELECT item FROM evens ORDER BY rank), 'int4lt',
                             method => method) = (x + 1) / 2) AS in_array
FROM generate_series(1, 101) x, unnest('{adaptive,paper}'::text[]) method
GROUP BY method ORDER BY method;

-- Nothing to place, and nothing to place it among.
CREATE TABLE empty (LIKE indexed INCLUDING INDEXES);
SELECT noisy_rank(NULL::int, 'indexed', 'int4lt') AS null_item,
       noisy_rank(5, 'empty', 'int4lt') AS empty_table,
       noisy_search(NULL, ARRAY[1], 'int4lt') AS null_item,
       noisy_search(5, '{}', 'int4lt') AS empty_array,
       noisy_search(5, NULL, 'int4lt') AS null_array;
SELECT * FROM noisy_rank_interval(NULL::int, 'indexed', 'int4lt');
SELECT * FROM noisy_rank_interval(5, 'empty', 'int4lt');

-- Positions count from 1 and include NULL elements. An equal element is never asked about.
SELECT noisy_search(5, '[7:9]={2,4,6}'::int[], 'int4lt') AS other_bounds,
       noisy_search(5, '{{2,4},{6,8}}'::int[], 'int4lt') AS two_dimensions,
       noisy_search(5, '{2,NULL,6}'::int[], 'int4lt') AS inner_null,
       noisy_search(9, '{2,6,NULL}'::int[], 'int4lt') AS trailing_null,
       noisy_search(2, '{1,2,2,2,3}'::int[], 'int4lt') AS equal,
       noisy_search(2, '{1,1,1,3,3,3}'::int[], 'int4lt') AS repeated,
       noisy_search(2.5, '{1,2,3}'::int[], 'numeric_lt') AS common_type;

-- Gaps, repeats, NULLs and the ends of bigint.
CREATE TABLE ragged (rank bigint, item integer);
INSERT INTO ragged VALUES (-9223372036854775808, 10), (-5, 20), (7, 40), (7, 30), (7, 50), (NULL, 55),
                          (8, NULL), (1000000000000, 60), (9223372036854775807, 70);
CREATE VIEW ragged_places AS
SELECT x, noisy_rank(x, 'ragged', 'int4lt') FROM generate_series(5, 65, 10) x;
CREATE TABLE before_index AS TABLE ragged_places;
CREATE INDEX ON ragged (rank);
SELECT * FROM ragged_places JOIN before_index USING (x, noisy_rank) ORDER BY x;
SELECT noisy_rank(75, 'ragged', 'int4lt');

-- Without an index, physical order does not matter however many rows share a rank.
CREATE TABLE tiers AS SELECT n / 100 AS rank, id_of(2 * n) AS item FROM generate_series(1, 999) n;
CREATE TABLE tiers_shuffled AS SELECT * FROM tiers ORDER BY item;
CALL use_judge(0.1);
SELECT bool_and(ordered = shuffled) AS same, max(abs(ordered.rank - n / 100)) <= 1 AS close
FROM generate_series(1, 999, 20) n, noisy_rank_interval(id_of(2 * n - 1), 'tiers', 'judge') ordered,
     noisy_rank_interval(id_of(2 * n - 1), 'tiers_shuffled', 'judge') shuffled;

-- A B-tree keeps the rows of a rank in one entry, and returns them in one order from either end.
CREATE TABLE sixteens AS SELECT n / 16 AS rank, 2 * n AS item FROM generate_series(0, 319) n ORDER BY id_of(n);
CREATE INDEX ON sixteens (rank);
SELECT method, bool_and(noisy_rank(2 * n - 1, 'sixteens', 'int4lt', method => method) = n / 16) AS exact
FROM generate_series(0, 320) n, unnest('{adaptive,paper}'::text[]) method GROUP BY method ORDER BY method;

-- Crowded ranks are read whole, so physical order has no say, even with a judge that errs.
CREATE TABLE fifties AS SELECT n / 50 AS rank, 2 * n AS item FROM generate_series(0, 249) n;
CREATE TABLE reversed AS SELECT * FROM fifties ORDER BY item DESC;
CREATE INDEX ON fifties (rank);
CREATE INDEX ON reversed (rank);
CREATE FUNCTION erring(a integer, b integer) RETURNS boolean LANGUAGE sql
RETURN verdict(id_of(a + 2), id_of(b + 2), 0.1);
SELECT method, bool_and(noisy_rank(2 * n - 1, 'fifties', 'int4lt', method => method) = n / 50) AS exact,
       bool_and(noisy_rank(2 * n - 1, 'fifties', 'erring', method => method)
                = noisy_rank(2 * n - 1, 'reversed', 'erring', method => method)) AS any_order
FROM generate_series(0, 250) n, unnest('{adaptive,paper}'::text[]) method
WHERE n % 50 IN (0, 1, 25, 48, 49) GROUP BY method ORDER BY method;

-- Where the calls run out before a rank's rows do, the interval allows for the rest.
CREATE TABLE crowds AS SELECT n / 900 AS rank, 2 * n AS item FROM generate_series(0, 2699) n;
SELECT bool_and(rank_low <= n / 900 AND rank_high >= n / 900) AS inside,
       bool_and(noisy_rank(2 * n - 1, 'crowds', 'int4lt', max_comparisons => 1000) = n / 900) AS exact
FROM unnest('{899, 900, 1799, 1800}'::integer[]) n, noisy_rank_interval(2 * n - 1, 'crowds', 'int4lt');

-- A batch comparator is asked the same questions, one pair at a time.
CREATE FUNCTION erring_batch(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins boolean)
LANGUAGE sql AS 'SELECT n, erring(a[n], b[n]) FROM generate_subscripts(a, 1) n';
SELECT method,
       bool_and(noisy_rank(x, 'indexed', 'erring_batch', method => method)
                = noisy_rank(x, 'indexed', 'erring', method => method)) AS same_rank,
       bool_and(noisy_search(x, '{2,4,6,8}', 'erring_batch', method => method)
                = noisy_search(x, '{2,4,6,8}', 'erring', method => method)) AS same_position
FROM generate_series(1, 101, 10) x, unnest('{adaptive,paper}'::text[]) method
GROUP BY method ORDER BY method;

-- A judge that is right but never sure; one that ties on neighbours; one that never answers.
CREATE FUNCTION unsure(a integer, b integer) RETURNS float8 LANGUAGE sql
RETURN 0.5 + (b - a) / 1000.0;
CREATE FUNCTION roughly(a integer, b integer) RETURNS integer LANGUAGE sql
RETURN CASE WHEN abs(a - b) <= 3 THEN 0 ELSE a - b END;
CREATE FUNCTION silent(integer, integer) RETURNS boolean LANGUAGE sql RETURN NULL::boolean;
SELECT bool_and(noisy_rank(x, 'indexed', 'unsure') = (x + 1) / 2) AS unsure,
       max(abs(noisy_rank(x, 'indexed', 'roughly') - (x + 1) / 2)) <= 1 AS roughly
FROM generate_series(1, 101, 2) x;
SELECT rank BETWEEN rank_low AND rank_high AS inside, rank_high - rank_low > 40 AS wide, comparisons
FROM noisy_rank_interval(5, 'indexed', 'silent');

-- A judge that errs. The table holds the even true ranks, and the odd ones are placed.
CREATE TABLE large AS SELECT rank, id_of(2 * rank) AS item FROM generate_series(1, 100000) rank;
CREATE INDEX ON large (rank);
CREATE TABLE newcomers AS
SELECT truth, id_of(2 * truth - 1) AS id FROM generate_series(1, 100001, 500) truth;
CALL use_judge(0.1);
CREATE TABLE placed AS SELECT * FROM newcomers, noisy_rank_interval(id, 'large', 'judge');
SELECT avg(comparisons) <= 45 AS few_calls, sum(comparisons) = judge_calls() AS all_counted,
       avg(abs(rank - truth)) <= 1 AS close,
       avg((truth BETWEEN rank_low AND rank_high)::int) >= 0.9 AS covered,
       bool_and(rank BETWEEN rank_low AND rank_high) AS inside
FROM placed;
SELECT bool_and(noisy_rank(id, 'large', 'judge') = rank) AS repeatable FROM placed;
SELECT avg(abs(rank - truth)) <= 2 AS close, count(rank_low) + count(rank_high) AS bounds
FROM newcomers, noisy_rank_interval(id, 'large', 'judge', method => 'paper');

-- Against the sort's own output, whose rows are a little out of place.
CREATE TABLE sorted AS
SELECT rank, item FROM rifflesort(ARRAY(SELECT item FROM large WHERE rank <= 500), 'judge');
SELECT avg(abs(rank - truth)) <= 1.3 AS close,
       avg((truth BETWEEN rank_low AND rank_high)::int) >= 0.9 AS covered
FROM generate_series(1, 501) truth, noisy_rank_interval(id_of(2 * truth - 1), 'sorted', 'judge');

-- A rough table gets a wider interval. The judge refuses to compare an item with itself.
SELECT avg(rough.rank_high - rough.rank_low) > 3 * avg(placed.rank_high - placed.rank_low) AS wider
FROM placed, noisy_rank_interval(id, 'large', 'judge', max_dislocation => 100) rough;
SELECT avg(abs(noisy_rank(item, 'large', 'judge') - rank)) <= 1 AS own_rank
FROM large WHERE rank % 1000 = 0;

-- max_comparisons is hard. The published search cannot make do with less than it needs.
CALL use_judge(0.1);
SELECT comparisons = cap AS spent, rank BETWEEN rank_low AND rank_high AS inside
FROM unnest('{0,1,10}'::int[]) cap,
     noisy_rank_interval(id_of(777), 'large', 'judge', max_comparisons => cap);
SELECT noisy_rank(id_of(777), 'large', 'judge', max_comparisons => 20, method => 'paper');
SELECT judge_calls();

-- Bad input is refused before any call.
CALL use_judge(0.1);
SELECT noisy_rank(1, 'large');
SELECT noisy_rank(1, NULL, 'judge');
SELECT noisy_rank(1, 'large_rank_idx', 'judge');
SELECT noisy_rank(1, 'large', 'judge', rank_column => 'position');
SELECT noisy_rank(1, 'large', 'judge', item_column => 'id');
CREATE VIEW fractional AS SELECT rank / 2.0 AS rank, item FROM large;
SELECT noisy_rank(1, 'fractional', 'judge');
SELECT noisy_rank('one'::text, 'large', 'judge');
SELECT noisy_rank(1::bigint, 'large', 'judge');
SELECT noisy_rank(1, 'large', 'judge', max_comparisons => -1);
SELECT noisy_rank(1, 'large', 'judge', max_dislocation => -1);
SELECT noisy_search(1, '{2}', 'judge', method => 'derandomized');
SELECT noisy_search(1, '{2}', 'judge', method => 'paper', error_rate => 0.25);
SELECT judge_calls();

-- The published search is exact over uneven gaps, even when a high error rate widens its groups.
CREATE TABLE quartic AS SELECT n::bigint * n * n * n AS rank, 2 * n AS item FROM generate_series(1, 2000) n;
CREATE INDEX ON quartic (rank);
SELECT bool_and(noisy_rank(item - 1, 'quartic', 'int4lt', method => 'paper', error_rate => 0.24) = rank)
    AS exact
FROM quartic WHERE item % 200 = 2;

SET client_min_messages = warning;
DROP SCHEMA placement CASCADE;
