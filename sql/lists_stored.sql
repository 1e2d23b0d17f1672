-- Judgments that are lists: races, ballots, and the best of a few.
CREATE SCHEMA lists_stored;
SET search_path = lists_stored, public;

CREATE TABLE races (items text[]);
INSERT INTO races VALUES ('{ant,bee,cat,dog}'), ('{ant,cat,bee,dog}'), ('{bee,ant,NULL,dog}'), ('{eel}'), (NULL);
SELECT rank, item, comparisons FROM rifflesort_judgments('races');
SET client_min_messages = warning;
SELECT rank, item, round(wins::numeric, 2) AS wins, ties, round(losses::numeric, 2) AS losses FROM rifflesort_ratings('races');
SELECT items, judgments, pairs, ties, a_win_share FROM rifflesort_summary('races');
SELECT rifflesort_agg(item, 'races'::regclass) FROM unnest('{dog,cat,ant}'::text[]) item;
-- A list still counts once where only some of its items are sorted.
SELECT rank, item, comparisons FROM rifflesort('{dog,cat,fox}'::varchar[], judgments => 'races');
SELECT count(*) AS about_the_newcomer FROM rifflesort_next_pairs('{ant,bee,fox}'::text[], 'races') WHERE 'fox' IN (a, b);

-- The best of four, the best and the worst, a tie, and two lists with no answer.
CREATE TABLE ballots (items integer[], places numeric[], weight float8 DEFAULT 1, voter text, poll text);
INSERT INTO ballots VALUES ('{4,1,3,2}', '{NULL,1,NULL,NULL}', 1, 'x', 'p'), ('{2,1,4,3}', '{2,1,3,2}', 2, 'y', 'p'),
                           ('{3,2}', '{7.5,7.5}', 1, 'x', 'q'), ('{5,1}', NULL, 1, 'x', 'p'), ('{6,1,2}', '{NULL,NULL,NULL}', 1, 'y', 'p');
SELECT group_key, rank, item, round(wins::numeric, 2) AS wins, round(ties::numeric, 2) AS ties, round(losses::numeric, 2) AS losses
FROM rifflesort_ratings('ballots', group_column => 'poll') ORDER BY 1, 3;
SELECT judge, judgments FROM rifflesort_judges('ballots', 'voter') ORDER BY 1;

-- A list of two means exactly what the pair means.
CREATE TABLE pairs AS
SELECT a, b, CASE WHEN a % 7 = b % 7 THEN 0.5 WHEN a % 11 <> b % 11 THEN verdict(a, b, 0.1)::integer END AS a_wins
FROM unnest(opaque_ids(20)) a, unnest(opaque_ids(20)) b WHERE a <> b AND a % 3 <> b % 2;
CREATE VIEW twos AS SELECT ARRAY[a, b] AS items, ARRAY[1 - a_wins, a_wins] AS places FROM pairs;
SELECT ARRAY(SELECT r FROM rifflesort_ratings('pairs', true) r) = ARRAY(SELECT r FROM rifflesort_ratings('twos', true) r) AS ratings,
       ARRAY(SELECT r FROM rifflesort_judgments('pairs') r) = ARRAY(SELECT r FROM rifflesort_judgments('twos') r) AS sorts,
       rifflesort_summary('pairs') = rifflesort_summary('twos') AS summaries;

-- Strengths and the worth of being shown first, where the truth is a Plackett-Luce model.
SELECT setseed(0.5);
CREATE TABLE truth AS SELECT n AS id, (n - 30.5) / 20 AS strength FROM generate_series(1, 60) n;
CREATE TABLE heats AS
SELECT array_agg(id ORDER BY lane) AS items, array_agg(-seen ORDER BY lane) AS places
FROM (SELECT heat, id, lane, strength - ln(-ln(random())) - (lane - 1) / 9.0 AS seen
      FROM (SELECT heat, id, strength, row_number() OVER (PARTITION BY heat ORDER BY random()) AS lane
            FROM generate_series(1, 300) heat, truth) drawn
      WHERE lane <= 10) run
GROUP BY heat;
SELECT avg((1000 + 173.72 * strength BETWEEN rating_low AND rating_high)::integer) >= 0.9 AS strengths_held
FROM rifflesort_ratings('heats', side_bias => true) JOIN truth ON id::text = item;
SELECT effect, points BETWEEN 130 AND 220 AS about_174 FROM rifflesort_effects('heats', side_bias => true);

-- The same heats as best and worst. The eight that tie in the middle must not shrink the ratings.
CREATE VIEW ends AS
SELECT items, ARRAY(SELECT (place > min(place) OVER ())::integer + (place = max(place) OVER ())::integer
                    FROM unnest(places) place) AS places
FROM heats;
SELECT avg((1000 + 173.72 * strength BETWEEN rating_low AND rating_high)::integer) >= 0.85 AS strengths_held,
       regr_slope(rating, 173.72 * strength) BETWEEN 0.7 AND 1.2 AS true_to_scale
FROM rifflesort_ratings('ends', side_bias => true) JOIN truth ON id::text = item;

-- The longest list.
CREATE TABLE marathon AS SELECT ARRAY(SELECT id_of(n) FROM generate_series(1, 2000) n) AS items;
SET rifflesort.max_memory = '100MB';
SELECT count(*) FILTER (WHERE rank = true_rank(item::integer)) AS in_place FROM rifflesort_judgments('marathon');
RESET rifflesort.max_memory;
UPDATE marathon SET items = items || 0;
SELECT * FROM rifflesort_ratings('marathon');

-- Bad rows and bad columns.
CREATE TABLE bad (items text[], places float8[], weight float8);
INSERT INTO bad VALUES ('{a,b,a}', '{1,2,3}', 1);
SELECT * FROM rifflesort_judgments('bad');
SELECT * FROM rifflesort_ratings('bad');
UPDATE bad SET items = '{a,b}';
SELECT * FROM rifflesort_judgments('bad');
UPDATE bad SET places = '{1,NaN}';
SELECT * FROM rifflesort_judgments('bad');
UPDATE bad SET items = '{{a},{b}}';
SELECT * FROM rifflesort_judgments('bad');
UPDATE bad SET weight = -1;
SELECT * FROM rifflesort_judgments('bad');
CREATE VIEW no_array AS SELECT 'a,b' AS items;
SELECT * FROM rifflesort_judgments('no_array');
CREATE VIEW words AS SELECT items, items AS places FROM races;
SELECT * FROM rifflesort_judgments('words');

-- A relation that also fits an older shape keeps that one.
CREATE VIEW older AS SELECT 'x' AS winner, 'y' AS loser, items FROM races;
SELECT item FROM rifflesort_judgments('older');

-- What cannot use lists says so.
CREATE TABLE board (rank integer, item text);
SELECT noisy_rank('ant'::text, 'board', judgments => 'races');
SELECT * FROM rifflesort_judgments('races', method => 'paper');
SELECT basketsort('{ant,bee}'::text[], 2, judgments => 'races');
SELECT * FROM rifflesort_ratings('ballots', covariates => '{weight}');
SELECT * FROM rifflesort_ratings('races', side_bias => true);

-- Next lists: one round shows each item once.
CREATE TABLE answers (items integer[], places integer[]);
SELECT count(DISTINCT list) AS lists, count(*) AS showings, count(DISTINCT item) AS items
FROM rifflesort_next_lists(opaque_ids(20), 'answers') list, unnest(list) item;
SELECT count(DISTINCT list) AS lists FROM rifflesort_next_lists(opaque_ids(20), 'answers', 5, 30) list;
SELECT count(*) AS orders_of_three FROM rifflesort_next_lists('{1,2,3}'::integer[], 'answers', count => 50);
SELECT count(*) FROM rifflesort_next_lists('{1}'::integer[], 'answers');
-- The subscripts of an int2vector start at 0.
SELECT DISTINCT array_dims(list) FROM rifflesort_next_lists('1 2 3'::int2vector, 'answers') list;
SELECT rifflesort_next_lists('{1,2}'::integer[], 'answers', size => 101);

-- Lists that are reserved one by one go to other items.
DO $$ BEGIN
    FOR turn IN 1..5 LOOP
        INSERT INTO answers SELECT rifflesort_next_lists(opaque_ids(20), 'answers', count => 1);
    END LOOP;
END $$;
SELECT count(DISTINCT item) >= 14 AS spread FROM answers, unnest(items) item;

-- Reserving the best contenders for a top k does not end the lists.
INSERT INTO answers SELECT list, ARRAY(SELECT true_rank(item) % 7 FROM unnest(list) item)
FROM rifflesort_next_lists(opaque_ids(20), 'answers', 20, 3) list;
DO $$ BEGIN
    FOR turn IN 1..10 LOOP
        INSERT INTO answers SELECT rifflesort_next_lists(opaque_ids(20), 'answers', count => 1, top_k => 3);
        ASSERT FOUND;
    END LOOP;
END $$;

-- With full and flawless answers the lists run out, and the order is exact.
DELETE FROM answers;
DO $$ BEGIN
    LOOP
        INSERT INTO answers SELECT list, ARRAY(SELECT true_rank(item) FROM unnest(list) item)
        FROM rifflesort_next_lists(opaque_ids(20), 'answers') list;
        EXIT WHEN NOT FOUND;
    END LOOP;
END $$;
SELECT count(*) <= 45 AS few_lists,
       (dislocation_of(ARRAY(SELECT item FROM rifflesort(opaque_ids(20), judgments => 'answers')))).max
FROM answers;

DROP SCHEMA lists_stored CASCADE;
