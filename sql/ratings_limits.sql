-- Ratings under rights, max_memory and timeouts.
CREATE SCHEMA ratings_limits;
SET search_path = ratings_limits, public;
SET client_min_messages = warning;

CREATE TABLE votes AS
SELECT a, b, verdict(a, b, 0.1) AS a_wins, n % 50 AS judge, n % 2 AS topic, n % 7 AS length
FROM generate_series(1, 10000) n, id_of(n % 999 + 1) a, id_of(abs(hashint4(n)) % 999 + 1) b;
CREATE TABLE calls (call text);
INSERT INTO calls VALUES ($$rifflesort_ratings('votes')$$),
                         ($$rifflesort_ratings('votes', group_column => 'topic')$$),
                         ($$rifflesort_effects('votes', covariates => '{length}')$$),
                         ($$rifflesort_judges('votes')$$);

-- Only the columns that are named need a right, and policies decide the rows.
CREATE ROLE regress_rater;
GRANT USAGE ON SCHEMA ratings_limits TO regress_rater;
GRANT SELECT ON calls TO regress_rater;
GRANT SELECT (a, b, a_wins, topic) ON votes TO regress_rater;
ALTER TABLE votes ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON votes USING (topic = 1);
SET ROLE regress_rater;
SELECT call, sqlstate_of('SELECT ' || call) FROM calls;
SELECT DISTINCT group_key FROM rifflesort_ratings('votes', group_column => 'topic');
RESET ROLE;

-- The amount in the refusal is enough.
CREATE FUNCTION amount_for(call text) RETURNS text LANGUAGE plpgsql
SET rifflesort.max_memory = '100kB' AS $$
BEGIN
    EXECUTE 'SELECT ' || call;
EXCEPTION WHEN configuration_limit_exceeded THEN
    RETURN substring(SQLERRM FROM '^this job could need (\d+[kM]B) of memory');
END $$;
SELECT call, set_config('rifflesort.max_memory', amount, false) = amount AS refused,
       sqlstate_of('SELECT ' || call)
FROM calls, amount_for(call) amount;

-- Input that has no end stops at the memory limit, or at the timeout if its votes repeat.
CREATE VIEW endless AS
SELECT 1 AS winner, 2 AS loser, n AS length, repeat('x', 10000) || n AS judge
FROM (SELECT generate_series(1, 2000000000) AS n) numbers;
SELECT sqlstate_of($$SELECT rifflesort_judges('endless')$$);
SET statement_timeout = '100ms';
SELECT sqlstate_of($$SELECT rifflesort_ratings('endless')$$);
RESET statement_timeout;
RESET rifflesort.max_memory;

-- A view cannot change the layout of a judge's type while values of it are held.
CREATE TYPE badge AS (number integer);
CREATE FUNCTION meddle() RETURNS integer LANGUAGE plpgsql AS $$
BEGIN
    ALTER TYPE badge DROP ATTRIBUTE number, ADD ATTRIBUTE name text;
    RETURN 1;
END $$;
CREATE VIEW meddling AS SELECT meddle() AS winner, 2 AS loser, NULL::badge AS judge;
SELECT sqlstate_of($$SELECT rifflesort_judges('meddling')$$);

DROP SCHEMA ratings_limits CASCADE;
DROP ROLE regress_rater;
