-- A marking panel: hands out pairs to people, takes their answers, discounts careless judges, and
-- stops once the ranking is reliable enough. The guide shows it in use.

CREATE TABLE entries (id integer PRIMARY KEY, title text NOT NULL);

-- A row with no answered_at is a reservation. Its a_wins is NULL, so it counts as a vote that is
-- under way and has no effect on the ranking.
CREATE TABLE verdicts (
    a integer NOT NULL REFERENCES entries ON DELETE CASCADE,
    b integer NOT NULL REFERENCES entries ON DELETE CASCADE,
    a_wins float8 CHECK (a_wins BETWEEN 0 AND 1),
    judge text NOT NULL,
    reserved_at timestamptz NOT NULL DEFAULT now(),
    answered_at timestamptz,
    PRIMARY KEY (a, b, judge)
);

-- Writers take turns, or two judges would be given the same pairs; readers are not held up. A lock
-- on the table would deadlock, since a writer already holds a weaker one by the time it asks.
CREATE FUNCTION wait_for_verdicts() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_advisory_xact_lock(format('%I.verdicts', TG_TABLE_SCHEMA)::regclass::bigint);
    RETURN NULL;
END $$;

CREATE TRIGGER wait_for_verdicts BEFORE INSERT OR UPDATE OR DELETE ON verdicts
FOR EACH STATEMENT EXECUTE FUNCTION wait_for_verdicts();

-- An entry must not vanish between being chosen and being reserved.
CREATE TRIGGER wait_for_verdicts BEFORE DELETE ON entries
FOR EACH STATEMENT EXECUTE FUNCTION wait_for_verdicts();

CREATE VIEW standings AS
SELECT rank, id, title, rank_low, rank_high, coalesce(wins + ties + losses, 0)::bigint AS comparisons,
       rating, (rating_high - rating_low) / 3.92 AS standard_error
FROM entries LEFT JOIN rifflesort_ratings('verdicts', judge_column => 'judge') ON item = id::text
ORDER BY rank;

-- The share of the variance in the ratings that is real, from 0 to 1. It estimates the squared
-- correlation between the ratings and the truth. With fewer than 20 comparisons for each entry it
-- can be far too high, so it is then given as 0.
CREATE FUNCTION reliability() RETURNS float8 LANGUAGE sql STABLE AS $$
    SELECT CASE WHEN count(rating) < count(*) OR avg(comparisons) < 20 THEN 0
                ELSE var_pop(rating) / (var_pop(rating) + avg(standard_error ^ 2)) END
    FROM standings;
$$;

-- The most useful pairs that this judge has not had. None once the reliability has reached `goal`.
CREATE FUNCTION reserve_pairs(judge text, count integer, patience interval = '1 hour', goal float8 = 0.8)
RETURNS TABLE (a integer, b integer) LANGUAGE sql AS $$
    -- This waits for its turn, so the next statement sees all that earlier writers did.
    DELETE FROM verdicts WHERE answered_at IS NULL AND reserved_at < now() - patience;

    INSERT INTO verdicts (a, b, judge)
    SELECT a, b, judge
    FROM rifflesort_next_battles(ARRAY(SELECT id FROM entries), 'verdicts', count,
                                 judge_column => 'judge', judge => judge)
    WHERE (SELECT reliability()) < goal
    -- Above READ COMMITTED it may not see them. A clash is then a serialization failure, to retry.
    ON CONFLICT DO NOTHING
    RETURNING a, b;
$$;

-- a_wins is 1, 0, 0.5 for a tie, or NULL for "cannot say". An answer that comes after its
-- reservation has lapsed is still kept. A judge's first answer to a pair stands.
CREATE FUNCTION record_verdict(judge text, a integer, b integer, a_wins float8)
RETURNS void LANGUAGE sql AS $$
    INSERT INTO verdicts (a, b, a_wins, judge, answered_at) VALUES (a, b, a_wins, judge, now())
    ON CONFLICT ON CONSTRAINT verdicts_pkey DO UPDATE
    SET a_wins = excluded.a_wins, answered_at = excluded.answered_at
    WHERE verdicts.answered_at IS NULL;
$$;
