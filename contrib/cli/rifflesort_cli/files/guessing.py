"""Guesses a layout from the names of columns, for files that have none of the usual ones.

Two columns are twins if their names differ only by the marks of two sides, as team1 and team2 do.
What remains of the name, its stem, tells whether they hold items, scores or counts. Every reading
that is as good as the best is returned, so that the caller can refuse a file that leaves a doubt.
"""

from __future__ import annotations

import re
from typing import NamedTuple, Sequence

from .columns import Columns, key_of

SIDE_MARKS = (
    ("1", "2"), ("a", "b"), ("home", "away"), ("left", "right"), ("white", "black"),
    ("first", "second"), ("one", "two"), ("home", "visitor"),
)
# In these the name of the column is the outcome.
WINNER_MARKS = (("winner", "loser"), ("winning", "losing"), ("chosen", "rejected"))
ITEMS = (
    "item name team player model candidate option condition system variant image photo product"
    " driver rider runner athlete horse competitor entrant participant contestant fighter club"
    " teamname playername modelname drivername"
).split()
SCORES = "score scores goals points pts runs".split()
COUNTS = "wins win won votes count nwins numwins wincount".split()
# The names of a column that holds the whole outcome, from the more telling to the less.
WINNERS = "winner won choice chosen preferred preference selected verdict".split()
RESULTS = "result outcome ftr res label vote".split()
SCORE_LINES = "score ft finalscore fulltime".split()

RACES = "race heat event game match contest ballot round".split()
PLACES = "position place pos rank finish placing placement finishposition positionorder".split()


class Twins(NamedTuple):
    marks: tuple[str, str]
    stem: str
    a: str
    b: str


def twins_among(by_key: dict[str, str], marks: Sequence[tuple[str, str]]) -> list[Twins]:
    return [
        Twins((mark, other), key[:found.start()] + key[found.end():], name, by_key[twin])
        for key, name in by_key.items() if len(key) < 100
        for mark, other in marks
        for found in re.finditer(mark, key)
        if (twin := key[:found.start()] + other + key[found.end():]) in by_key
    ]


def among(by_key: dict[str, str], keys: Sequence[str]) -> list[str]:
    return [name for key, name in by_key.items() if key in keys]


def likely_sides(twins: list[Twins], named: Columns) -> list[Twins]:
    if "a" in named and "b" in named:
        sides = key_of(named["a"]), key_of(named["b"])
        known = [pair for pair in twins if (key_of(pair.a), key_of(pair.b)) == sides]
        return known[:1] or [Twins(("", ""), "", named["a"], named["b"])]
    if "a" in named or "b" in named:
        return []
    taken = set(map(key_of, named.values()))
    others = [pair for pair in twins
              if pair.stem not in SCORES + COUNTS and key_of(pair.a) not in taken]
    return [pair for pair in others if not pair.stem or pair.stem in ITEMS] or others


def likely_outcomes(by_key: dict[str, str], twins: list[Twins], sides: Twins) -> list[Columns]:
    def paired(stems: Sequence[str], a_role: str, b_role: str) -> list[Columns]:
        # With other marks than the items have, nothing says whose score is whose.
        return [{a_role: pair.a, b_role: pair.b} for pair in twins
                if pair.stem in stems and pair.marks == sides.marks and pair.a != sides.a]

    def single(keys: Sequence[str]) -> list[Columns]:
        return [{"outcome": name} for name in among(by_key, keys)]

    of_one_game = (single(WINNERS) or paired(SCORES, "a_score", "b_score") or single(RESULTS)
                   or single(SCORE_LINES))
    return paired(COUNTS, "a_count", "b_count") + of_one_game


def pair_layouts(by_key: dict[str, str], named: Columns) -> list[Columns]:
    twins = twins_among(by_key, SIDE_MARKS)
    outcome = {role: name for role, name in named.items() if role not in ("a", "b")}
    whole = (["outcome"], ["a_wins"], ["a_score", "b_score"], ["a_count", "b_count"])
    if outcome and list(outcome) not in whole:
        return []
    return [{"a": sides.a, "b": sides.b, **one} for sides in likely_sides(twins, named)
            for one in ([outcome] if outcome else likely_outcomes(by_key, twins, sides))]


def winner_layouts(by_key: dict[str, str], named: Columns) -> list[Columns]:
    twins = [] if named else twins_among(by_key, WINNER_MARKS)
    items = ([pair for pair in twins if not pair.stem or pair.stem in ITEMS]
             or [pair for pair in twins if pair.stem == "id"])
    return [{"winner": pair.a, "loser": pair.b} for pair in items]


def race_layouts(by_key: dict[str, str], named: Columns) -> list[Columns]:
    def candidates(role: str, keys: Sequence[str]) -> list[str]:
        if role in named:
            return [named[role]]
        return among(by_key, keys) or among(by_key, [key + "id" for key in keys])

    if any(role.split()[0] not in ("race", "item", "place") for role in named):
        return []
    return [{"race": race, "item": item, "place": place, **named}
            for race in candidates("race", [*RACES, "racename"])
            for item in candidates("item", ITEMS)
            for place in candidates("place", PLACES)]


def guessed_layouts(by_key: dict[str, str], named: Columns) -> list[Columns]:
    """by_key has the name of each column under its key, and named what the options say."""
    return (pair_layouts(by_key, named) or winner_layouts(by_key, named)
            or race_layouts(by_key, named))
