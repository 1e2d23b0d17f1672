-- A leaderboard that stays in order as players join and leave. Read it with ORDER BY position.

CREATE TABLE ladder (
    name     text PRIMARY KEY,
    skill    integer NOT NULL,  -- known only to the stand-in judge below
    position integer UNIQUE     -- NULL until the player has been placed
);
CREATE TABLE ladder_matches (a text NOT NULL, b text NOT NULL, a_wins float8);
CREATE INDEX ON ladder_matches (a);
CREATE INDEX ON ladder_matches (b);

-- The judge: put your own here. In this one the weaker player wins one pairing in ten.
CREATE FUNCTION wins_match(a ladder, b ladder) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN (a.skill > b.skill)
    <> (hashtext(least(a.name, b.name) || '/' || greatest(a.name, b.name)) % 10 = 0);

-- Call this after players have joined, or on a timer. Several connections may do so at once.
CREATE PROCEDURE place_newcomers() LANGUAGE plpgsql AS $$
BEGIN
    -- This is slow, but keeps every answer and locks no row.
    CALL noisy_rank_collect('ladder', 'wins_match', 'ladder_matches',
                            rank_column => 'position', item_column => 'name');
    -- This is quick, and calls no judge.
    PERFORM noisy_rank_assign('ladder', 'ladder_matches', 'position', 'name');
END $$;

-- Eighty players join, and then twenty more. A player leaves by a plain DELETE.
INSERT INTO ladder (name, skill) SELECT 'player ' || n, n * 37 % 101 FROM generate_series(1, 80) n;
CALL place_newcomers();
INSERT INTO ladder (name, skill) SELECT 'player ' || n, n * 37 % 101 FROM generate_series(81, 100) n;
CALL place_newcomers();
