"""The pictures of the manual, as SVG."""

from __future__ import annotations

from dataclasses import dataclass
from io import StringIO
from typing import Any, Sequence

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

BLUE, GRID = "#0072b2", "#e3e6ea"
WIDTH_INCHES = 9

matplotlib.rcParams.update(
    {
        "axes.axisbelow": True,
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlelocation": "left",
        "axes.titleweight": "bold",
        "figure.constrained_layout.use": True,
        # Room for a browser whose font is wider than ours.
        "figure.constrained_layout.h_pad": 0.12,
        "figure.constrained_layout.w_pad": 0.2,
        "grid.color": GRID,
        "legend.frameon": False,
        # Text stays text, and the same figures give the same file.
        "svg.fonttype": "none",
        "svg.hashsalt": "rifflesort",
    }
)


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[tuple[float, float]]
    colour: str
    marker: str
    stressed: bool


@dataclass(frozen=True)
class Rating:
    item: str
    value: float
    low: float
    high: float


def as_svg(figure: Any, title: str) -> str:
    """The picture has a white ground of its own, so that it is legible on a dark page too."""
    svg = StringIO()
    metadata = {"Title": title, "Date": None, "Creator": None}
    figure.savefig(svg, format="svg", facecolor="white", metadata=metadata)
    return svg.getvalue()


def draw_curves(title: str, all_series: Sequence[Series]) -> str:
    """Dislocation against calls per item, on two logarithmic axes."""
    figure = Figure(figsize=(WIDTH_INCHES, 4.6))
    axes = figure.subplots()
    for series in all_series:
        axes.loglog(
            *zip(*series.points),
            label=series.label,
            color=series.colour,
            marker=series.marker,
            markersize=7,
            markeredgecolor="white",
            linestyle="-" if len(series.points) > 1 else "",
            linewidth=2.5 if series.stressed else 1.2,
            zorder=3 if series.stressed else 2,
        )
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FormatStrFormatter("%g"))
        axis.set_minor_formatter(NullFormatter())
    axes.grid()
    axes.set(title=title, xlabel="judge calls per item", ylabel="mean places from the true rank")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), labelspacing=1)
    axes.text(1.02, 0, "Down and to the left is better.", style="italic", transform=axes.transAxes)
    return as_svg(figure, title)


def draw_ratings(title: str, ratings: Sequence[Rating]) -> str:
    """A leaderboard, best first, with an interval across each rating."""
    figure = Figure(figsize=(WIDTH_INCHES, 1.2 + 0.24 * len(ratings)))
    axes = figure.subplots()
    places = range(len(ratings))
    axes.hlines(places, [r.low for r in ratings], [r.high for r in ratings], color=BLUE)
    axes.plot([r.value for r in ratings], places, "o", color=BLUE, markersize=4)
    for place, rating in enumerate(ratings):
        axes.annotate(
            f"{rating.value:.0f} ± {(rating.high - rating.low) / 2:.0f}",
            (rating.high, place),
            xytext=(6, 0),
            textcoords="offset points",
            verticalalignment="center",
            fontsize="small",
        )
    axes.set_yticks(places, [rating.item for rating in ratings])
    axes.margins(x=0.1)
    axes.grid(axis="x")
    axes.set(title=title, xlabel="rating, with its 95% interval", ylim=(len(ratings) - 0.4, -0.6))
    return as_svg(figure, title)
