-- rifflesort_rerank(), and examples/rerank.sql.
CREATE SCHEMA rerank;
SET search_path = rerank, public;

-- With no calls the input order is the result, and ten rows are the default.
CALL use_judge(0);
SELECT array_agg(item ORDER BY rank) = (opaque_ids(30))[1:10] AS as_given, judge_calls()
FROM rifflesort_rerank(opaque_ids(30), 'judge', max_comparisons => 0);

-- The default cap is four calls for each item, and brings no notice.
CALL use_judge(0.2);
SELECT count(*) FROM rifflesort_rerank(opaque_ids(50), 'judge', top_k => 40);
SELECT judge_calls() BETWEEN 150 AND 200 AS capped;

-- The answers overrule an input order that is wrong.
CALL use_judge(0);
SELECT array_agg(true_rank(item) ORDER BY rank) AS best
FROM rifflesort_rerank(ARRAY(SELECT id_of(r) FROM generate_series(30, 1, -1) r), 'judge', top_k => 3);

-- The context reaches either kind of comparator, and is converted to its type.
CREATE FUNCTION nearer(a integer, b integer, target bigint) RETURNS boolean
RETURN abs(a - target - 0.25) < abs(b - target - 0.25);
CREATE FUNCTION nearer_batch(a integer[], b integer[], target bigint)
RETURNS TABLE (pair integer, a_wins boolean) LANGUAGE sql
AS 'SELECT n::integer, nearer(x, y, target) FROM unnest(a, b) WITH ORDINALITY AS t (x, y, n)';
SELECT comparator, target, array_agg(item ORDER BY rank) AS nearest
FROM unnest('{nearer, nearer_batch}'::regproc[]) comparator, unnest('{3, 9}'::integer[]) target,
     rifflesort_rerank(ARRAY(SELECT generate_series(1, 12)), comparator, target, top_k => 2)
GROUP BY 1, 2 ORDER BY 1, 2;

-- Two arguments are enough, and a bare literal is text.
SELECT rank, item FROM rifflesort_rerank(ARRAY[2, 1], 'int4lt');
CREATE FUNCTION has_it(a text, b text, part text) RETURNS boolean RETURN strpos(a, part) > 0;
SELECT item FROM rifflesort_rerank(ARRAY['fig', 'pear'], 'has_it', 'ear', 1);

-- Nothing to rank, one item, repeats and NULL.
SELECT count(*) FROM rifflesort_rerank('{}'::integer[], 'nearer', 1);
SELECT count(*) FROM rifflesort_rerank(NULL::integer[], 'nearer', 1);
SELECT rank, item FROM rifflesort_rerank('{7}'::integer[], 'nearer', 1);
SELECT rank, item FROM rifflesort_rerank('{7, NULL, 2, 7}'::integer[], 'nearer', 1);

-- Refused before the first call.
CALL use_judge(0);
SELECT rifflesort_rerank(opaque_ids(9), 'judge', 'a query');
SELECT rifflesort_rerank(opaque_ids(9), 'nearer');
SELECT rifflesort_rerank(opaque_ids(9), 'nearer', 'text'::text);
SELECT rifflesort_rerank(opaque_ids(9), NULL);
SELECT rifflesort_rerank(opaque_ids(9), '-');
SELECT rifflesort_rerank(opaque_ids(9), 'judge', top_k => 0);
SELECT rifflesort_rerank(opaque_ids(9), 'judge', max_comparisons => -1);
SELECT judge_calls();

-- In the example, the search alone puts the wrong article first for both queries.
\set ECHO none
\i examples/rerank.sql
\set ECHO all
SELECT DISTINCT ON (query) query, id FROM searches, articles
ORDER BY query, ts_rank(to_tsvector('english', body), plainto_tsquery('english', query)) DESC, id;
SELECT query, id FROM best_articles WHERE rank = 1 ORDER BY query;

-- Calls do not spoil an input that is nearly right, even if the judge confuses close items.
CREATE FUNCTION blurred(a integer, b integer, blur float8) RETURNS boolean
RETURN verdict(id_of(a), id_of(b), 0.02 * sign(blur), blur);
SELECT blur, max(error) <= 1.2 * min(error) FILTER (WHERE calls = 0) AS unspoilt
FROM unnest('{0, 20}'::float8[]) blur, unnest('{0, 200, 500, 1000, 4000}'::integer[]) calls,
     LATERAL (SELECT avg(abs(rank - item)) AS error
              FROM rifflesort_rerank(ARRAY(SELECT i FROM generate_series(1, 1000) i ORDER BY i + (hashint4(i) & 31)),
                                     'blurred', blur, top_k => 1000, max_comparisons => calls)) reranked
GROUP BY blur ORDER BY blur;
-- Nor do lists that share no item, and so cannot contradict each other.
CREATE FUNCTION blurred_list(items integer[]) RETURNS integer[]
RETURN ARRAY(SELECT at FROM generate_subscripts(items, 1) at ORDER BY items[at] + (hashint4(items[at] * items[1]) & 63));
SELECT max(error) <= 1.2 * min(error) FILTER (WHERE calls = 0) AS unspoilt
FROM unnest('{0, 5, 25, 50}'::integer[]) calls,
     LATERAL (SELECT avg(abs(rank - item)) AS error
              FROM rifflesort_rerank(ARRAY(SELECT i FROM generate_series(1, 500) i ORDER BY i + (hashint4(i) & 7)),
                                     'blurred_list', top_k => 500, max_comparisons => calls)) reranked;

SET client_min_messages = warning;
DROP SCHEMA rerank CASCADE;
