-- rifflesort_leads and rifflesort_next_battles.
CREATE SCHEMA arena;
SET search_path = arena, public;

-- A long match decides a lead, though neither item is known well against the field.
CREATE TABLE versions AS
SELECT 'v2' AS a, 'v1' AS b, (n <= 2200)::integer AS a_wins FROM generate_series(1, 4000) n
UNION ALL SELECT 'v1', 'strong', (n <= 2)::integer FROM generate_series(1, 10) n
UNION ALL SELECT 'v1', 'weak', (n <= 9)::integer FROM generate_series(1, 10) n;
SELECT a, b, points_low > 0 AS decided FROM rifflesort_leads('versions');
SELECT a, b, round(points) AS points, round(points_low) AS low, round(points_high) AS high, a_is_better > 0.999 AS sure
FROM rifflesort_leads('versions', '{v1,v2,v1}');
SELECT count(*) AS pairs FROM rifflesort_leads('versions', '{v1,v2,weak,strong}');

-- Draws narrow it: the exact interval is 7.0 +- 3.4.
CREATE TABLE draws (a text, b text, a_wins float8, weight integer);
INSERT INTO draws VALUES ('new', 'old', 1, 70), ('new', 'old', 0, 30), ('new', 'old', 0.5, 1900);
SELECT round(points::numeric, 1) AS points, round((points_high - points)::numeric, 1) AS margin FROM rifflesort_leads('draws');

-- On a ladder too long for a covariance, neighbours that met are still known against each other.
CREATE VIEW ladder AS
SELECT n AS a, n + 1 AS b, 0.7 AS a_wins, 1000 AS weight FROM generate_series(1, 500) n;
SELECT count(*) AS leads, max(points_high - points) < 50 AS narrow FROM rifflesort_leads('ladder');

-- Each opening is played with both colours and favours White, which cancels within its cluster.
SELECT setseed(0.25);
CREATE TABLE openings AS SELECT n AS opening, 900 * (random() - 0.5) AS edge FROM generate_series(1, 300) n;
CREATE TABLE games AS
SELECT opening, opening % 3 AS venue, a, b, CASE WHEN form > 200 THEN 1 WHEN form < -200 THEN 0 ELSE 0.5 END AS a_wins
FROM (SELECT *, edge + gain + 200 * (random() - 0.5) AS form
      FROM openings, (VALUES ('new', 'old', 15), ('old', 'new', -15)) sides (a, b, gain)) played;
CREATE FUNCTION margin(cluster name) RETURNS float8 LANGUAGE sql
RETURN (SELECT points_high - points FROM rifflesort_leads('games', cluster_column => cluster));
SELECT margin('opening') < margin(NULL) / 2 AS paired_is_narrower;
-- One cluster is no more than one vote.
ALTER TABLE games ADD season integer;
SELECT margin('season') > 400 AS one_cluster_is_wide;

SELECT * FROM rifflesort_leads('versions', '{v1,v3}');
SELECT * FROM rifflesort_leads('versions', array_fill('v1'::text, '{1001}'));
SELECT * FROM rifflesort_leads('versions', cluster_column => 'prompt');

-- An empty table has no leads, and its first battles connect all the items.
CREATE TABLE votes (a integer, b integer, a_wins float8, voter text);
SELECT count(*) FROM rifflesort_leads('votes');
INSERT INTO votes SELECT a, b, verdict(a, b, 0.1)::integer, 'first' FROM rifflesort_next_battles(opaque_ids(25), 'votes', 40);
SELECT count(*) AS items, max(component) AS components FROM rifflesort_ratings('votes');

-- They go on after every pair has met, with sides dealt at random.
INSERT INTO votes SELECT a, b, verdict(a, b, 0.05, 4, n)::integer, 'crowd'
FROM unnest(opaque_ids(25)) a, unnest(opaque_ids(25)) b, generate_series(1, 4) n WHERE a < b;
SELECT count(*), avg((true_rank(a) < true_rank(b))::integer) BETWEEN 0.4 AND 0.6 AS even_sides,
       avg(abs(true_rank(a) - true_rank(b))) < 6 AS close
FROM rifflesort_next_battles(opaque_ids(25), 'votes', 1000);
SELECT count(*) AS by_default FROM rifflesort_next_battles(opaque_ids(25), 'votes');
SELECT avg(least(true_rank(a), true_rank(b))) < 6 AS near_the_top FROM rifflesort_next_battles(opaque_ids(25), 'votes', 100, top_k => 3);

-- A newcomer comes first, until enough of its votes are under way.
CREATE VIEW share_of_newcomer AS
SELECT avg((id_of(26) IN (a, b))::integer) AS share FROM rifflesort_next_battles(opaque_ids(26), 'votes', 10);
SELECT share >= 0.5 AS favoured FROM share_of_newcomer;
INSERT INTO votes SELECT id_of(26), id_of(1 + n % 25), NULL, 'crowd' FROM generate_series(1, 500) n;
SELECT share <= 0.1 AS served FROM share_of_newcomer;

-- Two groups that never met are joined at once.
CREATE VIEW halves AS SELECT * FROM votes WHERE true_rank(a) % 2 = true_rank(b) % 2 AND a_wins IS NOT NULL;
SELECT true_rank(a) % 2 <> true_rank(b) % 2 AS joins FROM rifflesort_next_battles(opaque_ids(25), 'halves', 1);

-- One judge gets each pair once, and none that it has had.
SELECT count(*) = count(DISTINCT (least(a, b), greatest(a, b))) AS all_different,
       count(*) + (SELECT count(DISTINCT (least(a, b), greatest(a, b))) FROM votes WHERE voter = 'first') AS with_its_own
FROM rifflesort_next_battles(opaque_ids(25), 'votes', 1000, judge_column => 'voter', judge => 'first');
SELECT count(*) FROM rifflesort_next_battles(opaque_ids(25), 'votes', 1000, judge_column => 'voter', judge => 'crowd');
SELECT count(*) FROM rifflesort_next_battles(opaque_ids(25), 'votes', 1000, judge_column => 'voter', judge => 'unknown');

SELECT count(*) FROM rifflesort_next_battles('{1,1,NULL}'::integer[], 'votes', 5);
SELECT * FROM rifflesort_next_battles('{1,2}'::integer[], 'votes', judge => 'first');
SELECT * FROM rifflesort_next_battles('{1,2}'::integer[], 'votes', -1);
SELECT sqlstate_of($$SELECT * FROM rifflesort_next_battles('{1,2}'::integer[], 'votes', 2000000000)$$);

SET client_min_messages = warning;
DROP SCHEMA arena CASCADE;
