"""The texts to be judged: the lines of a file, or one column of a CSV file."""

from __future__ import annotations

import argparse
import csv
import sys
from typing import NamedTuple

from .files.columns import column_named
from .files.decoding import SIZE_LIMIT, decode
from .files.formats import open_input
from .messages import Refusal, about_file, counted, listed, shown

DELIMITERS = ",;\t|"


class Entry(NamedTuple):
    text: str  # what the judge sees; empty if there is nothing to judge
    record: str  # the line or row as it stood in the file


class Texts(NamedTuple):
    header: str  # empty for a file of lines
    entries: list[Entry]


def rows_by_column(lines: list[str], column: str) -> Texts:
    csv.field_size_limit(SIZE_LIMIT)
    headers = {delimiter: next(csv.reader(lines, delimiter=delimiter))
               for delimiter in DELIMITERS}
    delimiter = max(headers, key=lambda one: (bool(column_named(headers[one], "column", [column])),
                                              len(headers[one])))
    names = headers[delimiter]
    name = column_named(names, "column", [column])
    if name is None:
        raise Refusal(f"There is no column {shown(column)} among {listed(names)}."
                      " Correct --column.", 1)
    reader = csv.reader(lines, delimiter=delimiter, strict=True)
    entries, start = [], 0
    try:
        for fields in reader:
            if any(fields) and len(fields) != len(names):
                raise Refusal(f"The row has {counted(len(fields), 'field')}, and the header has"
                              f" {len(names)}. Correct the row.", start + 1)
            if any(fields):
                entries.append(Entry(fields[names.index(name)].strip(),
                                     "".join(lines[start:reader.line_num])))
            start = reader.line_num
    except csv.Error:
        raise Refusal("A quoted field is not closed. Double each quote within a field.",
                      start + 1) from None
    return Texts(entries[0].record, entries[1:])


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
