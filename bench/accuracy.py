"""The order that each method reaches for the same number of distinct calls."""

from __future__ import annotations

from functools import partial
from typing import Callable

from methods import MERGE_SORT, QUICKSORT_BT, RANDOM_BT, RANDOM_FIT, WIN_RATE
from methods import Experiment, Judge, Scores, Trial, averages
from plot import Series, draw_curves
from report import Report, figure

ITEMS = 1000
ADAPTIVE = "adaptive"
PUBLISHED = ("paper", "derandomized")
RIVALS = (QUICKSORT_BT, RANDOM_BT, WIN_RATE, RANDOM_FIT)
DEFAULT_HEADER = ("calls per item", "adaptive (max)", *RIVALS, "merge sort (its calls)")


def against_default(trial: Trial) -> Scores:
    ours = trial.rifflesort()
    return {ADAPTIVE: ours, MERGE_SORT: trial.merge_sort(), **trial.baselines(ours.calls)}


def means(scores: Scores, names: tuple[str, ...]) -> list[str]:
    """The best is bold."""
    best = figure(min(scores[name].mean for name in names))
    cells = [figure(scores[name].mean) for name in names]
    return [f"**{cell}**" if cell == best else cell for cell in cells]


def default_cells(scores: Scores) -> list[str]:
    ours, *rivals, merged = means(scores, (ADAPTIVE, *RIVALS, MERGE_SORT))
    return [
        figure(scores[ADAPTIVE].calls),
        f"{ours} ({scores[ADAPTIVE].max:.0f})",
        *rivals,
        f"{merged} ({scores[MERGE_SORT].calls:.1f})",
    ]


def judges(report: Report) -> None:
    cases = [Judge(ITEMS, p) for p in (0, 0.05, 0.1, 0.2, 0.3)]
    cases += [Judge(ITEMS, p, blur) for blur in (10, 50, 150) for p in (0, 0.02, 0.1, 0.3)]
    seeds = 3 if report.quick else 10
    results = averages([Experiment(judge, seeds, against_default) for judge in cases])
    report.table(
        "judges",
        ("p", "blur", *DEFAULT_HEADER),
        [
            (f"{judge.error_rate:g}", f"{judge.blur:g}", *default_cells(scores))
            for judge, scores in zip(cases, results)
        ],
    )


def published_alone(trial: Trial) -> Scores:
    return {method: trial.rifflesort(method) for method in PUBLISHED}


def sizes(report: Report) -> None:
    # The largest first, so that the others fill the time beside it.
    seeds_by_size = {10_000: 1, 1000: 2, 100: 5}
    if not report.quick:
        seeds_by_size = {100_000: 1, 10_000: 2, 1000: 10, 100: 20}
    results = averages(
        [
            Experiment(Judge(items, 0.1), seeds, run)
            for items, seeds in seeds_by_size.items()
            for run in (against_default, published_alone)
        ]
    )
    rows = sorted(zip(seeds_by_size.items(), results[::2], results[1::2]), key=lambda row: row[0])
    report.table(
        "sizes",
        ("items", "seeds", *DEFAULT_HEADER),
        [(f"{items:,}", str(seeds), *default_cells(scores)) for (items, seeds), scores, _ in rows],
    )
    report.table(
        "published sizes",
        ("items", "method", "calls per item", "mean", "max"),
        [
            (f"{items:,}", method, figure(score.calls), figure(score.mean), f"{score.max:.0f}")
            for (items, _), _, scores in rows
            for method, score in scores.items()
        ],
    )


def against_paper(trial: Trial) -> Scores:
    scores = published_alone(trial)
    calls = scores["paper"].calls
    return {**scores, ADAPTIVE: trial.rifflesort(cap_per_item=calls), **trial.baselines(calls)}


def published(report: Report) -> None:
    cases = [Judge(ITEMS, p) for p in (0, 0.05, 0.1, 0.2)]
    cases += [Judge(ITEMS, 0.1, blur) for blur in (10, 50, 150)]
    seeds = 1 if report.quick else 3
    results = averages([Experiment(judge, seeds, against_paper) for judge in cases])
    rows = []
    for judge, scores in zip(cases, results):
        paper, derandomized, adaptive, *rivals = means(scores, (*PUBLISHED, ADAPTIVE, *RIVALS))
        rows.append(
            (
                f"{judge.error_rate:g}",
                f"{judge.blur:g}",
                figure(scores["paper"].calls),
                paper,
                f"{derandomized} ({figure(scores['derandomized'].calls)})",
                f"{adaptive} ({figure(scores[ADAPTIVE].calls)})",
                *rivals,
            )
        )
    own_calls = ("derandomized (its calls)", "adaptive (its calls)")
    report.table("published", ("p", "blur", "calls per item", "paper", *own_calls, *RIVALS), rows)


def at_budget(calls: float, trial: Trial) -> Scores:
    return {ADAPTIVE: trial.rifflesort(cap_per_item=calls), **trial.baselines(calls)}


def without_budget(trial: Trial) -> Scores:
    return {MERGE_SORT: trial.merge_sort(), **published_alone(trial)}


def curves(report: Report) -> None:
    budgets = (4, 8, 16, 32, 128) if report.quick else (4, 6, 8, 10, 13, 16, 20, 32, 64, 128, 400)
    seeds = 1 if report.quick else 3
    for name, judge, title in (
        ("sharp", Judge(ITEMS, 0.1), "a judge that is wrong on one pair in ten"),
        ("blurry", Judge(ITEMS, 0.02, 50), "a judge that confuses items that are close"),
    ):
        runs: list[Callable[[Trial], Scores]] = [without_budget]
        runs += [partial(at_budget, calls) for calls in budgets]
        fixed, *budgeted = averages([Experiment(judge, seeds, run) for run in runs])

        def series(label: str, method: str, colour: str, marker: str) -> Series:
            results = [fixed] if method in fixed else budgeted
            points = [(scores[method].calls, scores[method].mean) for scores in results]
            return Series(label, points, colour, marker, stressed=method == ADAPTIVE)

        plotted = [
            series("rifflesort, adaptive (default)", ADAPTIVE, "#0072b2", "o"),
            series("rifflesort, paper", "paper", "#0072b2", "s"),
            series("rifflesort, derandomized", "derandomized", "#56b4e9", "^"),
            series(QUICKSORT_BT, QUICKSORT_BT, "#d55e00", "s"),
            series(RANDOM_BT, RANDOM_BT, "#009e73", "^"),
            series(WIN_RATE, WIN_RATE, "#cc79a7", "D"),
            series(MERGE_SORT, MERGE_SORT, "#555555", "D"),
        ]
        report.plot(f"dislocation-{name}", draw_curves(f"{ITEMS:,} items, {title}", plotted))


SECTIONS = {
    "curves": curves,
    "judges": judges,
    "sizes": sizes,
    "published": published,
}
