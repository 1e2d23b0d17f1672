"""Turns a sheet of an .xlsx workbook into CSV. Only this part of the reader needs a library."""

from __future__ import annotations

import csv
import io
import warnings
from typing import IO, Any, Iterator

from ..messages import Refusal, listed, shown
from .decoding import BLOCK_BYTES, OTHER_FORMATS

SIGNATURE = b"PK\x03\x04"


def text_of(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # A spreadsheet shows no more digits than these.
    return "" if value is None else str(value)


def sheet_as_csv(sheet: Any) -> Iterator[str]:
    # The size that a sheet declares is often wrong, and its rows differ in length.
    sheet.reset_dimensions()
    rows = [[text_of(value) for value in row] for row in sheet.iter_rows(values_only=True)]
    width = max(map(len, rows), default=0)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerows(row + [""] * (width - len(row)) for row in rows)
    text.seek(0)
    return iter(lambda: text.read(BLOCK_BYTES), "")


def sheets_of(file: IO[bytes], wanted: str | None) -> dict[str, Iterator[str]]:
    """The text of the sheet that is wanted, or else of each, under its title."""
    try:
        import openpyxl
    except ImportError:
        raise Refusal("A workbook needs the Python library openpyxl (python3-openpyxl). Install"
                      " that, or save the sheet as CSV.") from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles, which do not matter here.
            book = openpyxl.load_workbook(io.BytesIO(file.read()), read_only=True, data_only=True)
            sheets = {sheet.title: sheet_as_csv(sheet) for sheet in book.worksheets
                      if wanted is None or sheet.title.casefold() == wanted.casefold()}
    except Exception:  # The library has no one kind of error for a file that it cannot read.
        raise Refusal(f"This is {OTHER_FORMATS[SIGNATURE]}.") from None
    if not sheets:
        raise Refusal(f"There is no sheet {shown(wanted or '')} among {listed(book.sheetnames)}."
                      " Correct --sheet.")
    return sheets
