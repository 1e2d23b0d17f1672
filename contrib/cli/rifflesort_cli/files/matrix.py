"""A square matrix, whose cells say how often the row's item beat the column's."""

from __future__ import annotations

from itertools import islice

from ..messages import Refusal, shown
from .columns import EXTRAS, Rows
from .delimited import DelimitedText, Header, is_blank
from .table import TOTALS, usual_decimal, wrong_width


def items_of(names: list[str]) -> dict[str, int]:
    """The place of each name, but for totals and the empty edges of a Markdown table."""
    return {name.strip(): at for at, name in enumerate(names)
            if name.strip() and name.strip().lower() not in TOTALS}


def label_place(header: Header) -> int:
    """A row of a Markdown table begins with its delimiter."""
    return int(header.delimiter == "|" and not header.names[0] and not header.names[-1].strip())


def is_matrix(text: DelimitedText, header: Header) -> bool:
    """Whether the first two rows begin with two of the header's names."""
    items = items_of(header.names)
    if len(items) < 2:
        return False
    rows, at = islice(text.rows_under(header), 2), label_place(header)
    return len({row[at].strip() for row in rows if len(row) > 2} & items.keys()) == 2


class Matrix:
    """Gives a tally for each cell. columns["a_count"] names the column of the latest."""

    def __init__(self, text: DelimitedText, header: Header, winners_in: str,
                 notes: list[str]) -> None:
        self.text = text
        self.header = header
        self.transposed = winners_in == "columns"
        self.names: list[str] = []
        self.columns = {"winner": "", "loser": "", "a_count": ""}
        self.usual_decimal = usual_decimal(header)
        notes.append("Took each cell for the wins of its column over its row." if self.transposed
                     else "Took each cell for the wins of its row over its column; --winners-in"
                     " columns turns that round.")

    def rows(self) -> Rows:
        records = (record for record in self.text.records(self.header) if not is_blank(record[1]))
        _, names = next(records)
        at = label_place(self.header)
        items: dict[str, int] = {}
        seen: set[str] = set()
        for line, fields in records:
            if not items:
                # R leaves the corner out of the header.
                names = [""] + names if len(fields) == len(names) + 1 else names
                items = items_of([""] * (at + 1) + names[at + 1:])
                self.check_distinct(names[at + 1:], items)
            if len(fields) != len(names):
                raise wrong_width(fields, self.header._replace(names=names), line)
            item = fields[at].strip()
            if item.lower() in TOTALS:
                continue
            if item not in items or item in seen:
                problem = "has a row already" if item in seen else "has no column"
                raise Refusal(f"{shown(item)} {problem} in this matrix of wins. Give each item one"
                              " row and one column, under the same name.", line)
            seen.add(item)
            for other, place in items.items():
                if other != item:
                    self.columns["a_count"] = other
                    sides = (other, item) if self.transposed else (item, other)
                    yield line, (*sides, *[""] * len(EXTRAS), fields[place])
        if missing := [item for item in items if item not in seen]:
            raise Refusal(f"{shown(missing[0])} has no row in this matrix of wins. Add the row, or"
                          " remove the column.", self.header.line)

    def check_distinct(self, names: list[str], items: dict[str, int]) -> None:
        kept = [name.strip() for name in names if name.strip() in items]
        if len(kept) > len(items):
            twice = next(name for name in kept if kept.count(name) > 1)
            raise Refusal(f"{shown(twice)} has two columns in this matrix of wins. Rename or remove"
                          " one.", self.header.line)
