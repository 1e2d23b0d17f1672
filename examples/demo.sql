-- A tour of rifflesort. `make demo` runs it on a throw-away server.
\set ON_ERROR_STOP on
\set QUIET on
\pset footer off
\pset pager off
SET client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS rifflesort;

-- Parcel number n weighs 1000 to 2990 grams, in no order. Only the balance looks at the weights.
CREATE TABLE parcels (id integer PRIMARY KEY, grams integer);
INSERT INTO parcels
SELECT id, 990 + 10 * row_number() OVER (ORDER BY md5(id::text)) FROM generate_series(1, 200) id;

-- The balance is wrong about one pair in ten, and weighing that pair again does not help.
CREATE SEQUENCE weighings;
CREATE FUNCTION heavier(a integer, b integer) RETURNS boolean LANGUAGE sql AS $$
    SELECT nextval('weighings');
    SELECT (x.grams > y.grams) <> (md5(least(a, b) || ' ' || greatest(a, b)) < '199a')
    FROM parcels x, parcels y WHERE x.id = a AND y.id = b;
$$;

-- Binary insertion, which believes every answer, as any ordinary sort does.
CREATE FUNCTION ordinary_sort(ids integer[]) RETURNS integer[] LANGUAGE plpgsql AS $$
DECLARE
    sorted integer[] := '{}';
    id integer;
    low integer;
    high integer;
BEGIN
    FOREACH id IN ARRAY ids LOOP
        low := 1;
        high := cardinality(sorted) + 1;
        WHILE low < high LOOP
            IF heavier(id, sorted[(low + high) / 2]) THEN
                high := (low + high) / 2;
            ELSE
                low := (low + high) / 2 + 1;
            END IF;
        END LOOP;
        sorted := sorted[:low - 1] || id || sorted[low:];
    END LOOP;
    RETURN sorted;
END $$;

CREATE TABLE ordinary AS
SELECT rank, item
FROM unnest(ordinary_sort(ARRAY(SELECT id FROM parcels ORDER BY id)))
    WITH ORDINALITY AS sorted (item, rank);
SELECT currval('weighings') AS ordinary_calls \gset

CREATE TABLE riffled AS
SELECT rank, item FROM rifflesort(ARRAY(SELECT id FROM parcels), comparator => 'heavier');
SELECT currval('weighings') - :ordinary_calls AS riffled_calls \gset

\echo '1. Sort 200 parcels, heaviest first, on a balance that is wrong about one pair in ten.'
\echo
\echo '   SELECT rank, item FROM rifflesort(ARRAY(SELECT id FROM parcels), comparator => ''heavier'');'
\echo
SELECT rank, 3000 - 10 * rank AS "true grams", x.grams AS "ordinary sort", y.grams AS rifflesort
FROM ordinary JOIN riffled USING (rank)
JOIN parcels x ON x.id = ordinary.item
JOIN parcels y ON y.id = riffled.item
WHERE rank <= 10 ORDER BY rank;

SELECT sort, weighings, round(mean::numeric, 1) AS "places off, mean", max AS "places off, worst"
FROM (VALUES ('ordinary sort', :ordinary_calls, ARRAY(SELECT item FROM ordinary ORDER BY rank)),
             ('rifflesort', :riffled_calls, ARRAY(SELECT item FROM riffled ORDER BY rank)))
         AS run (sort, weighings, items),
     dislocation(items, ARRAY(SELECT id FROM parcels ORDER BY grams DESC));

CREATE TABLE votes (winner text, loser text, weight integer);
INSERT INTO votes VALUES
    ('mango', 'peach', 9), ('peach', 'mango', 2), ('mango', 'apple', 8), ('apple', 'mango', 1),
    ('peach', 'pear', 6), ('pear', 'peach', 5), ('pear', 'apple', 7), ('apple', 'pear', 2),
    ('peach', 'apple', 6), ('apple', 'peach', 2), ('apple', 'quince', 9), ('quince', 'apple', 1),
    ('pear', 'quince', 5);

\echo '2. Rank a table of votes (winner, loser) that contradict each other and leave pairs out.'
\echo '   rank_low to rank_high is a 95% interval.'
\echo
\echo '   SELECT * FROM rifflesort_judgments(''votes'');'
\echo
SELECT rank, item, rank_low, rank_high, round(score::numeric, 2) AS score, comparisons
FROM rifflesort_judgments('votes');

\echo '3. Rate the same votes on the Elo scale, where a lead of 400 points is odds of ten to one.'
\echo '   low to high is a 95% interval.'
\echo
\echo '   SELECT * FROM rifflesort_ratings(''votes'');'
\echo
SELECT rank, item, round(rating) AS rating, round(rating_low) AS low, round(rating_high) AS high,
       wins, losses,
       round(100 * rifflesort_win_probability(rating, lead(rating) OVER (ORDER BY rank))) || '%'
           AS "beats the next"
FROM rifflesort_ratings('votes');

CREATE INDEX ON riffled (rank);
INSERT INTO parcels VALUES (201, 2495);

\echo '4. Place a new parcel among the sorted ones, without sorting again.'
\echo
\echo '   SELECT * FROM noisy_rank_interval(201, ''riffled'', comparator => ''heavier'');'
\echo
SELECT (SELECT count(*) FROM parcels WHERE grams >= 2495) AS "true rank", *
FROM noisy_rank_interval(201, 'riffled', comparator => 'heavier');

\echo 'To try queries of your own: make psql'
