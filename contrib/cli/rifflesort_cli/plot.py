"""Draws ratings with their intervals."""

from __future__ import annotations

import warnings
from itertools import groupby, islice
from pathlib import Path
from typing import Sequence

from matplotlib.figure import Figure

from .database import Row
from .messages import Refusal, shown

FORMATS = (".png", ".svg", ".pdf")
# More than this could not be read.
MOST_ITEMS = 60
MOST_GROUPS = 12
INCHES_PER_ITEM = 0.22


def check_format(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise Refusal(f"--plot {shown(str(path))} must end in one of {', '.join(FORMATS)}.")


def label(text: str) -> str:
    """Dollar signs would begin a formula."""
    return shown(text, 40)[1:-1].replace("$", r"\$")


def draw(rows: Sequence[Row], path: Path) -> str:
    """Returns a line that says what was drawn."""
    rated = (row for row in rows if row["rank"])
    groups = [(name, list(islice(members, MOST_ITEMS))) for name, members
              in islice(groupby(rated, lambda row: row.get("group")), MOST_GROUPS)]
    if not groups:
        raise Refusal("There are no ratings to draw.")
    heights = [len(members) + 4 for _, members in groups]
    figure = Figure(figsize=(8, INCHES_PER_ITEM * sum(heights) + 0.5), layout="constrained")
    panels = figure.subplots(len(groups), squeeze=False, gridspec_kw={"height_ratios": heights})
    for (name, members), (panel,) in zip(groups, panels):
        places = range(len(members))
        panel.errorbar([row["rating"] for row in members], places, fmt="o", markersize=4,
                       xerr=[row["rating_high"] - row["rating"] for row in members])
        panel.set_yticks(places, [label(row["item"]) for row in members])
        panel.set(ylim=(len(members) - 0.5, -0.5), title=label(name or ""),
                  xlabel="rating, with its 95% interval")
        panel.grid(axis="x", alpha=0.3)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They are about letters that the font lacks.
        figure.savefig(path, dpi=130)
    return f"Drew {sum(len(members) for _, members in groups)} of {len(rows)} items in {path}."
