"""The options that say how to read a file of votes."""

from __future__ import annotations

import argparse

from ..messages import Refusal, shown
from .columns import Columns
from .numbers import plain_number, written
from .outcomes import A_WON, B_WON, NO_OUTCOME, TIE
from .races import BEHIND

LAYOUTS_HELP = """\
It reads CSV, TSV, JSON, JSON Lines, PGN and .xlsx. These need no options:

  winner, loser, and perhaps tie or count
  a, b, a_wins
  two sides, such as model_a and model_b, team1 and team2 or White and Black, with
    a winner or result: a side, an item, tie, H, D, A, 1-0, 10:2 and the like
    or two scores, such as score1 and score2
    or a tally, such as wins_a, wins_b and ties
  a square matrix of wins
  race, name and position, with a row for each finisher

A column weight is kept, and so is judge or worker."""

COLUMN_OPTIONS = {
    "winner": "the item that won",
    "loser": "the item that lost",
    "a": "the first item",
    "b": "the second item",
    "outcome": "the side or item that won, a tie, or both scores",
    "a_wins": "a's share of the win, from 0 to 1, or true or false",
    "a_score": "a's points in one game; the higher score wins",
    "b_score": "b's points",
    "a_count": "how many votes a got",
    "b_count": "how many votes b got",
    "ties": "whether the row is a tie, or beside counts how many there were; '' for none",
    "item": "who took part in a race",
    "place": "where they finished",
    "weight": "how many votes the row stands for; '' for none",
    "judge": "who voted; '' for none",
    "group": "the category; each has a leaderboard of its own",
}
VOTE_MEANINGS = {"a": A_WON, "b": B_WON, "tie": TIE, "skip": NO_OUTCOME}
RACE_MEANINGS = {"last": BEHIND, "skip": NO_OUTCOME}


def text_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, UnicodeError):
        raise argparse.ArgumentTypeError(f"{shown(name)} is not a known encoding") from None
    return name


def add_encoding_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", type=text_encoding, help="such as cp1250 or shift_jis")


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="or - for standard input")
    add_encoding_option(parser)
    parser.add_argument("--sheet", help="the sheet of a workbook")
    parser.add_argument("--decimal", choices=(".", ","), metavar="MARK",
                        help="the decimal mark, where a number such as 1,500 leaves a doubt")
    parser.add_argument("--means", action="append", default=[], metavar="TEXT=MEANING",
                        help="explains an outcome of your own: a, b, tie, skip or a's share of the"
                        " win; in races last, skip or a place. Give it once for each")
    parser.add_argument("--outcome-names", choices=("side", "item"),
                        help="what an outcome names, where an item is called left or tie")
    parser.add_argument("--winners-in", choices=("rows", "columns"), default="rows",
                        help="whose wins a matrix counts")
    group = parser.add_argument_group("the columns of any other file")
    for role, meaning in COLUMN_OPTIONS.items():
        group.add_argument("--" + role.replace("_", "-"), metavar="COLUMN", help=meaning)
    group.add_argument("--race", action="append", default=[], metavar="COLUMN",
                       help="which race; again for each further column, or '' if there is one race")


def named_columns(options: argparse.Namespace) -> Columns:
    named = {role: name for role in COLUMN_OPTIONS if (name := getattr(options, role)) is not None}
    for number, name in enumerate(options.race, 1):
        named["race" if number == 1 else f"race {number}"] = name
    return named


def meanings_of(options: argparse.Namespace, for_races: bool) -> dict[str, str]:
    """What --means says, under each text in lower case."""
    words = RACE_MEANINGS if for_races else VOTE_MEANINGS
    meanings = {}
    for given in options.means:
        text, equals, word = (part.strip().lower() for part in given.rpartition("="))
        number = plain_number(word)
        if equals and word in words:
            meanings[text] = words[word]
        elif equals and number is not None and 0 <= number <= (1e9 if for_races else 1):
            meanings[text] = written(number)
        else:
            raise Refusal(f"--means {shown(given)} must end in an equals sign and one of"
                          f" {', '.join(words)}, or {'a place' if for_races else 'a share of 1'}.")
    return meanings
