-- Tables whose opponents were not drawn at random, and other votes that mislead a plain fit.
CREATE SCHEMA matched_tables;
SET search_path = matched_tables, public;

CREATE FUNCTION luck(VARIADIC keys integer[]) RETURNS float8 LANGUAGE sql IMMUTABLE
RETURN (hashtextextended(keys::text, 0) & 4294967295) / 4294967296::float8;
CREATE FUNCTION plays(lead float8, VARIADIC keys integer[]) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN luck(VARIADIC keys) < rifflesort_win_probability(lead, 0);

-- A ladder of 500 players, 3 points apart, who meet only their 25 nearest on each side.
CREATE TABLE ladder AS
SELECT a, a + gap AS b, plays(3 * gap, a, gap, game) AS a_wins
FROM generate_series(1, 500) a, generate_series(1, 25) gap, generate_series(1, 2) game
WHERE a + gap <= 500;
SELECT avg(abs(rank - item::int)) < 15 AS ordered,
       avg((item::int BETWEEN rank_low AND rank_high)::int) > 0.9 AS honest,
       avg(rank_high - rank_low) < 100 AS narrow
FROM rifflesort_judgments('ladder');
SELECT avg(abs(rank - item::int)) < 15 AS ordered,
       stddev(rating) / stddev(3 * item::int) BETWEEN 0.7 AND 1.3 AS to_scale
FROM rifflesort_ratings('ladder');
-- The order survives the loss of every third player.
SELECT avg(abs(rank - item * 2 / 3.0)) < 15 AS ordered
FROM rifflesort(ARRAY(SELECT i FROM generate_series(1, 500) i WHERE i % 3 <> 0),
                judgments => 'ladder');

-- Two divisions of 16, 350 points apart, and 32 cup ties.
CREATE TABLE divisions AS
SELECT a, b, plays(350 * (b / 16 - a / 16), a, b) AS a_wins
FROM generate_series(0, 31) a, generate_series(0, 31) b
WHERE a <> b AND (a / 16 = b / 16 OR abs(a - b) = 16);
SELECT count(*) FILTER (WHERE (item::int < 16) <> (rank <= 16)) <= 4 AS apart,
       2 * avg(rating * sign(15.5 - item::int)) BETWEEN 180 AND 650 AS gap
FROM rifflesort_ratings('divisions');

-- Two votes for each item, against random opponents, do not pass for a ladder. The order is as
-- good as the share of wins, and the ratings spread no further than the strengths.
CREATE VIEW thin AS
SELECT panel, a, b, plays(600 * (luck(panel, a) - luck(panel, b)), panel, game, 0, 0) AS a_wins
FROM generate_series(1, 12) panel, generate_series(1, 1000) game,
     LATERAL (SELECT (1000 * luck(panel, game, 1))::int AS a, (1000 * luck(panel, game, 2))::int AS b) drawn
WHERE a <> b;
SET client_min_messages = warning;
SELECT avg(ours - by_share) > 0 AS ordered, max(spread) < 600 / sqrt(12) AS to_scale
FROM (SELECT corr(rating, strength) AS ours, corr((wins + 1) / (wins + losses + 2), strength) AS by_share,
             stddev(rating) AS spread
      FROM rifflesort_ratings('thin', group_column => 'panel'),
           LATERAL (SELECT luck(group_key::int, item::int) AS strength) truth
      GROUP BY group_key) panels;
RESET client_min_messages;

-- One more link changes no link of a chain by much.
CREATE VIEW chains AS
SELECT links, i AS winner, i + 1 AS loser FROM generate_series(15, 80) links, generate_series(1, links) i;
SELECT max(greatest(link / last, last / link)) < 1.3 AS steady
FROM (SELECT link, lag(link) OVER (ORDER BY links) AS last
      FROM (SELECT group_key::int AS links, (max(rating) - min(rating)) / group_key::int AS link
            FROM rifflesort_ratings('chains', group_column => 'links') GROUP BY 1) chain) pair;

-- An item that stands out from a level field is believed, upwards and downwards.
CREATE TABLE field AS
SELECT 'peer ' || peer AS a, 'base' AS b, 0.5 AS a_wins, 300 AS weight FROM generate_series(1, 25) peer
UNION ALL VALUES ('star', 'base', 0.9, 30), ('dud', 'base', 0.1, 30);
SELECT item, rank, abs(rating) > 150 AS far, sign(rating_low) = sign(rating_high) AS sure
FROM rifflesort_ratings('field', anchor => 'base', anchor_rating => 0)
WHERE item IN ('star', 'dud') ORDER BY rank;

-- With an anchor, the interval is that of the lead: 57 to 43 proves nothing, and 570 to 430 does.
CREATE VIEW duels AS
SELECT games, 'new' AS a, 'old' AS b, 0.57 AS a_wins, games AS weight FROM unnest('{100,1000}'::int[]) games;
SELECT group_key, item, round(rating_low / 5) * 5 AS low, round(rating_high / 5) * 5 AS high
FROM rifflesort_ratings('duels', group_column => 'games', anchor => 'old', anchor_rating => 0);

-- A handicap that cancels the gap in strength cannot be told from it, at any weight.
CREATE VIEW handicaps AS
SELECT weight AS size, a, b, 0.5 + 1e-9 AS a_wins, a - b AS handicap, weight
FROM generate_series(1, 7) a, generate_series(1, 7) b, unnest('{1e2,1e8,1e14}'::float8[]) weight
WHERE a < b;
SELECT group_key, round(max(abs(rating - 1000))) AS spread,
       max(rating_high - rating) BETWEEN 500 AND 1500 AS in_doubt
FROM rifflesort_ratings('handicaps', covariates => '{handicap}', group_column => 'size')
GROUP BY 1 ORDER BY group_key::float8;

-- Repeating a vote earns a judge no trust, and moves the ratings little.
CREATE TABLE crowd AS
SELECT a, b, plays(50 * (b - a), a, b, judge) AS a_wins, judge
FROM generate_series(1, 6) a, generate_series(1, 6) b, generate_series(1, 80) judge WHERE a < b;
CREATE VIEW stuffed AS TABLE crowd UNION ALL SELECT 2, 5, false, 0 FROM generate_series(1, 500);
CREATE VIEW echoed AS TABLE crowd UNION ALL SELECT 1, 6, true, 0 FROM generate_series(1, 500);
SELECT max(abs(x.rating - y.rating)) < 40 AS unmoved
FROM rifflesort_ratings('crowd', judge_column => 'judge') x
JOIN rifflesort_ratings('stuffed', judge_column => 'judge') y USING (item);
SELECT avg(reliability) FILTER (WHERE judge = '0') < avg(reliability) + 0.05 AS no_more_trusted
FROM rifflesort_judges('echoed');

-- Ten judges with tastes of their own, in 40 panels. An interval should hold the mean of all panels.
CREATE TABLE panels AS
SELECT panel, judge, a, b,
       plays(50 * (b - a) + 500 * (luck(panel, judge, a) - luck(panel, judge, b)),
             panel, judge, a, b, vote) AS a_wins
FROM generate_series(1, 40) panel, generate_series(1, 10) judge, generate_series(1, 5) a,
     generate_series(1, 5) b, generate_series(1, 6) vote WHERE a < b;
SELECT avg((mean BETWEEN rating_low AND rating_high)::int) > 0.88 AS honest,
       avg(rating_high - rating) < 3 * sqrt(avg((rating - mean) ^ 2)) AS narrow,
       max(mean) - min(mean) < 250 AS not_inflated
FROM (SELECT *, avg(rating) OVER (PARTITION BY item) AS mean
      FROM rifflesort_ratings('panels', group_column => 'panel', judge_column => 'judge')) rated;

-- All pairs of one race prove its order only if each is an independent answer.
CREATE VIEW race AS
SELECT i AS winner, j AS loser, current_setting('race.weight')::float8 AS weight
FROM generate_series(1, 25) i, generate_series(i + 1, 25) j;
SET race.weight = 1;
SELECT max(rank_high - rank_low) AS widest FROM rifflesort_judgments('race');
SET race.weight = 0.1;
SELECT avg(rank_high - rank_low) > 8 AS wide FROM rifflesort_judgments('race');
