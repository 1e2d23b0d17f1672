"""Converts a file of votes, in any format and layout, into CSV for PostgreSQL."""

from __future__ import annotations

import argparse
import io
import tempfile
from contextlib import contextmanager
from itertools import islice
from typing import IO, Iterator

from ..messages import about_file, file_title, listed, shown
from .columns import Source, key_of
from .formats import open_input, open_source
from .guessing import COUNTS
from .matrix import Matrix
from .numbers import Numbers
from .options import meanings_of
from .outcomes import Outcomes
from .races import Races
from .votes import Tallies, Votes

LINES_PER_WRITE = 32


def writer_for(source: Source, options: argparse.Namespace) -> Votes | Races:
    columns, grouped = source.columns, bool(options.group)
    numbers = Numbers(options.decimal, source.usual_decimal)
    meanings = meanings_of(options, for_races="place" in columns)
    if "place" in columns:
        return Races(columns, numbers, meanings, grouped)
    outcomes = Outcomes(columns, numbers, meanings, options.outcome_names)
    return (Tallies if "a_count" in columns else Votes)(columns, numbers, outcomes, grouped)


def notes_on_columns(source: Source) -> Iterator[str]:
    """Only the user knows whether a column matters, so each that was not read is named."""
    used = set(map(key_of, source.columns.values())) | {""}
    if ignored := [name for name in source.names if key_of(name) not in used]:
        yield f"Ignored the column{'s' if len(ignored) > 1 else ''} {listed(ignored)}."
    score = source.columns.get("a_score", "")
    if any(word in key_of(score) for word in COUNTS):
        yield (f"Took each row for a single game. If {shown(score.strip())} counts votes, use"
               " --a-count and --b-count instead.")


def convert(file: io.BufferedReader, output: IO[bytes], options: argparse.Namespace) -> str:
    """Writes the votes, and returns a line that says what was read."""
    notes: list[str] = []
    source = open_source(file, options, notes)
    writer = writer_for(source, options)
    output.write(f"{writer.header}{',group' if options.group else ''}\n".encode())
    lines = writer.lines(source.rows())
    while batch := "".join(islice(lines, LINES_PER_WRITE)):
        output.write(batch.encode())

    names = ", ".join(shown(name.strip())[1:-1] for name in source.columns.values() if name)
    origin = "a matrix of wins" if isinstance(source, Matrix) else f"the columns {names}"
    return " ".join([f"{writer.amount()} from {origin}.", *writer.notes(), *notes,
                     *notes_on_columns(source)])


@contextmanager
def converted(options: argparse.Namespace) -> Iterator[tuple[IO[bytes], str]]:
    """The CSV and the summary. The CSV waits in a file, because a refused file must yield none."""
    with tempfile.TemporaryFile() as votes:
        with about_file(options.file), open_input(options.file) as file:
            summary = convert(file, votes, options)
        votes.seek(0)
        yield votes, f"{file_title(options.file)}: {summary}"
