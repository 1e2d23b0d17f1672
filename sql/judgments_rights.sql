-- The queries that read a user's relations ask for no more rights than the user's own would, and
-- leave the planner's settings as they were for the user's functions.
CREATE SCHEMA judgments_rights;
SET search_path = judgments_rights, public;
CREATE ROLE regress_reader;
GRANT USAGE ON SCHEMA judgments_rights TO regress_reader;

-- A column's type may live in a schema that the user cannot name.
CREATE SCHEMA judgments_rights_closed;
CREATE TYPE judgments_rights_closed.size AS ENUM ('small', 'medium', 'large');
CREATE DOMAIN size AS judgments_rights_closed.size;
CREATE TABLE racks (rank integer PRIMARY KEY, item size UNIQUE);
INSERT INTO racks VALUES (1, 'small'), (2, 'large');
CREATE TABLE sizes (winner size, loser size);
INSERT INTO sizes VALUES ('small', 'medium'), ('medium', 'large'), ('large', 'small');
GRANT SELECT ON racks, sizes TO regress_reader;
SET ROLE regress_reader;
SELECT rank, comparisons FROM noisy_rank_interval('medium'::size, 'racks', judgments => 'sizes');
RESET ROLE;

-- The planner runs a policy's function, which plans a query of its own and keeps the plan.
CREATE FUNCTION settings_when_planned() RETURNS text LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    RETURN concat_ws(' ', current_setting('enable_sort'), current_setting('enable_seqscan'));
END $$;
CREATE FUNCTION tenant() RETURNS integer LANGUAGE plpgsql STABLE AS $$
DECLARE
    settings text;
BEGIN
    EXECUTE 'SELECT settings_when_planned()' INTO settings;
    ASSERT settings = current_setting('reader.settings'), settings;
    RETURN 1 / current_setting('reader.divisor')::integer;
END $$;
CREATE TABLE board AS SELECT 1 AS tenant, rank, 10 * rank AS item FROM generate_series(1, 1000) rank;
CREATE INDEX ON board (tenant, rank);
CREATE INDEX ON board (item);
ANALYZE board;
CREATE TABLE votes AS SELECT * FROM (VALUES (420, 425), (425, 430)) v (winner, loser);
ALTER TABLE board ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON board USING (tenant = tenant());
GRANT SELECT ON board, votes TO regress_reader;
SET ROLE regress_reader;
SET reader.divisor = 1;
SET reader.settings = 'on on';
SELECT noisy_rank(425, 'board', 'int4lt'), noisy_rank(425, 'board', judgments => 'votes');
SET reader.divisor = 0;
SELECT sqlstate_of($$SELECT noisy_rank(425, 'board', 'int4lt')$$), settings_when_planned();
SET reader.divisor = 1;
SET reader.settings = 'on off';
SET enable_seqscan = off;
SELECT noisy_rank(425, 'board', 'int4lt');
RESET enable_seqscan;
RESET ROLE;

SET client_min_messages = warning;
DROP SCHEMA judgments_rights, judgments_rights_closed CASCADE;
DROP ROLE regress_reader;
