"""A real crowd, replayed as a comparator.

arguments.csv has five votes on every pair of arguments within a topic. One of them, drawn anew for
each seed, is the comparator's answer, and the other four give the reference order.
"""

from __future__ import annotations

import csv
import random
from collections import defaultdict
from functools import reduce
from pathlib import Path
from statistics import mean, stdev
from typing import Callable

from methods import QUICKSORT_BT, RIDGES
from real_data import data_file
from report import Report, figure
from session import Session

CALLS_PER_ITEM = (3, 6, 12)
TOP_K = 5
MARGIN_IN_STANDARD_ERRORS = 2

Pair = tuple[int, int]
Votes = dict[Pair, list[float]]

COMPARATOR = """
    CREATE TEMP TABLE replies (a integer, b integer, a_wins float8, PRIMARY KEY (a, b));
    CREATE FUNCTION pg_temp.crowd(x integer, y integer) RETURNS float8 LANGUAGE sql STABLE
    AS 'SELECT a_wins FROM replies WHERE (a, b) = (x, y)'"""


def read_topics(path: Path) -> list[Votes]:
    """Numbers each topic's arguments from 1."""
    topics: dict[str, Votes] = defaultdict(lambda: defaultdict(list))
    numbers: dict[str, dict[str, int]] = defaultdict(dict)
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            known = numbers[row["topic"]]
            a, b = (known.setdefault(row[side], len(known) + 1) for side in "ab")
            a_wins = float(row["a_wins"])
            topics[row["topic"]][min(a, b), max(a, b)].append(a_wins if a < b else 1 - a_wins)
    return list(topics.values())


class Replay:
    """One topic with one seed."""

    def __init__(self, votes: Votes, seed: int) -> None:
        self.random = random.Random(seed)
        self.replies: dict[Pair, float] = {}
        shares: dict[int, list[float]] = defaultdict(list)
        for (a, b), cast in votes.items():
            reply, *others = self.random.sample(cast, len(cast))
            self.replies[a, b], self.replies[b, a] = reply, 1 - reply
            shares[a] += others
            shares[b] += [1 - vote for vote in others]
        self.items = sorted(shares)
        order = self.by_score({item: mean(shares[item]) for item in self.items})
        self.reference = {item: at for at, item in enumerate(order)}

    def shuffled(self) -> list[int]:
        return self.random.sample(self.items, len(self.items))

    def by_score(self, scores: dict[int, float]) -> list[int]:
        return sorted(self.shuffled(), key=lambda item: -scores.get(item, 0))

    def dislocation(self, order: list[int]) -> float:
        return mean(abs(at - self.reference[item]) for at, item in enumerate(order))

    def found(self, best: list[int]) -> float:
        return sum(self.reference[item] < TOP_K for item in best)


class Asker:
    """A baseline's access to the crowd. It pays for no pair twice, and tosses a coin on a tie."""

    def __init__(self, replay: Replay) -> None:
        self.replay = replay
        self.asked: dict[Pair, bool] = {}

    def beats(self, a: int, b: int) -> bool:
        pair = min(a, b), max(a, b)
        if pair not in self.asked:
            self.asked[pair] = self.replay.random.random() < self.replay.replies.get(pair, 0.5)
        return self.asked[pair] == (a < b)


def repeat_quicksort(asker: Asker, budget: int) -> None:
    """Breadth first, so that a last, unfinished pass serves all items alike."""
    while True:
        parts = [asker.replay.shuffled()]
        for pivot, *rest in parts:
            sides: dict[bool, list[int]] = {True: [], False: []}
            for item in rest:
                if len(asker.asked) == budget:
                    return
                sides[asker.beats(item, pivot)].append(item)
            parts += [side for side in sides.values() if side]


def heapsort(asker: Asker) -> list[int]:
    """Builds a heap and takes the best off it, until it has TOP_K."""
    heap = asker.replay.shuffled()

    def sift(at: int) -> None:
        family = [node for node in (at, 2 * at + 1, 2 * at + 2) if node < len(heap)]
        best = reduce(lambda x, y: y if asker.beats(heap[y], heap[x]) else x, family)
        if best != at:
            heap[at], heap[best] = heap[best], heap[at]
            sift(best)

    for at in reversed(range(len(heap) // 2)):
        sift(at)
    taken = [heap[0]]
    while len(taken) < TOP_K:
        heap[0] = heap.pop()
        sift(0)
        taken.append(heap[0])
    return taken


def knockout(asker: Asker) -> list[int]:
    """Plays one bracket again without its past winners, which repeats only their games."""
    taken: list[int] = []

    def winner(bracket: list[int]) -> int | None:
        if len(bracket) == 1:
            return None if bracket[0] in taken else bracket[0]
        a, b = winner(bracket[: len(bracket) // 2]), winner(bracket[len(bracket) // 2:])
        return a if b is None or (a is not None and asker.beats(a, b)) else b

    bracket = asker.replay.shuffled()
    while len(taken) < TOP_K and (best := winner(bracket)) is not None:
        taken.append(best)
    return taken


TOP_K_METHODS: dict[str, Callable[[Asker], list[int]]] = {
    "knockout": knockout,
    "heapsort": heapsort,
}


def bradley_terry(session: Session, asker: Asker) -> dict[float, list[int]]:
    """The order for each ridge. Ties count as half a win each way."""
    games = [(*pair, asker.replay.replies.get(pair, 0.5)) for pair in asker.asked]
    a, b, a_wins = (list(column) for column in zip(*games))
    scores: dict[float, dict[int, float]] = defaultdict(dict)
    for row in session.rows(
        f"SELECT * FROM bradley_terry(ARRAY{a}, ARRAY{b}, ARRAY{a_wins}, ARRAY{list(RIDGES)})"
    ):
        scores[row["ridge"]][row["item"]] = row["score"]
    return {ridge: asker.replay.by_score(by_item) for ridge, by_item in scores.items()}


class Results:
    """For each contest, by run: its calls per item, our figure, and that of each rival variant."""

    def __init__(self) -> None:
        self.runs: dict[tuple[str, str], list[tuple[float, float, dict[float, float]]]]
        self.runs = defaultdict(list)

    def rows(self, measure: str, sign: int) -> list[tuple[str, ...]]:
        """`sign` is 1 where more is better. The rival gets the variant that serves it best."""
        rows: list[tuple[str, ...]] = []
        for (name, rival), runs in self.runs.items():
            if name != measure:
                continue
            calls, ours, variants = zip(*runs)
            by_variant = [[run[variant] for run in variants] for variant in variants[0]]
            theirs = (max if sign > 0 else min)(by_variant, key=sum)
            leads = [sign * (our - their) for our, their in zip(ours, theirs)]
            margin = MARGIN_IN_STANDARD_ERRORS * stdev(leads) / len(leads) ** 0.5
            verdict = "tie" if abs(mean(leads)) <= margin else "win" if mean(leads) > 0 else "loss"
            figures = (figure(mean(column)) for column in (calls, theirs, ours))
            rows.append((measure, rival.split("@")[0], *figures, verdict))
        return rows


DISLOCATION = "mean dislocation"
FOUND = f"best {TOP_K} found"


def compete(session: Session, replay: Replay, seed: int, results: Results) -> None:
    items = len(replay.items)

    def ours(calls: int, top_k: int | None = None) -> list[int]:
        query = f"""SELECT item FROM rifflesort(ARRAY{replay.items}, 'pg_temp.crowd',
                                                seed => {seed}, max_comparisons => {calls},
                                                top_k => {top_k or "NULL"}) ORDER BY rank"""
        return [int(item) for item in session.run(query)]

    values = ", ".join(f"({a}, {b}, {reply})" for (a, b), reply in replay.replies.items())
    session.run(f"TRUNCATE replies; INSERT INTO replies VALUES {values}")
    for name, method in TOP_K_METHODS.items():
        asker = Asker(replay)
        theirs = replay.found(method(asker))
        calls = len(asker.asked)
        run = calls / items, replay.found(ours(calls, TOP_K)), {0.0: theirs}
        results.runs[FOUND, name].append(run)
    for per_item in CALLS_PER_ITEM:
        calls = min(per_item * items, items * (items - 1) // 2)
        asker = Asker(replay)
        repeat_quicksort(asker, calls)
        orders = bradley_terry(session, asker)
        rival = f"{QUICKSORT_BT}@{per_item}"
        off = {ridge: replay.dislocation(order) for ridge, order in orders.items()}
        results.runs[DISLOCATION, rival].append((per_item, replay.dislocation(ours(calls)), off))
        found = {ridge: replay.found(order[:TOP_K]) for ridge, order in orders.items()}
        results.runs[FOUND, rival].append((per_item, replay.found(ours(calls, TOP_K)), found))


def crowd(report: Report) -> None:
    if not (path := data_file(report, "arguments")):
        return
    topics = read_topics(path)
    results = Results()
    with Session() as session:
        session.run(COMPARATOR)
        for seed, votes in enumerate(topics * (2 if report.quick else 10)):
            compete(session, Replay(votes, seed), seed, results)
    header = ("measure", "against", "calls per item", "its figure", "ours", "result")
    report.table("crowd", header, results.rows(DISLOCATION, -1) + results.rows(FOUND, 1))


SECTIONS = {
    "crowd": crowd,
}
