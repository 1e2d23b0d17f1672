"""The texts to be judged: the lines of a file, or one column of a CSV file."""

from __future__ import annotations

import argparse
import sys
from typing import NamedTuple

from .files.columns import column_named
from .files.decoding import decode
from .files.delimited import DelimitedText
from .files.formats import open_input
from .files.table import wrong_width
from .messages import Refusal, about_file, listed, shown


class Entry(NamedTuple):
    text: str  # what the judge sees; empty if there is nothing to judge
    record: str  # the line or row as it stood in the file


class Texts(NamedTuple):
    header: str  # with any title above it; empty for a file of lines
    entries: list[Entry]


def rows_by_column(lines: list[str], column: str) -> Texts:
    text = DelimitedText(lines)
    top = text.top_of_table()
    header = text.find_header(lambda one: column_named(one.names, "column", [column]), top.line)
    if header is None:
        raise Refusal(f"There is no column {shown(column)} among {listed(top.names)}."
                      " Correct --column.", top.line)
    place = header.names.index(column_named(header.names, "column", [column]) or "")
    starts, rows = zip(*text.records(header))
    entries = []
    for fields, start, end in zip(rows, starts, (*starts[1:], len(lines) + 1)):
        if "".join(fields).strip():
            if len(fields) != len(header.names):
                raise wrong_width(fields, header, start)
            entries.append(Entry(fields[place].strip(), "".join(lines[start - 1:end - 1])))
    return Texts("".join(lines[:header.line - 1]) + entries[0].record, entries[1:])


def read_texts(options: argparse.Namespace) -> Texts:
    notes: list[str] = []
    with about_file(options.file), open_input(options.file) as file:
        lines = [f"{line}\n" for line in "".join(decode(file, options.encoding, notes)).split("\n")]
        for number, line in enumerate(lines, 1):
            if "\0" in line:
                raise Refusal("The line holds a null character. Remove it.", number)
        if options.column is not None:
            texts = rows_by_column(lines, options.column)
        elif options.file.lower().endswith((".csv", ".tsv")):
            raise Refusal(f"Name the column to judge with --column. The first line is"
                          f" {shown(lines[0].strip())}.")
        else:
            texts = Texts("", [Entry(line.strip(), line) for line in lines if line.strip()])
    for note in notes:
        print(note, file=sys.stderr)
    return texts
