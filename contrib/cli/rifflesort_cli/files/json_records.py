"""JSON and JSON Lines, read a block at a time."""

from __future__ import annotations

import json
import re
from itertools import chain, islice
from operator import itemgetter
from typing import Any, Callable, Iterator

from ..messages import Refusal, listed, shown
from .columns import HEAD_LENGTH, Cells, Columns, Rows, cell_names, column_named, key_of
from .columns import layout_roles
from .decoding import SIZE_LIMIT, too_long
from .layouts import choose_columns, extra_columns, fitting_layouts
from .memo import Memo

# Keys are remembered only for the note on those that were ignored.
MOST_NAMES = 100


class JsonRecords:
    """JSON objects, one after another or in an array. Numbers stay the text that they are."""

    START = re.compile(r'\s*(\{|\[\s*([][{"]|$))')
    # What may come before the next record, by where the reader is.
    OUTSIDE = re.compile(r"[\s,]*(\[?)\s*")
    INSIDE = re.compile(r"[\s,]*(\]?)\s*")

    usual_decimal = "."

    def __init__(self, blocks: Iterator[str], named: Columns) -> None:
        self.named = named
        records = self.parse(blocks)
        head = list(islice(records, HEAD_LENGTH))
        if len(head) == 1:
            line, document = head[0]
            head = [(line, record) for record in self.unwrap(document, line)]
        if not head:
            raise Refusal("The file has no records. It needs a JSON object for each vote.")
        names = {key_of(name): name for _, record in head[:HEAD_LENGTH] for name in record}
        self.names = list(names.values())
        self.columns = choose_columns(self.names, named, head[0][0])
        self.records = chain(head, records)

    def unwrap(self, document: dict[str, Any], line: int) -> list[dict[str, Any]]:
        """The votes in a file that is one object: an array under a key, or a pandas data frame."""
        parts = list(document.values())
        arrays = [part for part in parts if isinstance(part, list) and part
                  and all(isinstance(element, dict) for element in part)]
        if not fitting_layouts(document, self.named):
            if len(arrays) == 1:
                return arrays[0]
            names, rows = document.get("columns"), document.get("data")
            if isinstance(names, list) and isinstance(rows, list) and all(
                isinstance(row, list) and len(row) == len(names) for row in rows
            ):
                return [dict(zip(map(str, names), row)) for row in rows]
        elif all(isinstance(part, (list, dict)) for part in parts):
            columns = [part if isinstance(part, dict) else dict(enumerate(part)) for part in parts]
            if any(column.keys() != columns[0].keys() for column in columns):
                raise Refusal("The columns differ in length. Give each a value per vote.", line)
            return [dict(zip(document, (column[at] for column in columns))) for at in columns[0]]
        return [document]

    def parse(self, blocks: Iterator[str]) -> Iterator[tuple[int, dict[str, Any]]]:
        # pandas and Python write a missing value as NaN.
        constants = {"NaN": None, "Infinity": "Infinity", "-Infinity": "-Infinity"}
        decoder = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=constants.get)
        gap = self.OUTSIDE
        text, start, end, line, more = "", 0, 0, 1, True
        while True:
            found = gap.match(text, end)
            assert found
            line += text.count("\n", start, found.end())
            start = end = found.end()
            if found[1]:
                gap = self.INSIDE if gap is self.OUTSIDE else self.OUTSIDE
                continue
            try:
                record, end = decoder.raw_decode(text, start)
            except RecursionError:
                raise Refusal("The record is nested too deeply. Flatten it.", line) from None
            except json.JSONDecodeError as error:
                if not more and start == len(text) and gap is self.OUTSIDE:
                    return
                # The block may merely end inside a string, or a short token such as \u00e9.
                cut_off = error.msg.startswith("Unterminated") or error.pos > len(text) - 16
                if not more or not cut_off:
                    near = text[max(start, error.pos - 30):error.pos + 30].strip()
                    raise Refusal(
                        f"The JSON is broken or cut short near {shown(near)} ({error.msg})."
                        " Correct it, or export it again.",
                        line + text.count("\n", start, min(error.pos, len(text.rstrip()))),
                    ) from None
                text, more = self.extend(text[start:], blocks, line)
                if gap is self.OUTSIDE and (records := self.whole_lines(text, decoder)):
                    yield from enumerate(records, line)
                    text, line = text.rpartition("\n")[2], line + len(records)
                start = end = 0
                continue
            if type(record) is not dict:
                raise Refusal(f"{shown(text[start:end])} is not a JSON object. Write each vote as"
                              ' one, such as {"winner": "pear", "loser": "fig"}.', line)
            yield line, record

    @staticmethod
    def whole_lines(text: str, decoder: json.JSONDecoder) -> list[dict[str, Any]]:
        """Their records, if each holds exactly one. One call for them all is quicker."""
        lines = text.split("\n")[:-1]
        try:
            records: list[Any] = decoder.decode("[" + ",\n".join(lines) + "]")
        except (json.JSONDecodeError, RecursionError):
            return []
        return records if list(map(type, records)) == [dict] * len(lines) else []

    @staticmethod
    def extend(text: str, blocks: Iterator[str], line: int) -> tuple[str, bool]:
        """Doubles the text, so that a long record is parsed only a few times. False at the end."""
        if len(text) > SIZE_LIMIT:
            raise too_long("record", text, line, "Shorten it, or make each vote a record")
        pieces, length = [text], len(text)
        for block in blocks:
            pieces.append(block)
            length += len(block)
            if length > min(2 * len(text), SIZE_LIMIT):
                return "".join(pieces), True
        return "".join(pieces), False

    def picker(self, names: tuple[str, ...]) -> Callable[[dict[Any, Any]], Cells]:
        """For records with these keys. Any record may bring an extra, or omit its outcome."""
        columns = {role: column_named(names, role, [self.columns[role]]) or ""
                   for role in layout_roles(self.columns)}
        if not any(columns.values()):
            raise Refusal(f"The keys {listed(names)} are not those of the other"
                          " records. Rename them, or remove the record.")
        extras = extra_columns(names, self.named, columns)
        self.columns.update(extras)
        if len(self.names) < MOST_NAMES:
            self.names += [name for name in names if name not in self.names]
        return itemgetter(*cell_names({**columns, **extras}))

    @staticmethod
    def text_of(value: Any) -> str:
        if isinstance(value, (list, dict)):
            raise Refusal(f"{shown(json.dumps(value))} is not a single value. Replace it with text"
                          " or a number.")
        return value if isinstance(value, str) else "" if value is None else str(value).lower()

    def rows(self) -> Rows:
        pickers = Memo(self.picker)
        for line, record in self.records:
            if not record:
                continue
            try:
                pick = pickers[tuple(record)]
                record[None] = ""  # type: ignore[index]  # for the keys that it lacks
                cells = pick(record)
                try:
                    "".join(cells)  # the quickest way to see that all are text
                except TypeError:
                    cells = tuple(map(self.text_of, cells))
            except Refusal as refusal:
                refusal.line = line
                raise
            yield line, cells
