"""Splits CSV and its kin into records."""

from __future__ import annotations

import csv
import re
from contextlib import suppress
from itertools import chain, islice
from typing import Callable, Iterable, Iterator, NamedTuple

from ..messages import Refusal, shown
from .columns import HEAD_LENGTH
from .decoding import SIZE_LIMIT, too_long

DELIMITERS = ",;\t|"
MARKDOWN_RULE = re.compile(r"\s*:?-{2,}:?\s*")


class Header(NamedTuple):
    line: int
    delimiter: str
    names: list[str]


def is_blank(fields: list[str]) -> bool:
    """Whether the row is empty, or the rule under the header of a Markdown table."""
    return all(not field.strip() or MARKDOWN_RULE.fullmatch(field) for field in fields)


class DelimitedText:
    """Text whose first lines can be tried with each delimiter, before all of it is read once."""

    def __init__(self, blocks: Iterable[str]) -> None:
        csv.field_size_limit(SIZE_LIMIT)
        self.recent: list[str] = []  # the block of lines that is being read ...
        self.recent_start = 1  # ... and the number of its first
        self.rest = chain.from_iterable(self.split_lines(blocks))
        self.head = list(islice(self.rest, HEAD_LENGTH))

    def split_lines(self, blocks: Iterable[str]) -> Iterator[list[str]]:
        pieces: list[str] = []  # of a line whose end has not come yet
        length = 0
        for block in blocks:
            whole, line_feed, rest = block.rpartition("\n")
            if length + len(block.partition("\n")[0]) > SIZE_LIMIT:
                raise too_long("line", "".join(pieces[:2]), self.recent_start + len(self.recent))
            if line_feed:
                yield self.advance("".join([*pieces, whole]))
                pieces, length = [], 0
            pieces.append(rest)
            length += len(rest)
        # Programs of the DOS era end a file with Ctrl-Z.
        yield self.advance("".join(pieces).rstrip("\x1a"))

    def advance(self, text: str) -> list[str]:
        self.recent_start += len(self.recent)
        self.recent = [line + "\n" for line in text.split("\n")]
        return self.recent

    def text_of_line(self, line: int) -> str:
        if line <= len(self.head):
            return self.head[line - 1]
        return self.recent[line - self.recent_start] if line >= self.recent_start else ""

    def peek(self, line: int, delimiter: str) -> Iterator[list[str]]:
        """The records among the first lines, from that one on, as far as they can be split so."""
        with suppress(csv.Error):
            yield from csv.reader(self.head[line - 1:], delimiter=delimiter, skipinitialspace=True)

    def rows_under(self, header: Header) -> Iterator[list[str]]:
        records = islice(self.peek(header.line, header.delimiter), 1, None)
        return (fields for fields in records if not is_blank(fields))

    def possible_headers(self, last_line: int = HEAD_LENGTH) -> Iterator[Header]:
        return (Header(line, delimiter, next(self.peek(line, delimiter), []))
                for line in range(1, min(len(self.head), last_line) + 1)
                for delimiter in DELIMITERS)

    def find_header(self, fits: Callable[[Header], object],
                    last_line: int = HEAD_LENGTH) -> Header | None:
        return next((header for header in self.possible_headers(last_line) if fits(header)), None)

    def top_of_table(self) -> Header:
        """Where the table begins, by its shape alone. The header is no further down than this."""
        def filled(header: Header) -> int:
            return sum(map(bool, header.names))

        def begins_table(header: Header) -> bool:
            # A title in a spreadsheet is as wide as the table, but mostly empty.
            return (2 * filled(header) > len(header.names) > 1
                    and len(next(self.rows_under(header), [])) == len(header.names))

        return self.find_header(begins_table) or max(self.possible_headers(), key=filled)

    def records(self, header: Header) -> Iterator[tuple[int, list[str]]]:
        """From the header on, each with the number of its first line."""
        lines = chain(self.head[header.line - 1:], self.rest)
        reader = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True, strict=True)
        line = first_line = header.line
        while True:
            try:
                for fields in reader:
                    yield line, fields
                    line = first_line + reader.line_num
                return
            except csv.Error as error:
                text = self.text_of_line(line)
                if "field limit" in str(error):
                    raise too_long("field in", text, line, "Close its quote, or shorten it")
                one_line = first_line + reader.line_num == line + 1
                if not one_line or not (loose := split_loosely(text, header.delimiter)):
                    raise Refusal(
                        f"A quote is not closed, or is out of place, in {shown(text.strip())}."
                        " Enclose the field in quotes, and double each quote inside it.", line
                    ) from None
                yield line, loose
                line += 1


def split_loosely(text: str, delimiter: str) -> list[str] | None:
    """Allows spaces after a quoted field, and a field that merely starts with a quotation."""
    if text.count('"') % 2 or '\\"' in text:
        return None
    end = re.escape(delimiter)
    field = rf'(?: *"([^"]*(?:""[^"]*)*)" *|([^{end}]*)){end}'
    found = re.findall(field, text[:-1] + delimiter)
    if any(bare.count('"') % 2 for _, bare in found):
        return None
    return [quoted.replace('""', '"') or bare for quoted, bare in found]
