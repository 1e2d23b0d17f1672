-- Small tables with many votes on a pair, row by row.
CREATE SCHEMA vote_tables;
SET search_path = vote_tables, public;

-- Takes results such as 'ann 6-4 bo', and shows their ranking.
CREATE TABLE votes (winner text, loser text, weight float8);
CREATE PROCEDURE play(VARIADIC results text[]) LANGUAGE sql AS $$
    DELETE FROM votes;
    INSERT INTO votes
    SELECT vote.* FROM unnest(results) result, regexp_match(result, '(\w+) (\d+)-(\d+) (\w+)') part,
         LATERAL (VALUES (part[1], part[4], part[2]::float8), (part[4], part[1], part[3]::float8)) vote;
$$;
CREATE VIEW standing AS
SELECT rank() OVER (ORDER BY score DESC) AS place, item, rank_low, rank_high,
       abs(score) < 3 AS sane
FROM rifflesort_judgments('votes') ORDER BY 1, 2;

-- A race too close to call.
CALL play('ann 203-197 bo', 'bo 201-199 cy', 'ann 198-202 cy');
TABLE standing;

-- Against one baseline: like records are level, and others go by their record whatever the seed.
CALL play('ann 45-15 base', 'bo 45-15 base', 'cy 45-15 base');
TABLE standing;
CALL play('ann 35-45 base', 'bo 25-55 base', 'cy 15-65 base', 'di 5-75 base');
SELECT DISTINCT (SELECT string_agg(item, ' ' ORDER BY rank) FROM rifflesort_judgments('votes', seed => s))
FROM generate_series(1, 20) s;

-- One vote neither outweighs thousands nor pins a newcomer.
CALL play('ann 1-0 bo', 'ann 600-400 cy', 'bo 900-100 cy', 'ann 600-400 di', 'bo 900-100 di');
TABLE standing;
CALL play('ann 130-70 bo', 'bo 140-60 cy', 'ann 160-40 cy', 'new 1-0 ann');
SELECT item, rank_low, rank_high FROM standing WHERE item = 'new';
SELECT string_agg(item, ' ' ORDER BY place), count(DISTINCT place) FROM standing WHERE item <> 'new';

-- Unanimous rungs leave no doubt, even after one upset, and say nothing about the judge.
CALL play('a 80-0 b', 'b 80-0 c', 'c 80-0 d', 'd 80-0 e', 'e 80-0 f');
TABLE standing;
SELECT error_rate, accuracy FROM rifflesort_summary('votes');
INSERT INTO votes VALUES ('f', 'a', 1);
TABLE standing;

-- Single votes are obeyed, without making anyone level or sure, unless the judge is said never to err.
CALL play('a 1-0 b', 'b 1-0 c', 'c 1-0 d', 'd 1-0 e', 'e 1-0 f', 'b 1-0 x', 'b 1-0 y');
SELECT count(DISTINCT place) FILTER (WHERE item < 'x') AS places,
       count(DISTINCT place) FILTER (WHERE item >= 'x') AS twins_places,
       string_agg(item, ' ' ORDER BY place) FILTER (WHERE item < 'x') AS chain,
       bool_and(rank_high > rank_low) AS unsure
FROM standing;
DELETE FROM votes WHERE winner >= 'x' OR loser >= 'x';
SELECT item, rank_low, rank_high, round(score::numeric, 1) AS score
FROM rifflesort_judgments('votes', error_rate => 0);

SET client_min_messages = warning;
DROP SCHEMA vote_tables CASCADE;
