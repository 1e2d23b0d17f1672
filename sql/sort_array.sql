-- rifflesort() with a comparator: what it asks, and what it returns.
CREATE SCHEMA sort_array;
SET search_path = sort_array, public;
SET client_min_messages = error;

-- Every result type, with one rule of direction.
CREATE FUNCTION as_smallint(a int, b int) RETURNS smallint LANGUAGE sql RETURN a - b;
CREATE FUNCTION as_bigint(a int, b int) RETURNS bigint LANGUAGE sql RETURN (a - b) * 4294967296;
CREATE FUNCTION as_real(a int, b int) RETURNS real LANGUAGE sql RETURN (a < b)::int;
CREATE FUNCTION as_double(a int, b int) RETURNS float8 LANGUAGE sql
RETURN CASE WHEN a < b THEN 0.9 ELSE 0.1 END;
CREATE FUNCTION as_numeric(a int, b int) RETURNS numeric LANGUAGE sql RETURN (a < b)::int;
CREATE DOMAIN verdict AS boolean;
CREATE FUNCTION as_domain(a int, b int) RETURNS verdict LANGUAGE sql RETURN a < b;
SELECT comparator, ARRAY(SELECT item FROM rifflesort(ARRAY[4, 7, 1, 6, 3, 5, 2], comparator))
FROM unnest('{int4lt, int4gt, btint4cmp, as_smallint, as_bigint, as_real, as_double, as_numeric,
              as_domain}'::regproc[]) comparator;

-- An error-free comparator gives the exact order, whatever the method.
CALL use_judge(0);
SELECT method, bool_and(
    ARRAY(SELECT true_rank(item) FROM rifflesort(opaque_ids(n), 'judge', method => method))
    = ARRAY(SELECT generate_series(1, n))) AS exact
FROM unnest('{adaptive, paper, derandomized}'::text[]) method,
     unnest('{0, 1, 2, 3, 5, 17, 64}'::int[]) n
GROUP BY method ORDER BY method;

-- What the columns promise.
CREATE TABLE asked (a int, b int);
CREATE FUNCTION logged(a int, b int) RETURNS boolean LANGUAGE sql AS $$
    INSERT INTO asked VALUES (a, b) RETURNING judge(a, b)
$$;
CALL use_judge(0.1);
CREATE TABLE ranked AS SELECT * FROM rifflesort(opaque_ids(200), 'logged') WITH ORDINALITY;
SELECT array_agg(item ORDER BY item) = opaque_ids(200) AS each_once,
       bool_and(rank = ordinality) AS in_rank_order,
       bool_and(1 <= rank_low AND rank_low <= rank AND rank <= rank_high AND rank_high <= 200)
           AS interval_holds_rank,
       array_agg(score ORDER BY rank) = array_agg(score ORDER BY score DESC) AS score_never_rises,
       bool_and(comparisons = (SELECT count(*) FROM asked WHERE item IN (a, b))) AS counted,
       max(component) AS components
FROM ranked;

-- No pair is asked twice, and the side that an item is shown on tells nothing.
SELECT count(*) = count(DISTINCT (least(a, b), greatest(a, b))) AS once,
       avg((a < b)::int) BETWEEN 0.45 AND 0.55 AS either_value_first,
       avg((true_rank(a) < true_rank(b))::int) BETWEEN 0.45 AND 0.55 AS either_rank_first
FROM asked;

-- The order of the input makes no difference, and the seed does.
CREATE FUNCTION result_of(ids int[], comparator regproc, seed bigint = 0) RETURNS text
LANGUAGE sql RETURN (SELECT array_agg(r) FROM rifflesort(ids, comparator, seed => seed) r);
SELECT result_of(opaque_ids(100), 'judge')
           = result_of(ARRAY(SELECT id_of(generate_series(100, 1, -1))), 'judge') AS any_order,
       result_of(opaque_ids(100), 'judge') <> result_of(opaque_ids(100), 'judge', 1) AS seeded;

-- A judge that knows nothing leaves no trace of the values or of their positions.
CREATE FUNCTION always_tie(int, int) RETURNS int LANGUAGE sql RETURN 0;
CREATE FUNCTION no_answer(int, int) RETURNS boolean LANGUAGE sql RETURN NULL::boolean;
SELECT comparator, abs(corr(rank, item)) < 0.2 AS uninformed, min(comparisons) > 0 AS counted,
       count(DISTINCT component) AS components
FROM unnest('{always_tie, no_answer}'::regproc[]) comparator,
     rifflesort(ARRAY(SELECT generate_series(1, 400)), comparator, max_comparisons => 4000)
GROUP BY comparator ORDER BY comparator::text;

-- NULLs come last, repeats side by side, and dimensions do not matter.
SELECT rank, item, rank BETWEEN rank_low AND rank_high AS in_interval, score IS NULL AS no_score,
       comparisons > 0 AS compared, component
FROM rifflesort(ARRAY[[3, NULL, 1], [2, 3, NULL]], 'int4lt');
SELECT count(*) FROM rifflesort(array_fill(id_of(1), ARRAY[5]), 'judge');
SELECT rank, item, rank_low, rank_high, comparisons, component FROM rifflesort(ARRAY[7], 'int4lt');
SELECT (SELECT count(*) FROM rifflesort('{}'::int[], 'int4lt')) AS empty,
       (SELECT count(*) FROM rifflesort(NULL::int[], 'int4lt')) AS null_array,
       (SELECT count(*) FROM rifflesort('{NULL, NULL}'::int[], 'int4lt')) AS only_nulls;

-- Implicit casts, polymorphism, default arguments and overloaded names.
CREATE FUNCTION wider(a numeric, b float8) RETURNS boolean LANGUAGE plpgsql
AS 'BEGIN RETURN a < b; END';
CREATE FUNCTION anything(a anyelement, b anyelement) RETURNS boolean LANGUAGE plpgsql
AS 'BEGIN RETURN a < b; END';
CREATE FUNCTION difference(a anycompatible, b anycompatible) RETURNS anycompatible LANGUAGE sql
AS 'SELECT a - b';
CREATE FUNCTION directed(a int, b int, descending boolean = true) RETURNS boolean LANGUAGE plpgsql
AS 'BEGIN RETURN (a < b) <> descending; END';
SELECT comparator, ARRAY(SELECT item FROM rifflesort(ARRAY[2, 3, 1], comparator))
FROM unnest('{wider, anything, difference, directed}'::regproc[]) comparator;
-- The type of a default helps to decide a polymorphic result, which is a probability in both.
CREATE FUNCTION widened(a anycompatible, b anycompatible, sure anycompatible = 0.9)
RETURNS anycompatible LANGUAGE plpgsql AS 'BEGIN RETURN CASE WHEN a < b THEN sure ELSE 0 END; END';
CREATE FUNCTION by_default(a int, b int, sure anyelement = 0.9)
RETURNS anyelement LANGUAGE plpgsql AS 'BEGIN RETURN CASE WHEN a < b THEN sure ELSE 0 END; END';
SELECT comparator, ARRAY(SELECT item FROM rifflesort(ARRAY[2, 3, 1], comparator))
FROM unnest('{widened, by_default}'::regproc[]) comparator;
CREATE FUNCTION wider(a text, b text) RETURNS boolean LANGUAGE sql RETURN a > b;
CREATE VIEW overloaded AS
SELECT rank, item FROM rifflesort(ARRAY['a', 'b'], 'wider(text,text)'::regprocedure);
TABLE overloaded;

-- A comparator that calls neighbours a tie still gives a nearly exact order.
CREATE FUNCTION roughly(a int, b int) RETURNS int LANGUAGE sql
RETURN CASE WHEN abs(true_rank(a) - true_rank(b)) > 1 THEN true_rank(a) - true_rank(b) ELSE 0 END;
SELECT mean < 0.5 AND max <= 3 AS nearly_exact
FROM dislocation_of(ARRAY(SELECT item FROM rifflesort(opaque_ids(200), 'roughly')));

-- An error names the pair. Which item is shown first is the seed's choice.
CREATE FUNCTION context_of(statement text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    context text;
BEGIN
    EXECUTE statement;
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS context = PG_EXCEPTION_CONTEXT;
    RETURN SQLSTATE || ' ' || substring(context FROM '(?n)^comparator .*');
END $$;
CREATE FUNCTION down(a text, b text) RETURNS boolean LANGUAGE plpgsql
AS $$ BEGIN RAISE 'the judge is down' USING ERRCODE = '58000'; END $$;
SELECT context_of($$ SELECT rifflesort(ARRAY['cat', 'dog'], 'down') $$)
       ~ '^58000 comparator down\(text,text\), comparing (cat with dog|dog with cat)$' AS named,
       context_of($$ SELECT rifflesort(ARRAY[repeat('é', 999), repeat('x', 2000000)], 'down') $$)
       ~ '(?=.* (é){32}\.\.\.)(?=.* a value of 2000000 bytes)' AS cut_short;

-- A probability must be one.
\set SHOW_CONTEXT never
CREATE FUNCTION too_sure(int, int) RETURNS float8 LANGUAGE sql RETURN 1.5;
CREATE FUNCTION negative(int, int) RETURNS numeric LANGUAGE sql RETURN -1;
CREATE FUNCTION not_a_number(int, int) RETURNS real LANGUAGE sql RETURN 'NaN'::real;
SELECT rifflesort(ARRAY[1, 2], 'too_sure');
SELECT comparator, sqlstate_of(format('SELECT rifflesort(ARRAY[1, 2], %L)', comparator))
FROM unnest('{too_sure, negative, not_a_number}'::text[]) comparator;

SET client_min_messages = warning;
DROP SCHEMA sort_array CASCADE;
