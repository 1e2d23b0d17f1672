-- A leaderboard that stays in order as players join. Each new player is placed by a few matches
-- against those already on it, and the players behind move down by one.

CREATE TABLE ladder (
    name     text PRIMARY KEY,
    skill    integer NOT NULL,  -- known only to the stand-in judge below
    -- Deferrable, so that one UPDATE can shift many rows. Its index is what noisy_rank probes.
    position integer NOT NULL UNIQUE DEFERRABLE
);

-- The judge: put your own here. In this one the weaker player wins one pairing in ten.
CREATE FUNCTION wins_match(a ladder, b ladder) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN (a.skill > b.skill)
    <> (hashtext(least(a.name, b.name) || '/' || greatest(a.name, b.name)) % 10 = 0);

-- Writers take turns, or two could pick the same position; readers are not held up. A lock on the
-- table would deadlock here, since each writer already holds a weaker one. At READ COMMITTED, a
-- writer that has waited sees what the one before it did. SERIALIZABLE is safe if all writers use
-- it. An UPDATE picks no position, but must not hold a row that the writer in turn has to move.
CREATE FUNCTION wait_for_turn() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP <> 'UPDATE' AND current_setting('transaction_isolation') = 'repeatable read' THEN
        RAISE 'write to % at READ COMMITTED or SERIALIZABLE', TG_TABLE_NAME
            USING ERRCODE = 'invalid_transaction_state';
    END IF;
    PERFORM pg_advisory_xact_lock(TG_RELID::bigint);
    RETURN NULL;
END $$;

CREATE TRIGGER wait_for_turn BEFORE INSERT OR UPDATE OR DELETE ON ladder
FOR EACH STATEMENT EXECUTE FUNCTION wait_for_turn();

CREATE FUNCTION take_position() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    -- A duplicate is about to be refused, or skipped by ON CONFLICT: make no room for it.
    NEW.position := (SELECT position FROM ladder WHERE name = NEW.name);
    IF NEW.position IS NULL THEN
        NEW.position := noisy_rank(NEW, 'ladder', 'wins_match', rank_column => 'position');
        UPDATE ladder SET position = position + 1 WHERE position >= NEW.position;
    END IF;
    RETURN NEW;
END $$;

CREATE TRIGGER take_position BEFORE INSERT ON ladder
FOR EACH ROW EXECUTE FUNCTION take_position();

CREATE FUNCTION close_gaps() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE ladder
    SET position = position - (SELECT count(*) FROM gone WHERE gone.position < ladder.position)
    WHERE position > (SELECT min(position) FROM gone);
    RETURN NULL;
END $$;

CREATE TRIGGER close_gaps AFTER DELETE ON ladder REFERENCING OLD TABLE AS gone
FOR EACH STATEMENT EXECUTE FUNCTION close_gaps();

-- A hundred players join, in no particular order. See the result with
--   SELECT * FROM ladder ORDER BY position;
INSERT INTO ladder (name, skill)
SELECT 'player ' || n, n * 37 % 101 FROM generate_series(1, 100) n;
