-- Placing one item by stored judgments, alone or before a comparator.
CREATE SCHEMA placement;
SET search_path = placement, public;

CREATE TABLE board AS SELECT 10 * n AS rank, chr(96 + n) AS item FROM generate_series(1, 9) n;
CREATE TABLE games (a varchar, b text, a_wins real, weight integer DEFAULT 1);
INSERT INTO games VALUES
    ('between', 'c', 0, 1), ('d', 'between', 0, 1), ('between', 'stranger', 1, 1),
    ('top', 'a', 0.9, 1),
    ('i', 'bottom', 1, 1),
    ('level', 'f', 0.5, 1),
    ('unanswered', 'a', NULL, 1), ('weightless', 'a', 1, 0), ('outsider', 'stranger', 1, 1),
    ('outvoted', 'g', 0, 5), ('outvoted', 'g', 1, 1), ('outvoted', 'h', 1, 3),
    ('upset', 'a', 1, 1), ('upset', 'c', 0, 1), ('upset', 'd', 0, 1), ('upset', 'e', 0, 1),
    ('upset', 'f', 1, 1), ('upset', 'g', 1, 1), ('upset', 'h', 1, 1);
CREATE VIEW places AS
SELECT item, rank, rank BETWEEN rank_low AND rank_high AS inside, comparisons,
       noisy_search(item, ARRAY(SELECT item FROM board ORDER BY rank), judgments => 'games')
FROM unnest('{between,top,bottom,level,outvoted,upset,unanswered,weightless,outsider,new}'::text[]) item,
     noisy_rank_interval(item, 'board', judgments => 'games');
CREATE TABLE before_indexes AS TABLE places;
TABLE before_indexes;
CREATE INDEX ON board (rank);
TABLE places EXCEPT TABLE before_indexes;
CREATE INDEX ON board (item);
TABLE places EXCEPT TABLE before_indexes;

-- With whole rows, item_column is the key.
SELECT noisy_rank(ROW(NULL, 'between')::board, 'board', judgments => 'games') AS by_key,
       noisy_rank(ROW(NULL, NULL)::board, 'board', judgments => 'games') AS no_key;

-- Items match by their type's equality.
CREATE TABLE decimals AS SELECT 1.00 AS winner, 1.50 AS loser UNION ALL SELECT 1.500, 2;
SELECT noisy_search(1.5, '{1.0,2.0,3.0}', judgments => 'decimals');
CREATE TYPE size AS ENUM ('small', 'medium', 'large');
CREATE DOMAIN stocked AS size;
CREATE TABLE racks (rank integer PRIMARY KEY, item stocked UNIQUE, codes character(2)[] UNIQUE);
INSERT INTO racks VALUES (1, 'small', '{s}'), (2, 'large', '{xl}');
CREATE TABLE sizes AS SELECT 'small'::stocked AS winner, 'medium'::stocked AS loser
                      UNION ALL SELECT 'medium', 'large';
CREATE TABLE codes (winner varchar[], loser varchar[]);
INSERT INTO codes VALUES ('{s}', '{xm}'), ('{xm}', '{xl}');
SELECT noisy_rank('medium'::stocked, 'racks', judgments => 'sizes') AS domain_over_enum;
SELECT rank, comparisons
FROM noisy_rank_interval('{xm}'::character(2)[], 'racks', judgments => 'codes', item_column => 'codes');

-- Stored pairs are not asked again, whether or not their rows can be looked up.
CREATE TABLE ids AS SELECT rank, id_of(2 * rank) AS item FROM generate_series(1, 300) rank;
CREATE TABLE answers AS
SELECT id_of(201)::bigint AS a, item AS b, verdict(id_of(201), item, 0.1) AS a_wins FROM ids;
CALL use_judge(0.1);
CREATE VIEW reuse AS
SELECT method, abs(noisy_rank(id_of(201), 'ids', 'judge', 'answers', method => method) - 101) <= 3
           AS close, judge_calls()
FROM unnest('{adaptive,paper}'::text[]) method;
TABLE reuse;
CREATE INDEX ON ids (rank);
TABLE reuse;
SELECT noisy_rank(id_of(201), 'ids', 'judge', 'answers', max_comparisons => 0)
     = noisy_rank(id_of(201), 'ids', judgments => 'answers') AS as_if_alone;
SELECT abs(noisy_rank(id_of(201), 'ids', judgments => 'answers', method => 'paper') - 101) <= 3
    AS close;

-- Many games tell how far the item is from a row, in a short table or a long one. One lucky win does
-- not outweigh them, but a comparator that has been asked does.
CREATE TABLE long AS SELECT n AS rank, n AS item FROM generate_series(1, 5000) n;
CREATE VIEW short AS SELECT * FROM long WHERE rank <= 100;
CREATE TABLE records (item integer, opponent integer, won integer, lost integer);
INSERT INTO records VALUES (-1, 1, 490, 510), (-1, 2, 495, 505), (-2, 1, 400, 600), (-2, 2, 420, 580),
                           (-3, 1, 1, 0), (-3, 50, 500, 500);
CREATE VIEW matches AS SELECT item AS winner, opponent AS loser, won AS weight FROM records
                       UNION ALL SELECT opponent, item, lost FROM records;
SELECT ordered, item, rank BETWEEN best AND worst AS near, rank_high <= 10 * worst AS bounded
FROM unnest('{short,long}'::regclass[]) ordered,
     (VALUES (-1, 2, 4), (-2, 5, 15), (-3, 35, 80)) v (item, best, worst),
     noisy_rank_interval(item, ordered, judgments => 'matches');
SELECT noisy_rank(-3, 'short', 'int4lt', 'matches') AS overruled;

-- Faults in the judgments.
SELECT sqlstate_of($$SELECT noisy_rank('top'::text, 'board', judgments => 'games', method => 'paper')$$);
SELECT noisy_rank(1, 'ids', judgments => 'games');
INSERT INTO games VALUES ('top', 'top', 1), ('top', NULL, 1);
SELECT noisy_rank('top'::text, 'board', judgments => 'games');
INSERT INTO games VALUES ('top', 'b', 2);
\set SHOW_CONTEXT never
SELECT noisy_rank('top'::text, 'board', 'text_lt', 'games');

SET client_min_messages = warning;
DROP SCHEMA placement CASCADE;
