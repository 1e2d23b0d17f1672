-- examples/human_judges.sql, with simulated people.
CREATE SCHEMA human_judges;
SET search_path = human_judges, public;
SET client_min_messages = error;
\set ECHO none
\i examples/human_judges.sql
\set ECHO all
INSERT INTO entries SELECT id, 'entry ' || id FROM unnest(opaque_ids(40)) id;

-- Two judges get different pairs, and reservations rank nothing.
SELECT count(*) FROM reserve_pairs('first', 10);
SELECT count(*) FROM reserve_pairs('second', 10);
SELECT count(DISTINCT (least(a, b), greatest(a, b))) AS pairs FROM verdicts;
SELECT count(rank) AS ranked FROM standings;

-- A reservation lapses. An answer stays, even if it is "cannot say".
SELECT count(*) AS recorded FROM (SELECT record_verdict(judge, a, b, NULL) FROM (TABLE verdicts ORDER BY judge LIMIT 1) AS one) AS calls;
CREATE TABLE lapsed AS SELECT a, b FROM verdicts WHERE judge = 'second';
UPDATE verdicts SET reserved_at = reserved_at - interval '2 hours';
SELECT count(*) FROM reserve_pairs('third', 5);
SELECT judge, count(*), count(answered_at) AS answered FROM verdicts GROUP BY judge ORDER BY judge;

-- Late answers are kept, and do not replace earlier ones.
SELECT count(*) AS recorded FROM (SELECT record_verdict('second', a, b, verdict(a, b, 0)::integer) FROM lapsed) AS calls;
SELECT count(*) AS recorded FROM (SELECT record_verdict('second', a, b, 0.5) FROM lapsed) AS calls;
SELECT count(*) AS kept FROM verdicts WHERE judge = 'second' AND a_wins IN (0, 1);

-- Five judges mark entries whose strengths have a deviation of 1.2 in log-odds. One only guesses.
TRUNCATE verdicts, entries;
INSERT INTO entries SELECT id, 'entry ' || id FROM unnest(opaque_ids(80)) id;
CREATE FUNCTION strength(id integer) RETURNS float8 LANGUAGE sql RETURN (40.5 - true_rank(id)) * 0.052;
SELECT setseed(0.75);
DO $$ BEGIN
    FOR round IN 1..200 LOOP
        PERFORM record_verdict(judge, a, b,
                               (random() < 1 / (1 + exp((strength(b) - strength(a)) * sign(round % 5))))::integer)
        FROM format('judge %s', round % 5) judge, reserve_pairs(judge, 30);
        EXIT WHEN NOT FOUND;
    END LOOP;
END $$;

-- The panel stops by itself, its reliability is honest, and it has found the guesser.
SELECT count(*) AS left_to_ask FROM reserve_pairs('first', 10);
SELECT count(*) < 2000 AS stopped_early, count(*) > count(DISTINCT (least(a, b), greatest(a, b))) AS pairs_met_again FROM verdicts;
SELECT reliability() >= 0.8 AS reached, abs(reliability() - corr(rating, strength(id)) ^ 2) < 0.1 AS honest FROM standings;
SELECT judge FROM rifflesort_judges('verdicts') WHERE reliability < 0.4;

DROP SCHEMA human_judges CASCADE;
