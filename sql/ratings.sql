-- rifflesort_ratings and rifflesort_win_probability.
CREATE SCHEMA ratings;
SET search_path = ratings, public;

CREATE TABLE results (a text, b text, won float8, lost float8);
CREATE VIEW votes AS
SELECT a AS winner, b AS loser, won AS weight FROM results UNION ALL SELECT b, a, lost FROM results;
CREATE VIEW board AS
SELECT rank, item, round(rating) AS rating, round(rating_low) AS low, round(rating_high) AS high,
       rank_low, rank_high, wins, losses, component
FROM rifflesort_ratings('votes');

-- Odds of ten to one are 400 points, and the mean is 1000. Each end of the interval is
-- 1.96 * 173.7 * sqrt(1 / 100000 + 1 / 10000) / 2 = 1.8 points away.
INSERT INTO results VALUES ('A', 'B', 100000, 10000);
TABLE board;
SELECT rifflesort_win_probability(1000, 1000) AS level,
       round(rifflesort_win_probability(1400, 1000) * 11) AS elevenths,
       rifflesort_win_probability('Infinity', 0) AS above,
       rifflesort_win_probability(-1e300, 1e300) AS below,
       rifflesort_win_probability('NaN', 0) AS nan, rifflesort_win_probability(NULL, 0) AS unknown;

-- An anchor shifts ratings and bounds alike.
SELECT item, rating = 1500 AS exact, round(rating) AS rating, round(rating_high - rating) AS margin
FROM rifflesort_ratings('votes', anchor => 'B', anchor_rating => 1500);
SELECT round(avg(rating)) FROM rifflesort_ratings('votes', anchor_rating => 50);
SELECT FROM rifflesort_ratings('votes', anchor => 'b');
SELECT FROM rifflesort_ratings('votes', anchor_rating => 'NaN');

-- An item that never lost has a finite rating, and a newcomer a wide interval.
TRUNCATE results;
INSERT INTO results
VALUES ('A', 'B', 30, 0), ('B', 'C', 600, 400), ('C', 'D', 600, 400), ('new', 'D', 1, 0);
SELECT item, rating BETWEEN 0 AND 2000 AS finite, rank_low, rank_high,
       high - low = max(high - low) OVER () AS widest
FROM board ORDER BY item;

-- Equal records get equal ratings, and components are numbered from the largest.
TRUNCATE results;
INSERT INTO results VALUES ('A', 'Z', 90, 10), ('B', 'Z', 90, 10), ('X', 'Y', 7, 3);
SELECT string_agg(item, ' ' ORDER BY item) AS items, min(component) AS component
FROM rifflesort_ratings('votes') GROUP BY rating ORDER BY 1;

-- Weights of any size.
TRUNCATE results;
INSERT INTO results VALUES ('A', 'B', 1e200, 1e199), ('B', 'C', 1e-300, 0);
SELECT item, CASE item WHEN 'C' THEN rating_high - rating_low BETWEEN 200 AND 4000
                 ELSE round(rating) IN (0, 400) END AS sensible
FROM rifflesort_ratings('votes', anchor => 'B', anchor_rating => 0) ORDER BY item;

-- Nothing to rate.
TRUNCATE results;
SELECT (SELECT count(*) FROM rifflesort_ratings('votes')) AS ratings,
       (SELECT count(*) FROM rifflesort_ratings('votes', group_column => 'loser')) AS groups,
       (SELECT count(*) FROM rifflesort_effects('votes', covariates => '{weight}')) AS effects,
       (SELECT count(*) FROM rifflesort_judges('votes', 'loser')) AS judges;

-- Counts are by weight. A probability is part win and part loss, and an item with no answer is last.
CREATE TABLE graded (a text, b text, a_wins numeric, weight numeric);
INSERT INTO graded VALUES ('A', 'B', 1, 2), ('B', 'A', 0.5, 3), ('A', 'B', 0.75, 1), ('A', 'C', NULL, 1),
                          ('A', 'D', 1, 0), ('A', 'A', 1, 1), ('A', NULL, 1, 1);
SELECT group_key, rank, item, rating IS NULL AS unrated, wins, ties, losses, component
FROM rifflesort_ratings('graded');

-- Ties say more than coin tosses do, so they narrow the intervals.
CREATE TABLE tosses AS
SELECT 'A' AS a, 'B' AS b, a_wins, weight FROM (VALUES (1, 600), (0, 400)) v (a_wins, weight);
CREATE TABLE draws AS
SELECT 'A' AS a, 'B' AS b, a_wins, weight
FROM (VALUES (1, 350), (0.5, 500), (0, 150)) v (a_wins, weight);
SELECT round(((d.rating_high - d.rating) / (t.rating_high - t.rating))::numeric, 1) AS root_of_half
FROM rifflesort_ratings('tosses') t JOIN rifflesort_ratings('draws') d USING (item) WHERE item = 'A';

-- The notices about doubtful data are those of rifflesort_judgments.
CREATE TABLE dirty AS
SELECT *, 0.5 AS a_wins FROM (VALUES ('gpt-4', 'claude'), ('GPT-4', 'claude')) v (a, b);
SELECT DISTINCT rating, rank_low, rank_high FROM rifflesort_ratings('dirty');

-- Each group is rated as if it were alone. Groups come in the order of their values, NULL last.
CREATE TABLE games AS
SELECT nullif(n % 4 * 5, 0) AS topic, a, b, verdict(a, b, 0.1, 2, n) AS a_wins, n % 5 AS judge,
       hashint4(n) % 10 AS length
FROM generate_series(1, 2000) n, id_of(abs(hashint4(n)) % (5 + n % 4) + 1) a,
     id_of(abs(hashint4(-n)) % 5 + 1) b
WHERE a <> b;
CREATE VIEW one_topic AS SELECT * FROM games WHERE topic = 10;
SELECT group_key, count(*) AS items, round(avg(rating)) AS mean
FROM rifflesort_ratings('games', group_column => 'topic') WITH ORDINALITY
GROUP BY group_key ORDER BY min(ordinality);
SELECT (SELECT array_agg((rank, item, rating, rating_low, rank_low, rank_high, wins))
        FROM rifflesort_ratings('games', true, '{length}', 'judge', 'topic') WHERE group_key = '10')
     = (SELECT array_agg((rank, item, rating, rating_low, rank_low, rank_high, wins))
        FROM rifflesort_ratings('one_topic', true, '{length}', 'judge')) AS as_if_alone;
SELECT group_key, bool_or(rating = 1000) AS anchored
FROM rifflesort_ratings('games', group_column => 'topic', anchor => id_of(7)::text)
GROUP BY group_key ORDER BY group_key;

-- The result does not depend on the order of the rows, nor on which item is called a.
CREATE VIEW turned AS
SELECT topic, b AS a, a AS b, NOT a_wins AS a_wins, judge, -length AS length
FROM games ORDER BY md5(games::text);
SELECT (SELECT array_agg(r) FROM rifflesort_ratings('games', false, '{length}', 'judge', 'topic') r)
     = (SELECT array_agg(r) FROM rifflesort_ratings('turned', false, '{length}', 'judge', 'topic') r)
       AS same;

-- Groups and judges may be of any type, and NULL arguments are the defaults.
CREATE VIEW typed AS
SELECT a, b, a_wins, to_json(topic = 10) AS document, (topic = 10)::int * 1.5 AS number,
       date '2024-01-01' + judge % 2 AS day
FROM games;
SET datestyle = iso;
SELECT name, array_agg(DISTINCT group_key) AS keys
FROM unnest('{document, number, day}'::name[]) name,
     rifflesort_ratings('typed', judge_column => name, group_column => name)
GROUP BY name ORDER BY name;
SELECT (SELECT array_agg(r) FROM rifflesort_ratings('games') r)
     = (SELECT array_agg(r) FROM rifflesort_ratings('games', NULL, NULL, NULL, NULL, NULL, NULL) r)
       AS same;

SET client_min_messages = warning;
DROP SCHEMA ratings CASCADE;
