-- rifflesort_collect_groups: many small sorts that share their batches.
CREATE SCHEMA collect_groups;
SET search_path = collect_groups, public;
SET client_min_messages = warning;

CREATE TABLE replies AS
SELECT id_of(n) AS id, (n - 1) / 8 AS prompt, n AS place FROM generate_series(1, 2400) n;
ALTER TABLE replies ADD PRIMARY KEY (id);
CREATE TABLE answers (a integer, b integer, a_wins float8);
CREATE TABLE batches (pairs integer);
CREATE FUNCTION better(a replies[], b replies[]) RETURNS TABLE (pair integer, a_wins boolean)
LANGUAGE sql AS $$
    INSERT INTO batches VALUES (cardinality(a));
    SELECT i, (a[i]).place < (b[i]).place FROM generate_subscripts(a, 1) i
$$;
CREATE VIEW spent AS
SELECT max(rows) AS most_rows, sum(spanning) AS spanning
FROM (SELECT count(*) AS rows, count(*) FILTER (WHERE x.prompt IS DISTINCT FROM y.prompt) AS spanning
      FROM answers JOIN replies x ON x.id = a JOIN replies y ON y.id = b GROUP BY x.prompt) counted;
CREATE VIEW sorted AS
SELECT rifflesort_agg(id, 'answers'::regclass) AS found, array_agg(id ORDER BY place) AS truth
FROM replies GROUP BY prompt;

-- Full batches, exact orders, and a second call that is free.
CALL rifflesort_collect_groups('replies', 'prompt', 'better', 'answers', max_comparisons => 24);
SELECT avg(pairs) >= 50 AS full, max(pairs) FROM batches;
SELECT most_rows <= 24 AS capped, spanning FROM spent;
SELECT avg((found = truth)::int) >= 0.95 AS exact FROM sorted;
TRUNCATE batches;
CALL rifflesort_collect_groups('replies', 'prompt', 'better', 'answers', max_comparisons => 24);
SELECT count(*) AS batches FROM batches;

-- The cap counts stored rows, those with no answer too, and a larger one pays the difference.
TRUNCATE answers;
RESET client_min_messages;
CALL rifflesort_collect_groups('replies', 'prompt', 'better', 'answers', max_comparisons => 6);
UPDATE answers SET a_wins = NULL WHERE a % 2 = 0;
CALL rifflesort_collect_groups('replies', 'prompt', 'better', 'answers', max_comparisons => 6);
CALL rifflesort_collect_groups('replies', 'prompt', 'better', 'answers', max_comparisons => 8);
SET client_min_messages = error;

-- top_k and both_orders hold for each group. Rows with a NULL group are one.
UPDATE replies SET prompt = NULL WHERE prompt = 0;
DELETE FROM replies WHERE place > 321;
UPDATE replies SET prompt = prompt / 8;
TRUNCATE answers;
CALL rifflesort_collect_groups('replies', 'prompt', 'better', 'answers', top_k => 1, both_orders => true);
SELECT bool_and(found[1] = truth[1]) AS winners FROM sorted;
SELECT count(*) < 2 * 3 * 321 AS cheap, bool_and((b, a) IN (SELECT a, b FROM answers)) AS both_orders
FROM answers;

-- A comparator of one pair of keys that errs, and no cap.
TRUNCATE answers;
CALL use_judge(0.1);
CALL rifflesort_collect_groups('replies', 'prompt', 'judge', 'answers');
SELECT judge_calls() = count(*) AS all_kept,
       count(*) = count(DISTINCT (least(a, b), greatest(a, b))) AS none_twice FROM answers;
CALL use_judge(0.1);
CALL rifflesort_collect_groups('replies', 'prompt', 'judge', 'answers');
SELECT judge_calls(), spanning FROM spent;

-- Refusals come before the first call. An empty source is no error.
CALL rifflesort_collect_groups('replies', 'place', 'judge', 'answers', key => 'prompt');
CALL rifflesort_collect_groups('replies', 'topic', 'judge', 'answers');
CALL rifflesort_collect_groups('replies', NULL, 'judge', 'answers');
TRUNCATE replies;
CALL rifflesort_collect_groups('replies', 'prompt', 'judge', 'answers');
SELECT judge_calls();
