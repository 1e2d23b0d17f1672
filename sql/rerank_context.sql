-- The context of rifflesort_rerank(), which may have any type.
CREATE SCHEMA rerank_context;
SET search_path = rerank_context, public;

-- A bare literal takes the type of the third argument, as in a plain call.
CREATE FUNCTION by_json(a integer, b integer, wish jsonb) RETURNS boolean
RETURN (a < b) = (wish->>'ascending')::boolean;
CREATE DOMAIN positive AS integer CHECK (VALUE > 0);
CREATE FUNCTION nearer(a integer[], b integer[], target positive)
RETURNS TABLE (pair integer, a_wins boolean) LANGUAGE sql
AS 'SELECT i, abs(a[i] - target) < abs(b[i] - target) FROM generate_subscripts(a, 1) i';
SELECT item FROM rifflesort_rerank(ARRAY[1, 2], 'by_json', '{"ascending": false}');
SELECT item FROM rifflesort_rerank(ARRAY[1, 8], 'nearer', '7');
SELECT sqlstate_of($$SELECT rifflesort_rerank(ARRAY[1, 8], 'nearer', 'seven')$$) AS no_number,
       sqlstate_of($$SELECT rifflesort_rerank(ARRAY[1, 8], 'nearer', '-7')$$) AS out_of_domain,
       sqlstate_of($$SELECT rifflesort_rerank(ARRAY[1, 8], 'int4lt', '7')$$) AS no_third_argument;

-- Other values arrive as they are.
CREATE FUNCTION tells(a integer, b integer, context anyelement) RETURNS boolean LANGUAGE plpgsql
AS $$ BEGIN RAISE NOTICE '% of length %', pg_typeof(context), length(context::text); RETURN a < b; END $$;
CREATE TABLE essays AS SELECT string_agg(md5(n::text), '') AS body FROM generate_series(1, 1000) n;
SELECT count(*)
FROM essays,
     rifflesort_rerank(ARRAY[1, 2], 'tells', 'bare', 1) literal,
     rifflesort_rerank(ARRAY[1, 2], 'tells', body, literal.item) toasted,
     rifflesort_rerank(ARRAY[1, 2], 'tells', essays, toasted.item) whole_row,
     rifflesort_rerank(ARRAY[1, 2], 'tells', ROW(1, 'x'), whole_row.item) anonymous,
     rifflesort_rerank(ARRAY[1, 2], 'tells', 3::positive, anonymous.item) of_domain;

-- A row type within it cannot be altered under the comparator.
CREATE FUNCTION alters(integer, integer, record) RETURNS boolean LANGUAGE plpgsql
AS $$ BEGIN ALTER TABLE notes ALTER id TYPE text; RETURN true; END $$;
CREATE TABLE notes (id integer);
SELECT sqlstate_of($$SELECT rifflesort_rerank(ARRAY[1, 2], 'alters', ROW(ROW(1)::notes))$$);

SET client_min_messages = warning;
DROP SCHEMA rerank_context CASCADE;
