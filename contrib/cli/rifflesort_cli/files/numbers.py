"""Numbers and truth values, as people write them in cells."""

from __future__ import annotations

import math
import re

from ..messages import Refusal
from .columns import bad_cell

MISSING = {"", "-", "\u2013", "\u2014", "na", "n/a", "#n/a", "nan", "null", "\\n"}
TRUTHS = {
    **dict.fromkeys(("true", "t", "yes", "y"), 1.0),
    **dict.fromkeys(("false", "f", "no", "n"), 0.0),
}
NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
# A thousand and more to some, and a little over one to others.
DOUBTFUL = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
# Thousands beyond doubt: 1 200, 1'200, 1,200,000 and 1.200,5.
GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([\s'\u2019.,])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?")
# As chess players write a half: ½, 2½ or 1/2.
HALF = re.compile(r"([0-9]*)½|1/2")


def written(number: float) -> str:
    return str(int(number)) if number.is_integer() and number < 1e15 else repr(number)


def plain_number(text: str) -> float | None:
    if NUMBER.fullmatch(text):
        return float(text.replace(",", "."))
    half = HALF.fullmatch(text)
    return float(half[1] or 0) + 0.5 if half else None


def share(text: str) -> float | None:
    """The value of a number or a truth value, or None for any other text."""
    number = plain_number(text)
    return TRUTHS.get(text.casefold()) if number is None else number


class Numbers:
    """Reads numbers under the decimal mark that the user names, or else the format's usual one."""

    def __init__(self, decimal: str | None, usual_decimal: str) -> None:
        self.decimal = decimal
        self.usual_decimal = usual_decimal

    def read(self, column: str, cell: str) -> float | None:
        """None for a cell that is empty, or says that it is."""
        text = cell.strip()
        if text.casefold() in MISSING:
            return None
        if doubtful := DOUBTFUL.fullmatch(text):
            if self.decimal and doubtful[1] != self.decimal:
                text = text.replace(doubtful[1], "")
            elif doubtful[1] != (self.decimal or self.usual_decimal):
                raise bad_cell(column, cell, "may be in thousands or have decimals. Name the"
                               " decimal mark with --decimal")
        elif grouped := GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        value = plain_number(text)
        if value is None or math.isinf(value):
            raise bad_cell(column, cell, "is not a plain number. Correct it, or leave it empty")
        return value

    def weight(self, column: str, cell: str) -> float | None:
        try:
            weight = self.read(column, cell)
        except Refusal as refusal:
            raise Refusal(f"{refusal} --weight '' ignores the column.") from None
        if weight is not None and weight < 0:
            raise bad_cell(column, cell, "is negative. Correct it, or ignore the column with"
                           " --weight ''")
        return weight
