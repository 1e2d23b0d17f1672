"""rifflesort_ratings on real votes, and against other programs' maximum likelihood."""

from __future__ import annotations

import subprocess
from dataclasses import dataclass
from math import log
from typing import Any

import numpy

from plot import Rating, draw_ratings
from real_data import data_file, load_raw
from report import CHECKOUT, Report
from session import Session

POINTS_PER_LOG_ODDS = 400 / log(10)
NORMAL_95 = 1.96
FORECAST_YEARS = range(2012, 2025)
# In points. The prior draws ratings in by about this much, and maximum likelihood has none.
MOST_GAP = 3


@dataclass(frozen=True)
class Finding:
    what: str
    measured: str
    target: str = ""
    met: bool = True

    def cells(self) -> tuple[str, str, str]:
        return self.what, self.measured, self.target + ("" if self.met else ", **missed**")


def ratings_of(session: Session, arguments: str) -> list[Rating]:
    return [
        Rating(row["item"], row["rating"], row["rating_low"], row["rating_high"])
        for row in session.rows(f"SELECT * FROM rifflesort_ratings({arguments})")
    ]


def maximum_likelihood(items: list[str], votes: list[dict[str, Any]]) -> list[Rating]:
    """By Newton's method, with intervals from White's sandwich estimator."""
    rows = numpy.eye(len(items))
    design = numpy.array([rows[items.index(v["a"])] - rows[items.index(v["b"])] for v in votes])
    results = numpy.array([vote["a_wins"] for vote in votes])
    scores = numpy.zeros(len(items))
    for _ in range(20):
        chances = 1 / (1 + numpy.exp(-design @ scores))
        bread = numpy.linalg.pinv(design.T * (chances * (1 - chances)) @ design, rcond=1e-10)
        scores += bread @ design.T @ (results - chances)
    variances = numpy.diag(bread @ (design.T * (results - chances) ** 2 @ design) @ bread)
    values = 1000 + POINTS_PER_LOG_ODDS * scores
    margins = POINTS_PER_LOG_ODDS * NORMAL_95 * numpy.sqrt(variances)
    return [Rating(item, v, v - m, v + m) for item, v, m in zip(items, values, margins)]


def arena(session: Session, report: Report) -> list[Finding]:
    session.run(
        """CREATE TEMP VIEW people AS SELECT a, b, human::float8 AS a_wins FROM raw;
           CREATE TEMP VIEW model AS SELECT a, b, gpt35::float8 AS a_wins FROM raw"""
    )
    votes = session.rows("TABLE people")
    ours = ratings_of(session, "'people'")
    theirs = maximum_likelihood([rating.item for rating in ours], votes)
    gap = max(abs(x.value - y.value) for x, y in zip(ours, theirs))
    widths = [(x.high - x.low) / (y.high - y.low) for x, y in zip(ours, theirs)]
    side = session.row("SELECT * FROM rifflesort_effects('model', side_bias => true)")
    report.plot("arena-ratings", draw_ratings(f"Chatbot Arena, {len(votes):,} human votes", ours))
    return [
        Finding(
            "arena: largest gap to maximum likelihood",
            f"{gap:.1f} points",
            f"at most {MOST_GAP}",
            gap <= MOST_GAP,
        ),
        Finding(
            "arena: width of the intervals, over the sandwich estimator's",
            f"{min(widths):.2f} to {max(widths):.2f}",
            "0.85 to 1.15",
            0.85 <= min(widths) and max(widths) <= 1.15,
        ),
        Finding(
            "arena, judged by GPT-3.5: the worth of being shown first",
            f"{side['points']:.0f} points ({side['points_low']:.0f} to {side['points_high']:.0f})",
            "323 to 343",
            abs(side["points"] - 333) <= 10,
        ),
    ]


def forecast(session: Session, weight: str, covariates: str) -> float:
    """The share of decisive matches between known teams that the years before them foretell."""
    hits = matches = 0
    for year in FORECAST_YEARS:
        session.run(
            f"""CREATE OR REPLACE TEMP VIEW past AS
                SELECT a, b, a_wins, at_home, ({weight})::float8 AS weight
                FROM (SELECT *, (date '{year}-01-01' - played) / 365.25 AS age FROM matches) m
                WHERE age > 0"""
        )
        fit = f"'past', covariates => '{covariates}'"
        row = session.row(
            f"""WITH ratings AS MATERIALIZED (SELECT item, rating FROM rifflesort_ratings({fit}))
                SELECT count(*) AS matches, count(*) FILTER (
                    WHERE (x.rating + home * at_home::integer > y.rating) = (a_wins = 1)) AS hits
                FROM matches JOIN ratings x ON x.item = a JOIN ratings y ON y.item = b,
                     (SELECT coalesce(sum(points), 0) AS home FROM rifflesort_effects({fit})) effect
                WHERE extract(year FROM played) = {year} AND a_wins <> 0.5"""
        )
        hits += row["hits"]
        matches += row["matches"]
    return hits / matches


def forecast_by_sort(session: Session) -> float:
    """The same from only two years, in which teams have mostly met their own continent."""
    hits = matches = 0
    for year in FORECAST_YEARS:
        session.run(
            f"""CREATE OR REPLACE TEMP VIEW recent AS SELECT a, b, a_wins FROM matches
                WHERE extract(year FROM played) IN ({year - 2}, {year - 1})"""
        )
        row = session.row(
            f"""WITH ranks AS MATERIALIZED (SELECT item, rank FROM rifflesort_judgments('recent'))
                SELECT count(*) AS matches,
                       count(*) FILTER (WHERE (x.rank < y.rank) = (a_wins = 1)) AS hits
                FROM matches JOIN ranks x ON x.item = a JOIN ranks y ON y.item = b
                WHERE extract(year FROM played) = {year} AND a_wins <> 0.5"""
        )
        hits += row["hits"]
        matches += row["matches"]
    return hits / matches


def football(session: Session, _: Report) -> list[Finding]:
    session.run(
        """CREATE TEMP TABLE matches AS
           SELECT date::date AS played, home_team AS a, away_team AS b,
                  (1 + sign(home_score::integer - away_score::integer)) / 2 AS a_wins,
                  NOT neutral::boolean AS at_home
           FROM raw WHERE home_score IS NOT NULL;
           ANALYZE matches"""
    )
    years = f"{FORECAST_YEARS[0]} to {FORECAST_YEARS[-1]}"
    plain = forecast(session, "1", "{}")
    best = forecast(session, "0.5 ^ (age::float8 / 4)", "{at_home}")
    recent = forecast_by_sort(session)
    return [
        Finding(f"football, {years}: winners foretold from the years before", f"{plain:.1%}"),
        Finding(
            "the same with `at_home`, and a weight that halves every four years",
            f"{best:.1%}",
            "76.8%",
            best >= 0.768,
        ),
        Finding(
            "the same from only two years, by `rifflesort_judgments`",
            f"{recent:.2%}",
            "72.7%",
            recent >= 0.727,
        ),
    ]


def real(report: Report) -> None:
    findings = []
    for name, measure in ("arena", arena), ("football", football):
        if path := data_file(report, name):
            with Session() as session:
                load_raw(session, path)
                findings += measure(session, report)
    if findings:
        rows = [finding.cells() for finding in findings]
        report.table("ratings", ("figure", "measured", "target"), rows)


def check_against_r(report: Report) -> None:
    """Twelve items, a side that is worth 0.4 in log-odds, and a covariate that is worth 0.7."""
    subprocess.run([CHECKOUT / "scripts" / "need", "r-cran-bradleyterry2"], check=True)
    with Session() as session:
        session.run(
            """SELECT setseed(0);
               CREATE TEMP TABLE games AS
               SELECT a, b, length,
                      (random() < 1 / (1 + exp((a - b) / 5.0 - 0.4 - 0.7 * length)))::int AS a_wins
               FROM (SELECT a, b, random() - random() AS length
                     FROM generate_series(1, 12) a, generate_series(1, 12) b,
                          generate_series(1, 200)
                     WHERE a <> b) AS pairs"""
        )
        games = session.run("COPY games TO STDOUT")
        fit = "'games', side_bias => true, covariates => '{length}'"
        ours = sorted(ratings_of(session, f"{fit}, anchor_rating => 0"), key=lambda r: int(r.item))
        for row in session.rows(f"SELECT * FROM rifflesort_effects({fit})"):
            ours.append(Rating(row["effect"], row["points"], row["points_low"], row["points_high"]))
    version, *lines = subprocess.run(
        ["Rscript", CHECKOUT / "bench" / "ratings.R"],
        input="\n".join(games) + "\n",
        stdout=subprocess.PIPE,
        encoding="utf-8",
        check=True,
    ).stdout.splitlines()
    theirs = [[POINTS_PER_LOG_ODDS * float(word) for word in line.split()] for line in lines]
    pairs = list(zip(ours, theirs, strict=True))
    gap = max(abs(our.value - value) for our, (value, _) in pairs)
    width = max(abs((our.high - our.value) / NORMAL_95 / error - 1) for our, (_, error) in pairs)
    report.block(
        "check-r ratings",
        f"On {len(games):,} votes among 12 items, with a side and a covariate, our ratings and "
        f"effects and those of R's BradleyTerry2 {version} differ by at most {gap:.2f} points, and "
        f"the widths of their intervals by {width:.1%}.",
    )
    if gap > MOST_GAP or width > 0.01:
        raise SystemExit("Our ratings disagree with R's.")


SECTIONS = {
    "ratings": real,
}
