"""Games in Portable Game Notation. Their tags are the columns, and their moves are passed over."""

from __future__ import annotations

import re
from itertools import chain
from typing import Iterable, Iterator

from ..messages import Refusal, counted
from .columns import Columns, Rows, cell_names
from .delimited import DelimitedText
from .layouts import choose_columns

START = re.compile(r'\s*(?:[%;].*\n\s*)*\[\w+\s+"')
TAG = re.compile(r'\[\s*(\w+)\s+"(.*?)"\s*\]')
COMMENT_MARK = re.compile(r"[{};]")
PLAYERS = {"a": "White", "b": "Black", "outcome": "Result"}
UNKNOWN_PLAYER = "?"


def ends_in_comment(line: str, in_comment: bool) -> bool:
    """A comment in braces may span lines, and one after a semicolon may hold a brace."""
    for mark in COMMENT_MARK.findall(line):
        if mark == ";" and not in_comment:
            break
        in_comment = mark != "}"
    return in_comment


def games_in(lines: Iterable[str]) -> Iterator[tuple[int, dict[str, str]]]:
    tags: dict[str, str] = {}
    first_line, in_moves, in_comment = 1, False, False
    for number, line in enumerate(lines, 1):
        if in_comment or not line.lstrip().startswith("["):
            if line.strip() and not line.startswith("%"):
                in_moves, in_comment = True, ends_in_comment(line, in_comment)
            continue
        for name, value in TAG.findall(line):
            if tags and (in_moves or name in tags):
                yield first_line, tags
                tags = {}
            if not tags:
                first_line, in_moves = number, False
            tags[name] = re.sub(r'\\(["\\])', r"\1", value)
    if in_comment:
        raise Refusal("A comment in this game is not closed. End it with a brace.", first_line)
    yield first_line, tags


class Games:
    usual_decimal = "."

    def __init__(self, blocks: Iterable[str], named: Columns, notes: list[str]) -> None:
        text = DelimitedText(blocks)
        games = games_in(chain(text.head, text.rest))
        line, tags = first = next(games)
        self.games = chain([first], games)
        self.columns = choose_columns(list({**dict.fromkeys(PLAYERS.values()), **tags}),
                                      {**PLAYERS, **named}, line)
        self.names: list[str] = []  # The other tags are not worth a note.
        self.notes = notes

    def rows(self) -> Rows:
        names = cell_names(self.columns)
        nameless = 0
        for line, tags in self.games:
            cells = [tags.get(name or "", "") for name in names]
            if UNKNOWN_PLAYER in cells[:2]:
                nameless += 1
            else:
                yield line, cells
        if nameless:
            self.notes.append(f"Skipped {counted(nameless, 'game')} with an unknown player.")
