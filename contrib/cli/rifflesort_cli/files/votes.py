"""From rows of cells to lines of CSV with the columns a, b, a_wins, weight and judge."""

from __future__ import annotations

from contextlib import suppress
from typing import Callable, Iterator

from ..messages import Refusal, counted, listed, shown
from .columns import GROUP, JUDGE, OUTCOME, TIES, WEIGHT, Cells, Columns, Rows, bad_cell, key_of
from .copy_format import NEEDS_CARE, as_field
from .memo import Memo
from .numbers import TRUTHS, Numbers, written
from .outcomes import A_WON, B_WON, TIE, Outcomes, UnknownOutcome

MOST_UNKNOWN_OUTCOMES = 8


class Votes:
    """For files with one vote in each row."""

    header = "a,b,a_wins,weight,judge"

    def __init__(self, columns: Columns, numbers: Numbers, outcomes: Outcomes,
                 grouped: bool) -> None:
        self.columns = columns
        self.numbers = numbers
        self.outcomes = outcomes
        self.grouped = grouped
        self.count: float = 0
        self.skipped = 0
        self.unweighted = 0

    def amount(self) -> str:
        return counted(self.count, "vote")

    def notes(self) -> Iterator[str]:
        if self.skipped:
            yield f"Skipped {counted(self.skipped, 'row')} with no outcome."
        if self.unweighted and "weight" in self.columns:
            yield f"Gave a weight of 1 to {counted(self.unweighted, 'vote')} that had none."
        if key_of(weight := self.columns.get("weight", "weight")) != "weight":
            yield f"Each row counts as often as its {shown(weight.strip())} says."

    def weight(self, cell: str) -> str | None:
        weight = self.numbers.weight(self.columns.get("weight", ""), cell)
        return None if weight is None else written(weight)

    def line(self, cells: Cells, a_wins: str, weight: str) -> str:
        a, b, judge = cells[0].strip(), cells[1].strip(), cells[JUDGE].strip()
        if not a or not b:
            raise bad_cell(list(self.columns.values())[1 if a else 0], "",
                           "names no item. Fill it in, or remove the row")
        if NEEDS_CARE.search(f"{a}{b}{judge}"):
            a, b, judge = as_field(a), as_field(b), as_field(judge)
        if self.grouped:
            return f"{a},{b},{a_wins},{weight},{judge},{as_field(cells[GROUP].strip())}\n"
        return f"{a},{b},{a_wins},{weight},{judge}\n"

    def lines(self, rows: Rows) -> Iterator[str]:
        outcome, line_for = self.outcomes.reader(), self.line
        weights, is_tie = Memo(self.weight), Memo(self.outcomes.is_tie)
        for line, cells in rows:
            try:
                if not (a_wins := TIE if cells[TIES] and is_tie[cells[TIES]] else outcome(cells)):
                    self.skipped += 1
                    continue
                if not (weight := weights[cells[WEIGHT]]):
                    self.unweighted += 1
                    weight = "1"
                self.count += 1
                yield line_for(cells, a_wins, weight)
            except UnknownOutcome as unknown:
                raise Refusal(f"{unknown}{other_unknown(rows, outcome, unknown)}", line) from None
            except Refusal as refusal:
                refusal.line = line
                raise


def other_unknown(rows: Rows, outcome: Callable[[Cells], str], first: UnknownOutcome) -> str:
    """Names the outcomes further on that need explaining too, so that one more try is enough."""
    texts = {first.text: None}
    with suppress(Refusal):
        for _, cells in rows:
            try:
                outcome(cells)
            except UnknownOutcome as unknown:
                texts[unknown.text] = None
                if len(texts) > MOST_UNKNOWN_OUTCOMES:
                    break
    return f" Also unknown: {listed(list(texts)[1:])}." if len(texts) > 1 else ""


class Tallies(Votes):
    """For files whose rows count the wins of each side, and the ties. A count becomes a weight."""

    def tally(self, role: str, cell: str) -> float:
        column = self.columns.get(role, "")
        count = TRUTHS.get(cell.strip().casefold())
        if count is None:
            count = self.numbers.read(column, cell) or 0.0
        if count < 0:
            raise bad_cell(column, cell, "is negative, and so no count of votes. Correct it")
        return count

    def lines(self, rows: Rows) -> Iterator[str]:
        for line, cells in rows:
            try:
                wins = self.tally("a_count", cells[OUTCOME])
                losses = self.tally("b_count", "".join(cells[OUTCOME + 1:]))
                ties = self.tally("ties", cells[TIES])
                weight = float(self.weight(cells[WEIGHT]) or 1)
                counts = {A_WON: wins, B_WON: losses, TIE: ties}
                if not ties and abs(wins + losses - 1) < 1e-9:
                    counts = {written(wins): 1.0}  # They are the two shares of a single vote.
                self.count += wins + losses + ties
                self.skipped += not any(counts.values()) and "a" in self.columns
                for a_wins, count in counts.items():
                    if count:
                        yield self.line(cells, a_wins, written(count * weight))
            except Refusal as refusal:
                refusal.line = line
                raise
