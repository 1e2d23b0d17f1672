"""Decides which columns hold the votes, from their names and the user's options."""

from __future__ import annotations

import shlex
from typing import Iterable, Sequence

from ..messages import Refusal, listed, printable, shown
from .columns import EXTRAS, Columns, column_named, key_of, option_for
from .guessing import guessed_layouts

# These are tried first, and any other is guessed from the names.
LAYOUTS: Sequence[Columns] = (
    {"winner": "winner", "loser": "loser"},
    {"a": "a", "b": "b", "a_wins": "a_wins"},
    {"a": "a", "b": "b", "a_count": "a_wins", "b_count": "b_wins"},
    {"a": "model_a", "b": "model_b", "outcome": "winner"},
    {
        "a": "model_a",
        "b": "model_b",
        "a_flag": "winner_model_a",
        "b_flag": "winner_model_b",
        "tie_flag": "winner_tie",
    },
    {"a": "left", "b": "right", "outcome": "winner"},
    {"a": "left", "b": "right", "outcome": "label"},
    {"a": "home_team", "b": "away_team", "a_score": "home_score", "b_score": "away_score"},
)
JUDGES = ("judge", "worker")
COUNTS = ("count", "counts", "freq", "frequency")
# Beside a winner and a loser, these too can only say how often it happened.
WIN_COUNTS = (*COUNTS, "n", "times", "votes", "wins", "n_votes", "num_votes", "vote_count")
TIE_COUNTS = ("ties", "draws", "n_ties", "n_draws", "tie_count", "draw_count")
TIE_FLAGS = ("tie", "draw", "tied", "drawn", "is_tie", "is_draw")
# Beside a winner and a loser, these matter only where they say "draw" or the like.
REMARKS = ("result", "outcome")
NAME_THE_COLUMNS = (
    "Name the columns with --winner and --loser; or with --a, --b and one of --outcome, --a-wins,"
    " --a-score with --b-score (the points in one game) and --a-count with --b-count (how many"
    " votes each got); or for races with --race, --item and --place."
)


def usual_layouts(keys: set[str], named: Columns) -> list[Columns]:
    """Those of LAYOUTS that have all their columns, once the options have replaced some."""
    layouts = [{**layout, **named} for layout in LAYOUTS if named.keys() <= layout.keys()]
    # The options may name only the outcome, and leave the sides to any layout.
    if named and not named.keys() & {"a", "b", "winner", "loser"}:
        layouts = [{**one, "a": other["a"], "b": other["b"]}
                   for one in layouts for other in LAYOUTS if "a" in other]
    fitting = [layout for layout in layouts if keys >= set(map(key_of, layout.values()))]
    # Where a_wins has b_wins beside it, the two are a tally.
    return [layout for at, layout in enumerate(fitting) if layout not in fitting[:at]
            and not any(set(layout.values()) < set(other.values()) for other in fitting)]


def fitting_layouts(names: Iterable[str], named: Columns) -> list[Columns]:
    by_key = {key_of(name): name.strip() for name in names}
    named = {role: name for role, name in named.items() if role not in EXTRAS}
    if any(name and key_of(name) not in by_key for name in named.values()):
        return []
    return usual_layouts(set(by_key), named) or guessed_layouts(by_key, named)


def extra_columns(names: Sequence[str], named: Columns, layout: Columns) -> Columns:
    taken = {key_of(name) for name in (*layout.values(), *named.values())}
    free = [name for name in names if key_of(name) not in taken]
    # For each role, the names to look for, with the more telling ones first.
    usual: dict[str, list[Sequence[str]]] = {"weight": [["weight"]], "judge": [JUDGES]}
    if "a_count" in layout:
        usual["ties"] = [TIE_COUNTS + TIE_FLAGS]
    elif "winner" in layout:
        usual["weight"].append(WIN_COUNTS)
        usual["ties"] = [TIE_COUNTS + TIE_FLAGS, REMARKS]
    elif "place" in layout:
        usual["weight"] = []  # In a race, that is what the horse carries.
    else:
        usual["weight"].append(COUNTS)

    extras = {}
    for role in EXTRAS:
        if role in named:
            found = column_named(names, role, [named[role]])
        else:
            searches = (column_named(free, role, wanted) for wanted in usual.get(role, []))
            found = next(filter(None, searches), None)
        if found:
            extras[role] = found
    return extras


def only_layout(names: Sequence[str], named: Columns) -> Columns:
    for role, name in named.items():
        if name and not column_named(names, role, [name]):
            raise Refusal(f"There is no column {shown(name)} among {listed(names)}."
                          f" Correct {option_for(role)}.")
    layouts = fitting_layouts(names, named)
    if not layouts:
        raise Refusal(f"The columns {listed(names)} fit no known layout. {NAME_THE_COLUMNS}"
                      " A matrix of wins needs the same names in its header and its first column.")
    if len(layouts) > 1:
        some = " and ".join(f"({listed(layout.values())[1:-1]})" for layout in layouts[:4])
        example = " ".join(f"{option_for(role)} {shlex.quote(printable(name[:60]))}"
                           for role, name in min(layouts, key=len).items())
        raise Refusal(f"The columns fit more than one layout: {some}. Choose one, as in {example}.")
    layout = {role: column_named(names, role, [name]) or "" for role, name in layouts[0].items()}
    for role, name in layout.items():
        first = next(other for other in layout if layout[other] == name)
        if first != role:
            raise Refusal(f"The column {shown(name)} cannot serve twice, for {option_for(first)}"
                          f" and for {option_for(role)}. {NAME_THE_COLUMNS}")
    return layout


def choose_columns(names: Sequence[str], named: Columns, line: int) -> Columns:
    try:
        layout = only_layout(names, named)
        extras = extra_columns(names, named, layout)
    except Refusal as refusal:
        refusal.line = line
        raise
    # A count of wins with a count of ties beside it makes each row a tally.
    if ("winner" in layout and key_of(extras.get("weight", "weight")) != "weight"
            and key_of(extras.get("ties", "")) in map(key_of, TIE_COUNTS)):
        layout["a_count"] = extras.pop("weight")
    return {**layout, **extras}
