-- What a user of 0.2.0 may have built on it: stored answers, an ordered table, a view over each kind
-- of function, and changed rights. The judge is never wrong, so every version must agree on the order.
--
-- dump.sql is `pg_dump --no-owner` of this, run on 0.2.0 itself, less the \restrict lines that older
-- versions of psql do not know. rows.out is what rows.sql printed there.
CREATE TABLE parcels (id integer PRIMARY KEY, name text NOT NULL, grams integer NOT NULL);
INSERT INTO parcels VALUES
    (1, 'tea', 250), (2, 'crêpe pan', 900), (3, 'stamps', 20), (4, 'anvil', 30000),
    (5, 'a "good" book', 600), (6, 'socks', 80);

CREATE FUNCTION heavier(a parcels, b parcels) RETURNS boolean LANGUAGE sql RETURN a.grams > b.grams;
CREATE FUNCTION greater(a integer, b integer) RETURNS boolean LANGUAGE sql RETURN a > b;

CREATE TABLE answers (a integer NOT NULL, b integer NOT NULL, a_wins float8);
CALL rifflesort_collect('parcels', 'heavier', 'answers');

CREATE TABLE votes (winner text, loser text, weight numeric);
INSERT INTO votes VALUES ('rye', 'spelt', 30), ('spelt', 'rye', 2), ('spelt', 'oat', 25), ('rye', 'oat', 40);

CREATE TABLE ordered AS
SELECT rank, item FROM rifflesort(ARRAY[30, 10, 50, 20, 40], 'greater');
CREATE UNIQUE INDEX ON ordered (rank);

CREATE VIEW sorted_array AS
SELECT rank, item FROM rifflesort(ARRAY[2, 3, 1], comparator => 'greater', top_k => 3, seed => 1);
CREATE VIEW sorted_table AS
SELECT rank, (item).name FROM rifflesort_table(NULL::parcels, judgments => 'answers');
CREATE MATERIALIZED VIEW ranked_votes AS
SELECT rank, item, comparisons, component, rank BETWEEN rank_low AND rank_high AS within
FROM rifflesort_judgments('votes');
CREATE VIEW aggregates AS
SELECT rifflesort_agg(id, 'greater'::regproc) AS asked,
       rifflesort_agg(id, 'answers'::regclass) AS stored,
       rifflesort_agg(id, NULL, 'answers') AS either,
       rifflesort_agg(id, 'greater', NULL, 100, 'adaptive', 0, 7) AS with_options
FROM parcels;
CREATE VIEW placed AS
SELECT noisy_rank(35, 'ordered', 'greater', error_rate => 0),
       (SELECT rank FROM noisy_rank_interval(5, 'ordered', 'greater', error_rate => 0)),
       noisy_search(25, ARRAY[30, 20, 10], 'greater', error_rate => 0);
CREATE VIEW next_pairs AS
SELECT least(a, b), greatest(a, b) FROM rifflesort_next_pairs(ARRAY['rye', 'millet'], 'votes', 1);
CREATE VIEW measures AS
SELECT items, judgments, pairs, all_pairs, total
FROM rifflesort_summary('votes'), rifflesort_estimate(100), dislocation(ARRAY[2, 1, 3], ARRAY[1, 2, 3]);
CREATE VIEW repaired AS
SELECT basketsort(ARRAY[3, 4, 1, 2], 1, 'greater', error_rate => 0);
CREATE VIEW rated AS
SELECT rank, item, wins, losses, rating BETWEEN rating_low AND rating_high AS within,
       rifflesort_win_probability(rating, rating) AS even
FROM rifflesort_ratings('votes', anchor => 'oat');
CREATE VIEW signed AS SELECT *, 'ann' AS judge FROM answers;
CREATE VIEW explained AS
SELECT effect, judge FROM rifflesort_effects('answers', side_bias => true), rifflesort_judges('signed');
CREATE VIEW reranked AS SELECT rank, item FROM rifflesort_rerank(ARRAY[2, 3, 1], 'greater', top_k => 1);

REVOKE EXECUTE ON FUNCTION rifflesort_judges FROM PUBLIC;
REVOKE EXECUTE ON FUNCTION rifflesort_summary FROM PUBLIC;
