"""Tables in which like meets like: accuracy on known strengths, and time."""

from __future__ import annotations

from math import log
from typing import Callable, TypeAlias

import numpy
from numpy.typing import NDArray

from report import Report, against, duration, figure
from session import Session
from speed import cost_of, megabytes

Floats: TypeAlias = NDArray[numpy.float64]
Pairs: TypeAlias = NDArray[numpy.int64]
Schedule = Callable[[numpy.random.Generator], tuple[Floats, Pairs]]


def matchmaker(blur: float) -> Schedule:
    """Twenty rounds among 300 players, whose strengths the matchmaker knows to within `blur`."""

    def schedule(random: numpy.random.Generator) -> tuple[Floats, Pairs]:
        strengths = 2 * random.standard_normal(300)
        guesses = strengths + blur * random.standard_normal((20, 300))
        return strengths, guesses.argsort().reshape(-1, 2)

    return schedule


def divisions(gap: float) -> Schedule:
    """Five leagues of 20 that play home and away, with 12 cup ties between neighbours."""

    def schedule(random: numpy.random.Generator) -> tuple[Floats, Pairs]:
        league = numpy.arange(100) // 20
        apart = league[:, None] - league
        ties = [random.choice(numpy.argwhere((apart == 1) & (league == n)), 12) for n in range(4)]
        games = numpy.argwhere((apart == 0) & ~numpy.eye(100, dtype=bool))
        return gap * league + 0.4 * random.standard_normal(100), numpy.vstack([games, *ties])

    return schedule


SHAPES = {
    "random opponents, 300 players": matchmaker(1e6),
    "a loose matchmaker": matchmaker(0.7),
    "a tight matchmaker": matchmaker(0.3),
    "five divisions of 20": divisions(1),
    "five equal regions of 20": divisions(0),
}


def load(session: Session, schedule: Schedule, seed: int) -> None:
    random = numpy.random.default_rng(seed)
    strengths, pairs = schedule(random)
    won = random.logistic(size=len(pairs)) < strengths[pairs[:, 0]] - strengths[pairs[:, 1]]
    points = 400 / log(10) * (strengths - strengths.mean())
    session.run(
        f"""DROP TABLE IF EXISTS games, truth;
            CREATE TEMP TABLE games AS SELECT * FROM unnest(ARRAY{pairs[:, 0].tolist()},
                ARRAY{pairs[:, 1].tolist()}, ARRAY{won.tolist()}) AS games (a, b, a_wins);
            CREATE TEMP TABLE truth AS
            SELECT (n - 1)::text AS item, points, rank() OVER (ORDER BY points DESC) AS place
            FROM unnest(ARRAY{points.tolist()}) WITH ORDINALITY AS truth (points, n)"""
    )


FIGURES = """SELECT (SELECT avg(abs(rank - place))
                     FROM rifflesort_judgments('games') JOIN truth USING (item)) AS sorted,
                    avg(abs(rank - place)) AS rated,
                    100 * avg((place BETWEEN rank_low AND rank_high)::int) AS ranks,
                    100 * avg((points BETWEEN rating_low AND rating_high)::int) AS strengths
             FROM rifflesort_ratings('games', anchor_rating => 0) JOIN truth USING (item)"""


def accuracy(report: Report) -> None:
    rows = []
    with Session() as session:
        for name, schedule in SHAPES.items():
            found = []
            for seed in range(3 if report.quick else 12):
                load(session, schedule, seed)
                found.append(list(session.row(FIGURES).values()))
            sort, rated, ranks, strengths = numpy.mean(found, axis=0)
            rows.append((name, figure(sort), figure(rated), f"{ranks:.0f}%", f"{strengths:.0f}%"))
    header = ("table", "dislocation: sorted", "rated", "ranks held", "strengths held")
    report.table("matched", header, rows)


def create_ladder(session: Session, players: int) -> None:
    """Twenty games for each player, against others within a tenth of the field."""
    session.run(
        f"""SELECT setseed(0);
            DROP TABLE IF EXISTS ladder;
            CREATE UNLOGGED TABLE ladder AS
            SELECT hashint4(a) AS a, hashint4(a + gap) AS b,
                   random() < 1 / (1 + exp(-6.0 * gap / {players})) AS a_wins
            FROM (SELECT floor(random() * {players})::integer AS a,
                         1 + floor(random() * {players // 10})::integer AS gap
                  FROM (SELECT generate_series(1, {21 * players})) AS numbers) AS draws
            WHERE a + gap < {players};
            VACUUM ANALYZE ladder"""
    )


WIN_RATES = """SELECT count(rate) FROM (
                   SELECT avg(won::int) AS rate
                   FROM (SELECT a, a_wins FROM ladder UNION ALL SELECT b, NOT a_wins FROM ladder)
                       AS sides (item, won)
                   GROUP BY item ORDER BY rate) AS rates"""


def speed(report: Report) -> None:
    rows = []
    with Session() as session:
        for players in (5_000, 50_000) if report.quick else (50_000, 500_000):
            create_ladder(session, players)
            for function in "rifflesort_ratings", "rifflesort_judgments":
                query = f"SELECT count(*) FROM {function}('ladder')"
                cost = cost_of("SET rifflesort.max_memory = '8GB'", query)
                ratio = cost.seconds / session.seconds(WIN_RATES)
                table = f"{20 * players:,} matched games, {players:,} players"
                figures = (duration(cost.seconds), megabytes(cost), *against(ratio, 10))
                rows.append((table, f"`{function}`", *figures))
        session.run("DROP TABLE ladder")
    header = ("table", "function", "time", "peak memory", "ratio to the win rate", "target")
    report.table("matched speed", header, rows)


SECTIONS = {"matched": accuracy, "matched-speed": speed}
