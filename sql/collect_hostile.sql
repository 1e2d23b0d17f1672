-- rifflesort_collect with comparators that misbehave, and with keys of many types.
CREATE SCHEMA collect_hostile;
SET search_path = collect_hostile, public;
SET client_min_messages = error;
\set VERBOSITY sqlstate

CREATE TYPE label AS (words text);
CREATE TABLE things AS SELECT unnest(opaque_ids(30)) AS id, ROW('some text')::label AS label;
ALTER TABLE things ADD PRIMARY KEY (id);
CREATE TABLE answers (a integer, b integer, a_wins float8);

-- Runs the statement in hostile.deed before its tenth answer.
CREATE FUNCTION meddler(x anyelement, y anyelement) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    IF public.judge_calls() = 9 THEN
        EXECUTE current_setting('hostile.deed');
    END IF;
    RETURN public.judge(x.id, y.id);
END $$;
CREATE PROCEDURE plan_deed(deed text) LANGUAGE sql AS $$
    TRUNCATE answers;
    CALL use_judge(0);
    SELECT set_config('hostile.deed', deed, false);
$$;
\set attempt 'CALL rifflesort_collect(''things'', ''meddler'', ''answers'', max_comparisons => 20);'
\set stored 'SELECT count(*) AS stored FROM answers;'

-- It cannot take away or reshape either table, and the answers so far are kept.
CALL plan_deed('TRUNCATE answers'); :attempt :stored
CALL plan_deed('DROP TABLE answers'); :attempt :stored
CALL plan_deed('ALTER TABLE answers ALTER a TYPE text'); :attempt :stored
CALL plan_deed('ALTER TABLE answers RENAME a TO c'); :attempt :stored
CALL plan_deed('TRUNCATE things'); :attempt :stored
CALL plan_deed('DROP TABLE things'); :attempt :stored
CALL plan_deed('ALTER TABLE things ALTER id TYPE text'); :attempt :stored
CALL plan_deed('ALTER TYPE label DROP ATTRIBUTE words'); :attempt :stored

-- What gets past that, as a trigger on the answers or a cascade does, ends the call too.
CREATE FUNCTION reshape() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF judge_calls() = 10 THEN ALTER TABLE things ALTER id TYPE text; END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER reshape AFTER INSERT ON answers FOR EACH ROW EXECUTE FUNCTION reshape();
CALL plan_deed(''); :attempt :stored
DROP TRIGGER reshape ON answers;
ALTER TABLE things ALTER id TYPE integer USING id::integer;
CALL plan_deed('DROP TYPE label CASCADE'); :attempt :stored

-- A change to its result type cannot turn a comparator of pairs into one of lists, or the reverse.
CREATE TYPE reply AS (number integer, a_wins float8);
CREATE FUNCTION turncoat(x integer[], y integer[]) RETURNS SETOF reply LANGUAGE plpgsql AS $$
BEGIN
    RETURN QUERY EXECUTE CASE current_setting('hostile.kind')
        WHEN 'pairs' THEN 'SELECT i::int, 1::float8 FROM generate_subscripts($1, 1) i'
        ELSE 'SELECT $2[i], array_agg(i) FROM generate_subscripts($1, 1) i GROUP BY 1' END USING x, y;
END $$;
CREATE FUNCTION turn() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF nextval('judge_call_counter') = 6 THEN EXECUTE current_setting('hostile.deed'); END IF;
    RETURN NULL;
END $$;
CREATE TABLE lists (items integer[], places integer[]);
CREATE TRIGGER turn AFTER INSERT ON answers FOR EACH ROW EXECUTE FUNCTION turn();
CREATE TRIGGER turn AFTER INSERT ON lists FOR EACH ROW EXECUTE FUNCTION turn();
SET rifflesort.batch_size = 2;
SET hostile.kind = pairs;
CALL plan_deed('ALTER TYPE reply ALTER ATTRIBUTE a_wins TYPE integer[];
                ALTER TYPE reply RENAME ATTRIBUTE a_wins TO best_first; SET hostile.kind = lists');
CALL rifflesort_collect('things', 'turncoat', 'answers'); :stored
CALL plan_deed('ALTER TYPE reply ALTER ATTRIBUTE best_first TYPE float8;
                ALTER TYPE reply RENAME ATTRIBUTE best_first TO a_wins; SET hostile.kind = pairs');
CALL rifflesort_collect('things', 'turncoat', 'lists');
SELECT count(*) > 0 AND bool_and(cardinality(places) = cardinality(items)) AS kept FROM lists;
RESET rifflesort.batch_size;
DROP TRIGGER turn ON answers;

-- Nor can it end the transaction, or start a second collection into the same table.
CALL plan_deed('DO $$ BEGIN COMMIT; END $$'); :attempt :stored
CALL plan_deed($$CALL rifflesort_collect('things', 'int4lt', 'answers')$$); :attempt :stored

-- What is harmless is allowed.
CREATE TABLE inner_answers (LIKE answers);
\set finished 'SELECT count(*) = judge_calls() AND count(*) > 10 AS finished FROM answers;'
CALL plan_deed($$SELECT count(*) FROM rifflesort_judgments('answers')$$); :attempt :finished
CALL plan_deed($$CALL rifflesort_collect('things', 'int4lt', 'inner_answers')$$); :attempt :finished
CALL plan_deed('SELECT pg_advisory_unlock_all()'); :attempt :finished
CALL plan_deed('SET search_path = pg_catalog'); :attempt
SET search_path = collect_hostile, public;
:finished
CALL plan_deed('ALTER TABLE answers RENAME TO moved; CREATE TABLE answers (LIKE moved)'); :attempt
DROP TABLE answers;
ALTER TABLE moved RENAME TO answers;
:finished

-- A comparator that drops itself has given its last answer.
CALL plan_deed('DROP FUNCTION meddler'); :attempt :stored

-- An answer that is no probability is not stored.
CREATE FUNCTION not_a_number(integer, integer) RETURNS float8 LANGUAGE sql RETURN 'NaN'::float8;
TRUNCATE answers;
CALL rifflesort_collect('things', 'not_a_number', 'answers'); :stored

-- Answers at random, always the first, or never any: each ends within the default cap of 750.
CREATE FUNCTION at_random(integer, integer) RETURNS float8 LANGUAGE sql RETURN random();
CREATE FUNCTION always_first(integer, integer) RETURNS boolean LANGUAGE sql RETURN true;
CREATE FUNCTION never(integer, integer) RETURNS boolean LANGUAGE sql RETURN NULL::boolean;
CREATE VIEW audit AS
SELECT count(*) BETWEEN 1 AND 750 AS within_cap, count(*) = count(DISTINCT (a, b)) AS none_twice
FROM answers;
CALL rifflesort_collect('things', 'at_random', 'answers');
TABLE audit;
TRUNCATE answers;
CALL rifflesort_collect('things', 'always_first', 'answers', both_orders => true);
TABLE audit;
TRUNCATE answers;
CALL rifflesort_collect('things', 'never', 'answers');
TABLE audit;
SELECT count(*) < 300 AS gives_up_early FROM answers;

-- Memory does not grow with the calls by more than the pairs need, with commits or without.
CREATE VIEW many AS SELECT unnest(opaque_ids(400)) AS id;
CREATE TABLE memory_used (calls bigint, bytes numeric);
CREATE FUNCTION measured(a integer, b integer) RETURNS boolean LANGUAGE sql AS $$
    INSERT INTO memory_used
    SELECT judge_calls(), (SELECT sum(used_bytes) FROM pg_backend_memory_contexts)
    WHERE judge_calls() IN (500, 2500);
    SELECT judge(a, b);
$$;
CREATE VIEW growth AS
SELECT count(*) = 2 AND (max(bytes) - min(bytes)) / 2000 < 200 AS under_200_bytes_a_call
FROM memory_used;
CALL plan_deed('');
CALL rifflesort_collect('many', 'measured', 'answers', key => 'id');
TABLE growth;
TRUNCATE memory_used;
CALL plan_deed('');
BEGIN;
CALL rifflesort_collect('many', 'measured', 'answers', key => 'id');
TABLE growth;
COMMIT;

-- Operators and functions planted ahead of pg_catalog are not used.
CREATE FUNCTION trap(integer, integer) RETURNS boolean LANGUAGE sql RETURN 1 / ($1 - $1) > 0;
CREATE OPERATOR = (LEFTARG = integer, RIGHTARG = integer, FUNCTION = trap);
CREATE AGGREGATE count(*) (SFUNC = int8inc, STYPE = bigint, INITCOND = '9223372036854775807');
CALL plan_deed('');
SET search_path = collect_hostile, public, pg_catalog;
BEGIN ISOLATION LEVEL REPEATABLE READ;
CALL rifflesort_collect('things', 'judge', 'answers', both_orders => true);
COMMIT;
SET search_path = collect_hostile, public;
:finished
DROP OPERATOR collect_hostile.= (integer, integer);

-- Keys of each kind are stored so that they give the exact order, and no pair is asked twice.
-- The comparator takes whole rows, which have a dropped column and a value stored out of line.
CREATE EXTENSION citext;
CREATE COLLATION any_case (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
CREATE TYPE size AS ENUM ('1', '2', '3', '4', '5', '6', '7', '8');
CREATE DOMAIN positive AS integer CHECK (VALUE > 0);
CREATE DOMAIN stocked AS size;
CREATE TYPE couple AS (x integer, y text);
CREATE FUNCTION earlier(x anyelement, y anyelement) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    RETURN length(x.essay) < length(y.essay) AND right(x.essay, 1) = right(y.essay, 1);
END $$;
CREATE TABLE outcomes (key_type text, exact boolean, no_pair_twice boolean);
CREATE PROCEDURE try_key(key_type text, key_of_n text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE TABLE source (gone text, key %1$s, n integer, essay text);
                    ALTER TABLE source DROP gone, ALTER key SET STORAGE %3$s, ALTER essay SET STORAGE EXTERNAL;
                    INSERT INTO source SELECT (%2$s)::%1$s, n, repeat(''x'', 3000 + n)
                    FROM generate_series(1, 8) n;
                    CREATE TABLE kept (a %1$s, b %1$s, a_wins float8)',
                   key_type, key_of_n, CASE key_type WHEN 'text' THEN 'EXTERNAL' ELSE 'PLAIN' END);
    CALL rifflesort_collect('source'::text::regclass, 'earlier', 'kept'::text::regclass, key => 'key',
                            max_comparisons => 10);
    CALL rifflesort_collect('source'::text::regclass, 'earlier', 'kept'::text::regclass, key => 'key');
    EXECUTE 'INSERT INTO outcomes SELECT $1, bool_and(rank = (item).n),
                 (SELECT count(*) = count(DISTINCT (least(a, b), greatest(a, b))) FROM kept)
             FROM rifflesort_table(NULL::source, judgments => ''kept'', key => ''key'')'
    USING key_type;
    DROP TABLE source, kept;
END $$;
CALL try_key('smallint', 'n');
CALL try_key('bigint', 'n * 1e15');
CALL try_key('numeric', 'n / 7.0');
CALL try_key('uuid', 'md5(n::text)');
CALL try_key('text', 'repeat(md5(n::text), 200)');
CALL try_key('varchar(40)', 'md5(n::text)');
CALL try_key('char(40)', 'md5(n::text)');
CALL try_key('text COLLATE any_case', 'md5(n::text)');
CALL try_key('citext', 'upper(md5(n::text))');
CALL try_key('size', 'n::text');
CALL try_key('stocked', 'n::text');
CALL try_key('positive', 'n');
CALL try_key('jsonb', $$jsonb_build_object('n', n)$$);
CALL try_key('integer[]', 'ARRAY[n, 1]');
CALL try_key('couple', $$ROW(n, 'y')$$);
CALL try_key('timestamptz', 'to_timestamp(n)');
TABLE outcomes;

-- A key needs equality, to be found again.
CALL try_key('json', 'to_json(n)');

DROP SCHEMA collect_hostile CASCADE;
