"""From bytes to text: finds the encoding, and unwraps a Markdown fence."""

from __future__ import annotations

import codecs
import io
import re
from itertools import chain
from typing import IO, Iterator

from ..messages import Refusal, shown

# In characters, for a field, a line or a JSON record. A long chat transcript has under a million.
SIZE_LIMIT = 32_000_000
BLOCK_BYTES = 1 << 16

WORKBOOK = "a workbook that cannot be read here. Save the sheet as CSV"
OTHER_FORMATS = {
    b"PK\x03\x04": f"a zip archive or {WORKBOOK}, or unpack the archive",
    b"\xd0\xcf\x11\xe0": WORKBOOK,
    b"\x1f\x8b": "compressed. Unpack it with gunzip",
    b"PAR1\x15": "a Parquet file. Export it as CSV",
}
# UTF-32 first, as its mark begins with that of UTF-16.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
FALLBACK = "Windows-1252"
# Accented letters and punctuation in UTF-8. Text in Windows-1252 all but never has these bytes.
SURELY_UTF8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
# As a chat assistant wraps a table, perhaps between remarks. Those may hold no double quote, since
# a fence that follows one may be part of a quoted field.
OPENING_FENCE = re.compile(r'((?:[^"\n]*\n){0,5}?) *(?:```|~~~)[`~]* *\w* *(?=\n)')
CLOSING_FENCE = re.compile(r'\n *(?:```|~~~)[`~]* *(\n[^"`~]*)?\Z')
LONGEST_ENDING = 4000  # in characters, from the closing fence on


def marked_encoding(start: bytes) -> str | None:
    for signature, advice in OTHER_FORMATS.items():
        if start.startswith(signature):
            raise Refusal(f"This is {advice}.")
    for mark, encoding in MARKS.items():
        if start.startswith(mark):
            return encoding
    # In UTF-16, every other byte of a header is zero.
    even, odd = start[0:200:2].count(0), start[1:200:2].count(0)
    if abs(even - odd) > len(start[:200]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def unmarked_encoding(block: bytes) -> str:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(block, final=len(block) < BLOCK_BYTES)
    except UnicodeDecodeError:
        return "utf-8" if SURELY_UTF8.search(block) else FALLBACK
    return "utf-8"


def decode(file: IO[bytes], encoding: str | None, notes: list[str]) -> Iterator[str]:
    """The file's text in blocks, with every line end as a line feed."""
    block = file.read(BLOCK_BYTES)
    encoding = marked_encoding(block) or encoding
    guessed = encoding is None
    decoder = codecs.getincrementaldecoder(encoding or "ascii")()
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    line = 1
    while True:
        # The encodings agree on ASCII, so the choice can wait for the first byte that is not.
        if encoding is None and not block.isascii():
            block += file.read(BLOCK_BYTES)
            encoding = unmarked_encoding(block)
            decoder = codecs.getincrementaldecoder(encoding)()
            if encoding == FALLBACK:
                notes.append(f"Not UTF-8, so read as {FALLBACK}; --encoding names another.")
        try:
            if guessed and encoding == FALLBACK and (found := SURELY_UTF8.search(block)):
                raise UnicodeDecodeError(FALLBACK, block, found.start(), found.end(), "mixed")
            text = line_ends.decode(decoder.decode(block, not block), not block)
        except UnicodeDecodeError as error:
            before = error.object[: error.start].decode(error.encoding, "replace")
            raise Refusal(
                f"The bytes {error.object[error.start:error.end].hex(' ')} do not fit the encoding"
                f" {encoding}. Save the whole file as UTF-8, or name its encoding with --encoding.",
                line + line_ends.decode(before, True).count("\n"),
            ) from None
        except UnicodeError:
            raise Refusal(f"The file is not in {encoding}. Correct --encoding.") from None
        line += text.count("\n")
        # Files that were joined end to end keep their marks.
        yield text.replace("\n\ufeff", "\n").lstrip("\ufeff")
        if not block:
            return
        block = file.read(BLOCK_BYTES)


def too_long(what: str, start: str, line: int, advice: str = "Shorten it") -> Refusal:
    return Refusal(
        f"The {what} {shown(start)} is over the limit of {SIZE_LIMIT:,} characters. {advice}.", line
    )


def without_fence(blocks: Iterator[str], notes: list[str]) -> Iterator[str]:
    """What a Markdown fence encloses, with its lines numbered as before, or else the whole text."""
    first = next(blocks)
    opening = OPENING_FENCE.match(first)
    if not opening:
        yield from chain([first], blocks)
        return
    held = "\n" * opening[1].count("\n") + first[opening.end():]
    for block in blocks:
        held += block
        # The end is held back, because the closing fence may be in it.
        if len(held) > 2 * LONGEST_ENDING:
            yield held[:-LONGEST_ENDING]
            held = held[-LONGEST_ENDING:]
    closing = CLOSING_FENCE.search(held)
    if opening[1].strip() or closing and (closing[1] or "").strip():
        notes.append("Passed over what is outside the Markdown fence.")
    yield held[:closing.start() + 1] if closing else held
