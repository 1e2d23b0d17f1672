-- Every function of the extension, called from each place where the server's state is unusual, gives
-- the result that a plain query gets, or a clear error.
CREATE SCHEMA odd_places;
SET search_path = odd_places, public;
SET client_min_messages = error;

CREATE TABLE board (rank integer PRIMARY KEY, item integer UNIQUE);
INSERT INTO board SELECT n, 10 * n FROM generate_series(1, 4) n;
CREATE TABLE votes AS
SELECT a, b, (a < b) <> (n = 1) AS a_wins, n AS judge
FROM unnest('{10,20,25,30,40}'::integer[]) a, unnest('{10,20,25,30,40}'::integer[]) b,
     generate_series(1, 3) n
WHERE a <> b;
CREATE TABLE answers (a integer, b integer, a_wins float8);
-- These run a query under the caller's snapshot.
CREATE FUNCTION better(a integer, b integer) RETURNS boolean LANGUAGE sql STABLE
AS 'SELECT a < b FROM odd_places.board LIMIT 1';
CREATE FUNCTION better_batch(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins boolean)
LANGUAGE sql STABLE AS 'SELECT n, odd_places.better(a[n], b[n]) FROM generate_subscripts(a, 1) n';
CREATE FUNCTION collected(comparator regproc) RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM answers;
    CALL rifflesort_collect('board', comparator, 'answers', key => 'item');
    CALL rifflesort_collect_groups('board', 'rank', comparator, 'answers', key => 'item');
    CALL noisy_rank_collect('board', comparator, 'answers');
    RETURN (SELECT count(*) FROM answers);
END $$;

-- A call is an expression, or a subquery that has to be wrapped where SQL allows none.
CREATE TABLE calls (id serial, call text, expression text, expected text);
INSERT INTO calls (call)
SELECT DISTINCT format(call, judge) FROM unnest('{better,better_batch}'::text[]) judge, unnest(ARRAY[
    $$noisy_rank(25, 'board', %L)$$,
    $$noisy_rank(25, 'board', judgments => 'votes')$$,
    $$noisy_search(25, '{10,20,30}', %L)$$,
    $$basketsort(ARRAY[20,10,30], 2, %L)$$,
    $$collected(%L)$$,
    $$noisy_rank_assign('board', 'votes')$$,
    $$rifflesort_win_probability(1400, 1000)$$,
    $$(SELECT rifflesort_agg(item, %L::regproc) FROM board)$$,
    $$(SELECT rifflesort_agg(item, 'votes'::regclass) FROM board)$$,
    $$(SELECT rifflesort_agg(item, %L, 'votes') FROM board)$$,
    $$(SELECT rifflesort_agg(item, %L, NULL, 9, 'adaptive', 0.1, 1) FROM board)$$
] || ARRAY(SELECT format('(SELECT array_agg(r) FROM %s r)', source) FROM unnest(ARRAY[
    $$rifflesort(ARRAY[20,10,30], %L)$$,
    $$rifflesort_table(NULL::board, %L, key => 'item')$$,
    $$rifflesort_rerank(ARRAY[20,10,30], %L)$$,
    $$noisy_rank_interval(25, 'board', %L)$$,
    $$noisy_ranks(ARRAY[25, 5], 'board', %L)$$,
    $$noisy_rank_next_pairs(ARRAY[35], 'board', 'votes')$$,
    $$rifflesort_judgments('votes')$$,
    $$rifflesort_summary('votes')$$,
    $$rifflesort_next_pairs(ARRAY[10,20,50], 'votes')$$,
    $$rifflesort_next_lists(ARRAY[10,20,50], 'votes')$$,
    $$rifflesort_next_battles(ARRAY[10,20,50], 'votes')$$,
    $$rifflesort_leads('votes')$$,
    $$rifflesort_ratings('votes')$$,
    $$rifflesort_effects('votes', side_bias => true)$$,
    $$rifflesort_judges('votes')$$,
    $$rifflesort_estimate(100)$$,
    $$dislocation(ARRAY[2,1], ARRAY[1,2])$$]) source)) call;
UPDATE calls SET expression = CASE WHEN call LIKE '(%' THEN format('call_%s()', id) ELSE call END
                              || '::text';

-- Each place is statements that store the call's result in `results`.
CREATE TABLE results (place text, id integer, result text);
CREATE TABLE places (place text, statements text[]);
INSERT INTO places VALUES
('a domain check', ARRAY[
    $$CREATE DOMAIN checked_@id AS text CHECK (VALUE = coalesce(@expression, ''))$$,
    $$INSERT INTO results VALUES (@place, @id, @expected::checked_@id)$$]),
('a domain check after COMMIT', ARRAY[
    $$DO $do$ DECLARE v checked_@id := @expected; BEGIN
          FOREACH v IN ARRAY ARRAY[@expected, @expected] LOOP COMMIT; END LOOP;
          INSERT INTO results VALUES (@place, @id, v); END $do$ $$]),
('a default', ARRAY[
    $$ALTER TABLE results ALTER result SET DEFAULT @expression$$,
    $$INSERT INTO results VALUES (@place, @id)$$]),
('a trigger', ARRAY[
    $$CREATE FUNCTION fill_@id() RETURNS trigger LANGUAGE plpgsql
      AS $do$ BEGIN NEW.result := @expression; RETURN NEW; END $do$ $$,
    $$CREATE TRIGGER fill BEFORE INSERT ON results FOR EACH ROW EXECUTE FUNCTION fill_@id()$$,
    $$INSERT INTO results VALUES (@place, @id, NULL)$$,
    $$DROP TRIGGER fill ON results$$]),
('a row policy', ARRAY[
    $$ALTER POLICY own ON guarded USING (id = @id AND expected = @expression)$$,
    $$SET ROLE regress_odd$$,
    $$INSERT INTO results SELECT @place, id, expected FROM guarded$$,
    $$RESET ROLE$$]),
('a cursor WITH HOLD', ARRAY[
    $$DECLARE held CURSOR WITH HOLD FOR SELECT @expression$$,
    $$DO $do$ DECLARE held refcursor := 'held'; v text; BEGIN
          FETCH held INTO v; CLOSE held; INSERT INTO results VALUES (@place, @id, v); END $do$ $$]),
('a procedure, after COMMIT and ROLLBACK', ARRAY[
    $$CREATE PROCEDURE ending_@id() LANGUAGE plpgsql AS $do$ DECLARE v text; BEGIN
          FOR turn IN 1..3 LOOP
              IF turn = 2 THEN ROLLBACK; ELSE COMMIT; END IF;
              v := @expression; ASSERT v = @expected;
          END LOOP;
          INSERT INTO results VALUES (@place, @id, v); END $do$ $$,
    $$CALL ending_@id()$$]),
('an exception block', ARRAY[
    $$DO $do$ DECLARE v text; BEGIN
          FOR turn IN 1..2 LOOP
              BEGIN v := @expression; RAISE division_by_zero;
              EXCEPTION WHEN division_by_zero THEN ASSERT v = @expression; END;
          END LOOP;
          INSERT INTO results VALUES (@place, @id, v); END $do$ $$]),
('a query that would be parallel', ARRAY[
    $$SELECT in_parallel(@place, @id, $do$@expression$do$)$$]),
('a parallel worker, by a false label', ARRAY[
    $$ALTER FUNCTION call_@id STABLE PARALLEL SAFE$$,
    $$SELECT in_parallel(@place, @id, 'call_@id()')$$]);

CREATE FUNCTION in_parallel(place text, id integer, expression text) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    BEGIN
        PERFORM set_config(name, 'on', true) FROM pg_settings
        WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
        -- Unlike SELECT INTO, this runs to completion, as a parallel plan must.
        EXECUTE format('CREATE TEMP TABLE found AS SELECT %s', expression);
        SELECT * INTO result FROM found;
        DROP TABLE found;
    EXCEPTION WHEN OTHERS THEN
        -- The server's own refusal of a write, whose code and text depend on its version.
        result := CASE WHEN SQLERRM ~ 'parallel|non-volatile' THEN 'refused' ELSE SQLERRM END;
    END;
    INSERT INTO results VALUES (place, id, result);
END $$;

DO $$
DECLARE
    one calls;
BEGIN
    FOR one IN TABLE calls LOOP
        EXECUTE format('CREATE FUNCTION call_%s() RETURNS text RETURN %s::text', one.id, one.call);
        EXECUTE format('UPDATE calls SET expected = call_%1$s() WHERE id = %1$s', one.id);
    END LOOP;
END $$;
CREATE TABLE guarded AS TABLE calls;
ALTER TABLE guarded ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON guarded USING (false);
CREATE ROLE regress_odd;
GRANT USAGE ON SCHEMA odd_places TO regress_odd;
GRANT ALL ON ALL TABLES IN SCHEMA odd_places TO regress_odd;

-- No function is left out. Those that take `internal` are the aggregates' own, and the procedures
-- are in collected().
SELECT member.oid::regprocedure AS not_called
FROM pg_proc member JOIN pg_depend owned ON (owned.classid, owned.objid) = (member.tableoid, member.oid)
WHERE owned.refobjid = (SELECT oid FROM pg_extension WHERE extname = 'rifflesort')
  AND 'internal'::regtype <> ALL (member.proargtypes)
  AND member.prokind <> 'p'
  AND NOT EXISTS (SELECT FROM calls, pg_depend
                  WHERE objid = format('call_%s', id)::regproc AND refobjid = member.oid);

\set ECHO none
\o /dev/null
SELECT replace(replace(replace(replace(statement, '@id', id::text), '@place', quote_literal(place)),
                       '@expression', expression), '@expected', quote_literal(expected))
FROM calls, places, unnest(statements) WITH ORDINALITY step (statement, number)
ORDER BY id, places.ctid, number \gexec
\o
\set ECHO all

SELECT count(*) = (SELECT count(*) FROM calls, places) AS complete FROM results;
SELECT place, call, result FROM calls CROSS JOIN places LEFT JOIN results USING (place, id)
WHERE (result = expected) IS NOT TRUE ORDER BY place, call;

-- Where the procedure can commit, it may follow a COMMIT or a ROLLBACK.
DO $$ BEGIN
    DELETE FROM answers;
    COMMIT;
    CALL rifflesort_collect('board', 'better', 'answers', key => 'item', max_comparisons => 2);
    ROLLBACK;
    CALL rifflesort_collect('board', 'better_batch', 'answers', key => 'item');
END $$;
SELECT array_agg(item ORDER BY rank) FROM rifflesort_judgments('answers');

DROP SCHEMA odd_places CASCADE;
DROP ROLE regress_odd;
