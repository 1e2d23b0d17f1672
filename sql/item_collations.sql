-- Text under collations that differ from byte order. A server without ICU has nothing to test.
SELECT NOT EXISTS (SELECT FROM pg_collation WHERE collname = 'en-x-icu') AS skipped \gset
\if :skipped
\quit
\endif
CREATE SCHEMA item_collations;
SET search_path = item_collations, public;
-- From version 16 on, a notice gives the locale's standard form.
SET client_min_messages = warning;
CREATE COLLATION any_case
    (provider = icu, locale = 'en@colStrength=secondary', deterministic = false);
RESET client_min_messages;

-- The comparator runs under the items' collation.
CREATE TABLE words (word text COLLATE "en-x-icu" PRIMARY KEY);
INSERT INTO words VALUES ('B'), ('a'), ('c');
SELECT ARRAY(SELECT item FROM rifflesort(ARRAY(SELECT word FROM words), 'text_lt')) AS english,
       ARRAY(SELECT item FROM rifflesort(ARRAY(SELECT word COLLATE "C" FROM words), 'text_lt'))
           AS bytes,
       ARRAY(SELECT (item).word FROM rifflesort_table(NULL::words, 'text_lt', key => 'word'))
           AS keys,
       (SELECT rifflesort_agg(word, 'text_lt'::regproc) FROM words) AS aggregate;

-- An option of type name brings the collation "C" to the call, but not to the items.
CREATE TABLE options AS SELECT 'adaptive'::name AS method;
SELECT (SELECT rifflesort_agg(word, 'text_lt', NULL, NULL, method, NULL, 0) FROM words, options)
           AS aggregate,
       ARRAY(SELECT item FROM rifflesort(ARRAY(SELECT word FROM words), 'text_lt', method => method))
           AS sorted,
       noisy_search('b', ARRAY(SELECT word FROM words ORDER BY word), 'text_lt', method => method)
FROM options;

-- Under one that ignores case, so does matching, whether the items or the columns bring it.
CREATE TABLE votes AS SELECT * FROM (VALUES ('C', 'b'), ('B', 'A')) v (winner, loser);
CREATE VIEW any_case_votes AS SELECT winner COLLATE any_case, loser COLLATE any_case FROM votes;
SELECT ARRAY(SELECT item FROM rifflesort('{a, b, c}'::text[] COLLATE any_case, NULL, 'votes'))
           AS items,
       ARRAY(SELECT item FROM rifflesort('{a, b, c}'::text[], NULL, 'any_case_votes')) AS columns,
       ARRAY(SELECT lower(item) FROM rifflesort_judgments('any_case_votes')) AS mentioned;

-- Using a collation takes no right on its schema.
CREATE SCHEMA item_collations_open;
CREATE TABLE item_collations_open.board AS SELECT * FROM (VALUES (1, 'a'), (2, 'c')) v (rank, item);
CREATE INDEX ON item_collations_open.board (rank);
CREATE INDEX ON item_collations_open.board (item);
CREATE VIEW item_collations_open.votes AS
SELECT loser COLLATE any_case AS winner, winner AS loser FROM votes;
CREATE ROLE regress_collated;
GRANT USAGE ON SCHEMA item_collations_open TO regress_collated;
GRANT SELECT ON ALL TABLES IN SCHEMA item_collations_open TO regress_collated;
SET ROLE regress_collated;
SELECT rank, comparisons FROM noisy_rank_interval(
    'b'::text, 'item_collations_open.board', judgments => 'item_collations_open.votes');
RESET ROLE;

SET client_min_messages = warning;
DROP SCHEMA item_collations, item_collations_open CASCADE;
DROP ROLE regress_collated;
