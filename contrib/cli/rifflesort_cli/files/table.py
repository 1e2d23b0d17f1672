"""A table with a header, and a row for each vote, tally or finisher."""

from __future__ import annotations

from operator import itemgetter

from ..messages import Refusal, counted, listed, shown
from .columns import Columns, Rows, cell_names, key_of
from .delimited import DelimitedText, Header, is_blank
from .layouts import choose_columns

TOTALS = {"total", "totals", "sum", "grand total", "subtotal", "total:"}


def usual_decimal(header: Header) -> str:
    """Spreadsheets separate with semicolons where the comma is the decimal mark."""
    return "," if header.delimiter == ";" else "."


def wrong_width(fields: list[str], header: Header, line: int) -> Refusal:
    return Refusal(
        f"The row {shown(header.delimiter.join(fields))} has {counted(len(fields), 'field')}, and"
        f" the header has {len(header.names)}. Correct the row; a field with"
        f" {shown(header.delimiter)} in it needs quotes.", line
    )


class Table:
    def __init__(self, text: DelimitedText, header: Header, named: Columns,
                 notes: list[str]) -> None:
        self.text = text
        self.header = header
        self.names = header.names
        self.columns = choose_columns(self.names, named, header.line)
        self.usual_decimal = usual_decimal(header)
        self.notes = notes

    def repeats_header(self, fields: list[str], line: int) -> bool:
        keys, header = ([key_of(f) for f in row if f.strip()] for row in (fields, self.names))
        if keys != header and sorted(keys) == sorted(header):
            raise Refusal(f"The header comes again in another order: {listed(fields)}."
                          " Read the two parts as separate files.", line)
        return keys == header

    @staticmethod
    def is_total(fields: list[str], item_places: list[int]) -> bool:
        """An item may be called Total too, but then it has an opponent."""
        words = [field.strip().lower() for field in fields]
        items = [words[at] if at < len(words) else "" for at in item_places]
        return not TOTALS.isdisjoint(words) and ("" in items or TOTALS.issuperset(items))

    def rows(self) -> Rows:
        width = len(self.names)
        places = [self.names.index(name) if name else width for name in cell_names(self.columns)]
        pick, item_places = itemgetter(*places), [at for at in places[:2] if at < width]
        # Only a row whose first item is one of these needs a closer look, which saves time.
        first = item_places[0]
        suspects = {"", *TOTALS, *map(key_of, self.names),
                    *(name.strip().lower() for name in self.names)}
        near_header = self.header.line + 1
        totals = 0
        for line, fields in self.text.records(self.header):
            if (len(fields) != width or fields[first].strip().lower() in suspects
                    or line == near_header):
                if is_blank(fields) or self.repeats_header(fields, line):
                    continue
                if self.is_total(fields, item_places):
                    totals += 1
                    continue
                if len(fields) != width:
                    raise wrong_width(fields, self.header, line)
            fields.append("")  # for the extras that the file lacks
            yield line, pick(fields)
        if totals:
            self.notes.append(f"Passed over {counted(totals, 'row')} of totals.")
