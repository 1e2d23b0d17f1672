-- Judgments on foreign partitions. The "shards" are tables of this same database.
CREATE SCHEMA judgments_shards;
SET search_path = judgments_shards, public;
CREATE EXTENSION postgres_fdw SCHEMA judgments_shards;
DO $$ BEGIN
    EXECUTE format('CREATE SERVER this_server FOREIGN DATA WRAPPER postgres_fdw
                    OPTIONS (host %L, port %L, dbname %L)',
                   split_part(current_setting('unix_socket_directories'), ',', 1),
                   current_setting('port'), current_database());
    -- Under peer authentication the server can log in only as the role that initdb made.
    EXECUTE format('CREATE USER MAPPING FOR PUBLIC SERVER this_server
                    OPTIONS (user %L, password_required ''false'')', pg_get_userbyid(10));
END $$;

CREATE TABLE local (shard int, a int, b int, a_wins float8, weight int);
INSERT INTO local
SELECT n % 3, a, b, CASE WHEN n % 11 > 0 THEN verdict(a, b, 0.1, seed => n % 4)::int END, n % 2 + 1
FROM generate_series(1, 3000) n, id_of(n % 7 + 1) a, id_of(nullif(n % 13, 0)) b;
CREATE TABLE shard_0 AS SELECT * FROM local WHERE shard = 0;
CREATE TABLE shard_1 AS SELECT * FROM local WHERE shard = 1;
CREATE TABLE sharded (LIKE local) PARTITION BY LIST (shard);
CREATE FOREIGN TABLE remote_0 PARTITION OF sharded FOR VALUES IN (0)
SERVER this_server OPTIONS (table_name 'shard_0');
CREATE FOREIGN TABLE remote_1 PARTITION OF sharded FOR VALUES IN (1)
SERVER this_server OPTIONS (table_name 'shard_1');
CREATE TABLE nearby PARTITION OF sharded DEFAULT;
INSERT INTO sharded SELECT * FROM local WHERE shard = 2;
CREATE VIEW through_view AS TABLE sharded;

-- Repeats that were counted on a shard are skipped, weighed and ranked as the rows themselves are.
CREATE FUNCTION result_of(judgments regclass) RETURNS text LANGUAGE sql
RETURN (SELECT array_agg(r) FROM rifflesort_judgments(judgments) r);
SELECT result_of('local') = result_of('sharded') AS same;
SET client_min_messages = warning;
SELECT result_of('local') = result_of('through_view') AS view,
       result_of('shard_0') = result_of('remote_0') AS foreign_table,
       rifflesort_summary('local') = rifflesort_summary('sharded') AS summary,
       current_setting('enable_partitionwise_aggregate') AS setting_afterwards;

-- A shard does not merge items that only its own column type takes as equal.
CREATE TABLE decimals AS
SELECT winner, 2 AS loser FROM unnest('{1.0, 1.00}'::numeric[]) winner, generate_series(1, 500);
CREATE FOREIGN TABLE as_text (winner text, loser varchar)
SERVER this_server OPTIONS (table_name 'decimals');
ANALYZE as_text;
SELECT item, comparisons FROM rifflesort_judgments('as_text') ORDER BY item;

-- Foreign rows are read afresh by each run of a trigger, which writes nothing on this server.
CREATE TABLE queue AS SELECT 100::bigint AS rank, 10 AS item;
CREATE DOMAIN unshipped AS bigint;
CREATE FOREIGN TABLE remote_queue (rank unshipped, item integer)
SERVER this_server OPTIONS (table_name 'queue');
CREATE FUNCTION join_queue() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.rank := noisy_rank(NEW.item, TG_RELID, 'int4lt');
    RETURN NEW;
END $$;
CREATE TRIGGER join_queue BEFORE INSERT ON remote_queue FOR EACH ROW EXECUTE FUNCTION join_queue();
INSERT INTO remote_queue (item) VALUES (20), (30), (40) RETURNING rank;

-- The parent's rights and policies decide what is seen, whatever the partitions' are.
CREATE ROLE regress_shard_reader;
GRANT USAGE ON SCHEMA judgments_shards TO regress_shard_reader;
GRANT SELECT ON local, shard_0, remote_0, remote_1, nearby TO regress_shard_reader;
SET ROLE regress_shard_reader;
SELECT sqlstate_of($$ SELECT result_of('sharded') $$) AS partitions_only;
RESET ROLE;

GRANT SELECT ON sharded TO regress_shard_reader;
ALTER TABLE nearby ENABLE ROW LEVEL SECURITY;
SET ROLE regress_shard_reader;
SELECT result_of('local') = result_of('sharded') AS policy_of_a_partition;
RESET ROLE;
ALTER TABLE nearby DISABLE ROW LEVEL SECURITY;

ALTER TABLE sharded ENABLE ROW LEVEL SECURITY;
CREATE POLICY first_shard ON sharded USING (shard = 0);
SET ROLE regress_shard_reader;
SELECT result_of('shard_0') = result_of('sharded') AS policy_of_the_parent;
RESET ROLE;
ALTER TABLE sharded DISABLE ROW LEVEL SECURITY;

REVOKE SELECT ON remote_1 FROM regress_shard_reader;
SET ROLE regress_shard_reader;
SELECT result_of('local') = result_of('sharded') AS parent_only;
RESET ROLE;

-- A bad weight does not hide in a group.
INSERT INTO shard_1 VALUES (1, id_of(1), id_of(2), 1, -1);
SELECT sqlstate_of($$ SELECT result_of('sharded') $$);

DROP OWNED BY regress_shard_reader;
DROP ROLE regress_shard_reader;
DROP SCHEMA judgments_shards CASCADE;
