-- Sides, covariates and judges.
CREATE SCHEMA ratings_effects;
SET search_path = ratings_effects, public;

CREATE FUNCTION uniform(n bigint, seed bigint) RETURNS float8 LANGUAGE sql IMMUTABLE
RETURN (hashint8extended(n, seed) & 4294967295) / 4294967296::float8;

-- Item i is rated 1140 - 40 i. Being shown first is worth 60 points, and a word 0.5. Weak items
-- write so much more that they win more often.
CREATE TABLE games AS
SELECT n, a, b, words,
       uniform(n, 1) < rifflesort_win_probability(60 + 0.5 * words - 40 * a, -40 * b) AS a_wins
FROM generate_series(1, 6) a, generate_series(1, 6) b, generate_series(1, 600) game,
     LATERAL (SELECT game * 100 + a * 10 + b AS n) number,
     LATERAL (SELECT 120 * (a - b) + round(1000 * uniform(n, 2) - 500)::int AS words) length
WHERE a <> b;
SELECT string_agg(item, ' ' ORDER BY rank) AS by_wins FROM rifflesort_ratings('games');
SELECT string_agg(item, ' ' ORDER BY rank) AS by_merit,
       max(abs(rating - (1140 - 40 * item::int))) < 15 AS close
FROM rifflesort_ratings('games', side_bias => true, covariates => '{words}');
SELECT effect, abs(points - planted) < points_high - points_low AS close,
       points_high - points_low < planted / 4 AS sharp
FROM rifflesort_effects('games', side_bias => true, covariates => '{words}')
JOIN (VALUES ('side', 60), ('words', 0.5)) AS truth (effect, planted) USING (effect);
SELECT count(*) AS without_any FROM rifflesort_effects('games');

-- The unit changes nothing else. In the votes shape a covariate favours the winner.
CREATE VIEW described AS
SELECT *, words * 1e-200::float8 AS tiny, words * 1e30 AS huge, words AS "Again; --", 0 AS zero,
       true AS always, a_wins::int * 2 - 1 AS outcome
FROM games;
CREATE VIEW votes AS
SELECT a AS winner, b AS loser, 1 AS first, words FROM games WHERE a_wins
UNION ALL SELECT b, a, -1, -words FROM games WHERE NOT a_wins;
SELECT unit, abs(e.points * factor / plain.points - 1) < 1e-6 AS same_effect,
       (SELECT max(abs(x.rating_low - y.rating_low)) < 1e-3
        FROM rifflesort_ratings('described', covariates => ARRAY[unit]) x
        JOIN rifflesort_ratings('games', covariates => '{words}') y USING (item)) AS same_ratings
FROM (VALUES ('tiny', 1e-200), ('huge', 1e30), ('Again; --', 1)) units (unit, factor),
     rifflesort_effects('described', covariates => ARRAY[unit]) e,
     rifflesort_effects('games', covariates => '{words}') plain;
SELECT ARRAY(SELECT points FROM rifflesort_effects('votes', covariates => '{first, words}'))
     = ARRAY(SELECT points FROM rifflesort_effects('games', true, '{words}')) AS same;

-- One absurd value does not drown the others.
CREATE VIEW with_outlier AS TABLE games UNION ALL SELECT 0, 1, 2, 2000000000, true;
SELECT round(points::numeric, 1) AS points FROM rifflesort_effects('with_outlier', true, '{words}')
WHERE effect = 'words';

-- Constant and redundant columns get wide intervals, and leave the ratings alone.
SELECT effect, points_low < 0 AND points_high > 0 AS open
FROM rifflesort_effects('described', true, '{always, zero, words, WORDS}');
SELECT max(abs(x.rating - y.rating)) < 0.1 AS same_ratings,
       max(abs(x.rating_low - y.rating_low)) < 0.1 AS same_bounds
FROM rifflesort_ratings('described', true, '{always, zero, words, words}') x
JOIN rifflesort_ratings('games', true, '{words}') y USING (item);

-- A covariate that decides every vote leaves nothing to tell the items apart.
SELECT points BETWEEN 1000 AND 5000 AS large, points_high < 10000 AS bounded
FROM rifflesort_effects('described', covariates => '{outcome}');
SELECT max(abs(rating - 1000)) < 10 AS level, min(rank_high - rank_low) AS narrowest
FROM rifflesort_ratings('described', covariates => '{outcome}');

-- Refusals.
SELECT FROM rifflesort_effects('votes', side_bias => true);
SELECT FROM rifflesort_effects('games', covariates => '{length}');
SELECT FROM rifflesort_effects('games', covariates => '{"words + 1"}');
SELECT FROM rifflesort_effects('games', covariates => '{words, NULL}');
SELECT FROM rifflesort_effects('games', covariates => array_fill('words'::text, '{1001}'));
SELECT FROM rifflesort_judges('games');
SELECT FROM rifflesort_ratings('games', group_column => 'topic');
SELECT FROM rifflesort_ratings(NULL);
CREATE TABLE flawed (a text, b text, a_wins boolean, note text, missing int, endless float8);
INSERT INTO flawed VALUES ('A', 'B', true, '', NULL, 'Infinity');
SELECT FROM rifflesort_effects('flawed', covariates => '{note}');
SELECT FROM rifflesort_effects('flawed', covariates => '{missing}');
SELECT FROM rifflesort_ratings('flawed', covariates => '{endless}');
-- A match that is still to be played need not be described.
UPDATE flawed SET a_wins = NULL;
SELECT item, rank FROM rifflesort_ratings('flawed', covariates => '{missing}') ORDER BY item;

-- A crowd, in which the votes with no judge count as one judge's.
CREATE TABLE crowd AS
SELECT judge, a, b,
       uniform(n, 3) < first + r * (rifflesort_win_probability(-40 * a, -40 * b) - 0.5) AS a_wins
FROM (VALUES (1, 'Ann', 1, 0.5), (2, 'Bo', 1, 0.5), (3, 'Cy', 1, 0.5), (4, NULL, 1, 0.5),
             (5, 'random', 0, 0.5), (6, 'clicker', 0, 1), (7, 'reversed', -1, 0.5))
         AS judges (number, judge, r, first),
     generate_series(1, 20) a, generate_series(1, 20) b,
     LATERAL (SELECT number * 10000 + a * 100 + b AS n) serial
WHERE a <> b
UNION ALL SELECT 'once', 1, 2, true;
SELECT judge, judgments, round(reliability) + 0 AS about, round(a_win_share::numeric, 1) AS a_win_share,
       reliability BETWEEN reliability_low AND reliability_high AS inside,
       reliability_high - reliability_low > 1 AS wide, ordinality > 5 AS among_the_last
FROM rifflesort_judges('crowd') WITH ORDINALITY ORDER BY judge;
SELECT judge_column, max(abs(rating - (1420 - 40 * item::int))) < 120 AS close
FROM unnest('{NULL, judge}'::name[]) judge_column,
     rifflesort_ratings('crowd', judge_column => judge_column)
GROUP BY judge_column ORDER BY judge_column;

-- One judge is trusted. Votes have no side to prefer.
CREATE VIEW alone AS SELECT *, 'me' AS judge FROM votes;
SELECT judge, judgments, reliability > 0.9 AS trusted, a_win_share
FROM rifflesort_judges('alone', covariates => '{first, words}');

SET client_min_messages = warning;
DROP SCHEMA ratings_effects CASCADE;
