"""Tells the format of a file, and finds its header."""

from __future__ import annotations

import argparse
import io
import sys
from itertools import chain
from typing import Iterator

from ..messages import Refusal, listed, shown
from . import pgn, workbook
from .columns import Source
from .decoding import decode, without_fence
from .delimited import DelimitedText, is_blank
from .json_records import JsonRecords
from .layouts import fitting_layouts
from .matrix import Matrix, is_matrix
from .options import named_columns
from .table import Table


def open_input(path: str) -> io.BufferedReader:
    return open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-")


def open_table(blocks: Iterator[str], options: argparse.Namespace, notes: list[str]) -> Source:
    """The header is the first line that fits a layout, with any delimiter."""
    text, named = DelimitedText(blocks), named_columns(options)
    header = text.find_header(lambda header: fitting_layouts(header.names, named))
    matrix = None
    if not header:
        top = text.top_of_table()
        # Further down, any rows of votes may happen to look like a matrix.
        matrix = None if named else text.find_header(lambda one: is_matrix(text, one), top.line)
        header = matrix or top
    if is_blank(header.names):
        raise Refusal("The file is empty. It needs a header, and a row for each vote.")
    if JsonRecords.START.match(text.head[header.line - 1]):
        raise Refusal(f"{shown(text.head[0].strip())} is not JSON, and what follows is. Remove"
                      " all that is not.", 1)
    if "".join(text.head[:header.line - 1]).strip('", \t\n'):
        notes.append(f"Passed over what is above the header on line {header.line}.")
    if matrix:
        return Matrix(text, header, options.winners_in, notes)
    return Table(text, header, named, notes)


def open_workbook(file: io.BufferedReader, options: argparse.Namespace, notes: list[str]) -> Source:
    """Takes the first sheet that holds votes."""
    sheets = workbook.sheets_of(file, options.sheet)
    refusals = []
    for title, blocks in sheets.items():
        sheet_notes = len(notes)
        try:
            source = open_table(blocks, options, notes)
        except Refusal as refusal:
            refusals.append(Refusal(f"In the sheet {shown(title)}: {refusal}", refusal.line))
            del notes[sheet_notes:]
            continue
        if others := [other for other in sheets if other != title]:
            notes.append(f"Read the sheet {shown(title)}, and not {listed(others)}; --sheet names"
                         " another.")
        return source
    raise refusals[0]


def open_source(file: io.BufferedReader, options: argparse.Namespace, notes: list[str]) -> Source:
    if file.peek(len(workbook.SIGNATURE)).startswith(workbook.SIGNATURE):
        return open_workbook(file, options, notes)
    blocks = without_fence(decode(file, options.encoding, notes), notes)
    first = next(blocks)
    blocks = chain([first], blocks)
    if JsonRecords.START.match(first):
        return JsonRecords(blocks, named_columns(options))
    if pgn.START.match(first):
        return pgn.Games(blocks, named_columns(options), notes)
    return open_table(blocks, options, notes)
