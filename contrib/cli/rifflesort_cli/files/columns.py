"""The words in which the reader's stages talk about columns.

A column has a role, such as "a" or "weight". A layout is a set of roles that holds a whole vote.
"""

from __future__ import annotations

import re
from typing import Dict, Iterable, Iterator, Protocol, Sequence, Tuple

from ..messages import Refusal, shown

Columns = Dict[str, str]  # for each role, the name of its column
Cells = Sequence[str]  # of one row: the layout's first two roles, the extras, and its other roles
Rows = Iterator[Tuple[int, Cells]]  # each with the number of its line

# The roles that may come with any layout. They have a cell, if an empty one, in every row.
EXTRAS = ("weight", "judge", "group", "ties")
WEIGHT, JUDGE, GROUP, TIES, OUTCOME = range(2, 7)

# How many lines may come before the header, and how many JSON records decide the layout.
HEAD_LENGTH = 100


class Source(Protocol):
    """A file in any format, whose header has been read."""

    names: list[str]  # of all its columns
    columns: Columns
    usual_decimal: str

    def rows(self) -> Rows:
        ...


def key_of(text: str) -> str:
    """The same for "Home Team", "home_team", "home.team" and "homeTeam"."""
    return re.sub(r"[\s_\-\u200b]+|(?<=[A-Za-z])\.", "", text).casefold()


def option_for(role: str) -> str:
    """The roles "race 2" and so on come from giving --race again."""
    return "--" + role.split()[0].replace("_", "-")


def column_named(names: Iterable[str], role: str, wanted: Iterable[str]) -> str | None:
    keys = set(map(key_of, wanted)) - {""}
    found = [name for name in names if key_of(name) in keys]
    if len(found) > 1:
        alike = key_of(found[0]) == key_of(found[1])
        raise Refusal(f"Both {shown(found[0])} and {shown(found[1])} could be the column for"
                      f" {role}. {'Rename one' if alike else f'Choose with {option_for(role)}'}.")
    return found[0] if found else None


def layout_roles(columns: Columns) -> list[str]:
    return [role for role in columns if role not in EXTRAS]


def cell_names(columns: Columns) -> list[str | None]:
    """The column of each of a row's cells; None for an extra that the file lacks."""
    first, second, *rest = layout_roles(columns)
    return [columns.get(role) or None for role in (first, second, *EXTRAS, *rest)]


def bad_cell(column: str, text: str, problem: str) -> Refusal:
    return Refusal(f"{shown(text.strip())} in column {shown(column.strip())} {problem}.")
