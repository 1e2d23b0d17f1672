"""From a row for each finisher to a line for each race, with its items and their places."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field
from typing import Iterator

from ..messages import Refusal, counted, listed, shown
from .columns import GROUP, JUDGE, OUTCOME, WEIGHT, Cells, Columns, Rows, bad_cell
from .copy_format import as_array, as_field
from .numbers import MISSING, Numbers, written
from .outcomes import NO_OUTCOME

BEHIND = "NULL"  # the place of those who are behind all the others, in no order
DID_NOT_FINISH = {
    *"dnf dq dsq disq ret rtd r nc dnc otl ex wd lap pu ur f".split(),
    "retired", "disqualified", "did not finish", "not classified", "withdrawn", "unplaced",
}
# Staying away says nothing about a competitor's strength.
DID_NOT_START = {"dns", "did not start", "scr", "scratched", "nr"}
# Such as 3, 3rd, 3., #3, and for a shared place =3, 3= and T3.
PLACE = re.compile(r"[=t#p]?-? ?(?<!^-)([0-9]{1,9}(?:\.[0-9]+)?)(?:st|nd|rd|th|\.)?=?")


@dataclass
class Race:
    line: int
    weight: float | None
    places: dict[str, str] = field(default_factory=dict)


class Races:
    """The rows of a race need not be together, so all races are held until the file ends."""

    header = "items,places,weight,judge"

    def __init__(self, columns: Columns, numbers: Numbers, meanings: dict[str, str],
                 grouped: bool) -> None:
        self.columns = columns
        self.numbers = numbers
        self.meanings = meanings
        self.grouped = grouped
        self.count = self.lone = self.behind = self.absent = self.zeros = self.merged = 0

    def amount(self) -> str:
        return counted(self.count, "race")

    def notes(self) -> Iterator[str]:
        if self.behind:
            yield f"Put {counted(self.behind, 'row')} with no place behind the finishers."
        if self.absent:
            yield f"Left out {counted(self.absent, 'row')} of those who did not start."
        if self.lone:
            yield f"Skipped {counted(self.lone, 'race')} with one entrant, or no finisher."
        if self.zeros:
            yield (f"Took place 0 for the best in {counted(self.zeros, 'race')}. If it means no"
                   " place, add --means 0=last.")
        if self.merged:
            yield (f"Places 1 and 2 are both shared in {counted(self.merged, 'race')}. If that is"
                   " several races under one name, give --race once for each column that tells"
                   " them apart.")

    def place(self, cell: str) -> str:
        """NO_OUTCOME for an item that did not take part."""
        word = cell.strip().lower()
        if word in self.meanings:
            return self.meanings[word]
        if word in DID_NOT_START:
            return NO_OUTCOME
        if word in MISSING or word in DID_NOT_FINISH:
            return BEHIND
        found = PLACE.fullmatch(word)
        if not found:
            raise bad_cell(self.columns["place"], cell, "is not a place. Write a number, or explain"
                           " it with --means TEXT=last or --means TEXT=skip")
        return written(float(found[1]))

    def enter(self, races: dict[tuple[str, ...], Race], line: int, cells: Cells) -> None:
        name = [unicodedata.normalize("NFKC", cell.strip())
                for cell in (cells[0], *cells[OUTCOME + 1:])]
        item, place = cells[1].strip(), self.place(cells[OUTCOME])
        for role, text in (("race", name[0]), ("item", item)):
            if self.columns[role] and not text:
                raise bad_cell(self.columns[role], "", f"names no {role}. Fill it in, or remove"
                               " the row")
        weight = self.numbers.weight(self.columns.get("weight", ""), cells[WEIGHT])
        race = races.setdefault((cells[JUDGE].strip(), cells[GROUP].strip(), *name),
                                Race(line, weight))
        if weight != race.weight:
            raise bad_cell(self.columns["weight"], cells[WEIGHT], "differs from the weight on line"
                           f" {race.line}, in the same race. Give a race one weight")
        if item in race.places:
            raise Refusal(f"{shown(item)} is twice in the race {listed(name)}. Remove one row, or"
                          " give --race once for each column that it takes to tell races apart.")
        self.behind += place == BEHIND
        self.absent += place == NO_OUTCOME
        if place != NO_OUTCOME:
            as_field(item)  # Text that cannot be loaded is refused here, where its line is known.
            race.places[item] = place

    def lines(self, rows: Rows) -> Iterator[str]:
        races: dict[tuple[str, ...], Race] = {}
        for line, cells in rows:
            try:
                self.enter(races, line, cells)
            except Refusal as refusal:
                refusal.line = line
                raise
        for (judge, group, *_), race in races.items():
            if len(race.places) < 2 or set(race.places.values()) == {BEHIND}:
                self.lone += 1
                continue
            self.count += 1
            places = list(race.places.values())
            self.zeros += "0" in places
            self.merged += places.count("1") > 1 and places.count("2") > 1
            fields = [as_array(race.places), "{" + ",".join(places) + "}",
                      written(1.0 if race.weight is None else race.weight), judge]
            yield ",".join(map(as_field, fields + [group] * self.grouped)) + "\n"
