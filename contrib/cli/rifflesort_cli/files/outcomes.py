"""Reads who won from the cells of one vote."""

from __future__ import annotations

import re
import shlex
from typing import Callable

from ..messages import Refusal, shown
from .columns import OUTCOME, Cells, Columns, bad_cell, key_of, layout_roles
from .layouts import REMARKS
from .memo import Memo
from .numbers import MISSING, Numbers, plain_number, share, written

# An outcome is a_wins as it will be printed.
A_WON, B_WON, TIE, NO_OUTCOME = "1", "0", "0.5", ""

TIE_WORDS = ("tie", "draw", "tied", "equal", "tie (bothbad)", "both_bad")
UNFINISHED = "*"  # in chess
# The shorthand of results tables and betting slips, for sides that have these words.
SHORTHAND = {
    ("home", "away"): {"h": A_WON, "d": TIE, "a": B_WON, "1": A_WON, "x": TIE, "2": B_WON},
    ("1", "2"): {"x": TIE},
}
SCORE_LINE = re.compile(r"([0-9.,½/]+)\s*[-:\u2010-\u2015\u2212]\s*([0-9.,½/]+)")
# As most probabilities are written. These are printed as they are.
PLAIN_SHARE = re.compile(r"[01]|0\.[0-9]{0,20}[1-9]")


class UnknownOutcome(Refusal):
    """A text that only the user can explain."""

    def __init__(self, message: str, text: str) -> None:
        super().__init__(message)
        self.text = text


def by_scores(a: float, b: float) -> str:
    return A_WON if a > b else B_WON if a < b else TIE


def from_score_line(text: str) -> str | None:
    found = SCORE_LINE.fullmatch(text)
    a, b = map(plain_number, found.groups()) if found else (None, None)
    return None if a is None or b is None else by_scores(a, b)


def words_of(name: str) -> set[str]:
    """Of "home_team" or "HomeTeam", home and team. Of "team1", team and 1."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", name)
    return set(re.findall(r"[^\s._-]+", spaced.lower()))


def side_words(a_column: str, b_column: str) -> dict[str, str]:
    """A side goes by its column's name, and by the word that sets it apart: home, in home_team.

    So "a" names no side between left and right, where it is more likely an item.
    """
    a, b = words_of(a_column), words_of(b_column)
    words = {"left": A_WON, "right": B_WON, "model_a": A_WON, "model_b": B_WON}
    for (a_word, b_word), shorthand in SHORTHAND.items():
        if a_word in a - b and b_word in b - a:
            words.update(shorthand)
    for column, own, outcome in ((a_column, a - b, A_WON), (b_column, b - a, B_WON)):
        name = column.strip().lower()
        short = re.fullmatch("model([ab])", key_of(name))
        words.update(dict.fromkeys([name, *own, short[1] if short else name], outcome))
    words.update(dict.fromkeys(TIE_WORDS, TIE))
    return {**{key_of(word): outcome for word, outcome in words.items()}, **words}


class Outcomes:
    """meanings has the outcomes that the user has explained, in lower case."""

    def __init__(self, columns: Columns, numbers: Numbers, meanings: dict[str, str],
                 outcome_names: str | None) -> None:
        self.columns = columns
        self.numbers = numbers
        self.meanings = meanings
        self.outcome_names = outcome_names
        self.sides = side_words(columns["a"], columns["b"]) if "a" in columns else {}

    def reader(self) -> Callable[[Cells], str]:
        if "winner" in self.columns:
            return lambda cells: A_WON if cells[0].strip() or cells[1].strip() else NO_OUTCOME
        if "outcome" in self.columns:
            return self.from_name
        if "a_wins" in self.columns:
            shares, is_plain = Memo(self.from_probability), PLAIN_SHARE.fullmatch
            if self.meanings:
                return lambda cells: shares[cells[OUTCOME]] or self.from_name(cells)
            return lambda cells: (cells[OUTCOME] if is_plain(cells[OUTCOME])
                                  else shares[cells[OUTCOME]] or self.from_name(cells))
        outcomes = Memo(self.from_scores if "a_score" in self.columns else self.from_flags)
        return lambda cells: outcomes[tuple(cells[OUTCOME:])]

    def is_tie(self, cell: str) -> bool:
        """Reads a column that marks ties."""
        word, column = cell.strip().lower(), self.columns["ties"]
        if word in self.meanings:
            return self.meanings[word] == TIE
        if word in TIE_WORDS or word == "drawn":
            return True
        if key_of(column) in REMARKS:
            return word == "d" or from_score_line(word) == TIE
        flag = 0 if word in MISSING else 1 if word == "x" else share(word)
        if flag not in (0, 1):
            raise bad_cell(column, cell, "does not say whether the row is a tie. Write true or"
                           " false, name the column that counts the wins with --weight, or ignore"
                           " this one with --ties ''")
        return flag == 1

    def from_scores(self, cells: Cells) -> str:
        columns = self.columns["a_score"], self.columns["b_score"]
        a, b = map(self.numbers.read, columns, cells)
        if a is None and b is None:
            return NO_OUTCOME
        if a is None or b is None:
            side = 0 if a is None else 1
            raise bad_cell(columns[side], cells[side], "is no score, but the other side has one."
                           " Give both scores, or neither")
        return by_scores(a, b)

    @staticmethod
    def from_flags(cells: Cells) -> str:
        texts = [cell.strip() for cell in cells]
        flags = [0.0 if text.casefold() in MISSING else share(text) for text in texts]
        if not set(flags) <= {0, 1} or flags.count(1) > 1:
            raise Refusal(f"The flags are {shown(', '.join(texts))}. Make one of them 1, and the"
                          " others 0.")
        return (A_WON, B_WON, TIE)[flags.index(1)] if 1 in flags else NO_OUTCOME

    def from_probability(self, cell: str) -> str | None:
        """None if it is a word, which takes the items to understand."""
        text = cell.strip()
        a_wins = None if text.lower() in self.meanings else share(text)
        if a_wins is not None and not 0 <= a_wins <= 1:
            raise bad_cell(self.columns["a_wins"], text, "is not between 0 and 1. Correct it, or"
                           " use --outcome if the column names the winner, or --a-count with"
                           " --b-count if it counts votes")
        return None if a_wins is None else written(a_wins)

    def from_name(self, cells: Cells) -> str:
        """For an outcome that names a side, a tie or the winning item, or gives both scores."""
        word = cells[OUTCOME].strip().lower()
        if word in self.meanings:
            return self.meanings[word]
        a, b = cells[0].strip().lower(), cells[1].strip().lower()
        if word and (word == a or word == b) and self.outcome_names != "side":
            return self.from_item(cells, word, a, b)
        side = self.sides.get(word) or self.sides.get(key_of(word) if word[:1] != "-" else "")
        if side and (self.outcome_names != "item" or side == TIE):
            return side
        if word in MISSING or word == UNFINISHED:
            return NO_OUTCOME
        if by_score := from_score_line(word):
            return by_score
        raise self.unknown(cells[OUTCOME].strip())

    def from_item(self, cells: Cells, word: str, a: str, b: str) -> str:
        is_a = word == a
        if a == b:
            is_a, is_b = (cell.strip() == cells[OUTCOME].strip() for cell in cells[:2])
            if not is_a and not is_b:
                raise self.bad_outcome(cells[OUTCOME], "could be either item. Write it in the"
                                       " winner's letter case")
        outcome = A_WON if is_a else B_WON
        if self.sides.get(word, outcome) != outcome and not self.outcome_names:
            raise self.bad_outcome(cells[OUTCOME], "is an item, but also a word for a side or a"
                                   " tie. Choose with --outcome-names item or side")
        return outcome

    def bad_outcome(self, text: str, problem: str) -> Refusal:
        return bad_cell(self.columns[layout_roles(self.columns)[2]], text, problem)

    def unknown(self, text: str) -> UnknownOutcome:
        a, b = (shown(self.columns[side].strip()) for side in "ab")
        example = shlex.quote(f"{text if text.isprintable() and len(text) < 60 else 'TEXT'}=a")
        advice = (f'Write {a}, {b}, "tie" or the winning item, or explain it, as in --means'
                  f" {example}. After the equals sign comes a if {a} won, b, tie, skip, or a's"
                  " share of the win")
        if share(text) is not None:
            advice += ". Use --a-wins if the whole column is that share"
        refusal = self.bad_outcome(text, f"is not a known outcome. {advice}")
        return UnknownOutcome(str(refusal), text)
