"""The rows of rifflesort_ratings as CSV, and as a table for a terminal."""

from __future__ import annotations

import csv
import io
import re
import sys
from typing import IO, Any, Sequence

from .database import Row
from .messages import printable

COLUMNS = ("rank", "item", "rating", "rating_low", "rating_high", "rank_low", "rank_high", "wins",
           "ties", "losses", "component")
FOOTER = "Intervals are 95%. A lead of 400 points is odds of ten to one."
FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")


def cell(row: Row, column: str) -> str:
    value: Any = row[column]
    if isinstance(value, float):
        return f"{round(value, 0 if column.startswith('rating') else 2) + 0.0:.15g}"
    return "" if value is None else str(value)


def inert(text: str) -> str:
    """A spreadsheet shows what follows an apostrophe, and does not run it."""
    return f"'{text}" if FORMULA.match(text) and not NUMBER.fullmatch(text) else text


def all_columns(rows: Sequence[Row]) -> list[str]:
    return ["group"] * (bool(rows) and "group" in rows[0]) + list(COLUMNS)


def write_csv(rows: Sequence[Row], output: IO[str]) -> None:
    columns = all_columns(rows)
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([inert(cell(row, column)) for column in columns] for row in rows)


def short_cells(row: Row, has_components: bool) -> dict[str, str]:
    """Fewer columns, which fit a terminal."""
    cells = {name: cell(row, name) for name in all_columns([row])}
    return {
        **{name: cells[name] for name in ("group", "rank", "item", "rating") if name in cells},
        "give or take": f"{row['rating_high'] - row['rating']:.0f}" if row["rank"] else "",
        "could rank": f"{row['rank_low']}-{row['rank_high']}" if row["rank"] else "",
        **{name: cells[name] for name in ("wins", "ties", "losses")},
        **({"component": cells["component"]} if has_components else {}),
    }


def print_table(rows: Sequence[Row], is_whole: bool) -> None:
    from rich import box, console, table, text  # It takes a while to load, and CSV needs none.

    has_components = any((row["component"] or 1) > 1 for row in rows)
    lines = [{name: cell(row, name) for name in all_columns(rows)} if is_whole
             else short_cells(row, has_components) for row in rows]
    board = table.Table(box=box.ASCII if is_whole else box.SIMPLE_HEAD, show_edge=False)
    for name in lines[0] if lines else COLUMNS:
        is_text = name in ("group", "item")
        board.add_column(name, justify="left" if is_text else "right", overflow="fold",
                         no_wrap=not is_text)
    for line in lines:
        board.add_row(*(text.Text(printable(value)) for value in line.values()))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # for letters that the terminal lacks
    console.Console(width=sys.maxsize if is_whole else None).print(board)
    print(FOOTER)
