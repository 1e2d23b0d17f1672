"""Time and memory of rifflesort_ratings, against a win rate by GROUP BY on the same table."""

from __future__ import annotations

from dataclasses import dataclass, replace

from report import Report, against, duration, figure
from session import Session
from speed import cost_of, megabytes, race

JUDGES = 10_000
DETAILS = (
    ("two covariates", ", covariates => '{length, at_home}'"),
    (f"{JUDGES:,} judges", ", judge_column => 'judge'"),
)


@dataclass(frozen=True)
class League:
    """Random pairs within each group. Strengths are spread evenly over 4 in log-odds."""

    votes: int
    items: int  # in each group
    groups: int
    target: float  # the most time, in win rates
    detailed_targets: tuple[float, float] | None = None  # with covariates, and with judges

    def describe(self) -> str:
        groups = f" in each of {self.groups:,} groups" if self.groups > 1 else ""
        return f"{self.votes:,} votes, {self.items:,} items{groups}"

    def create(self, session: Session, details: bool) -> None:
        """With details, there are two covariates, and a tenth of the judges answer at random."""

        def strength(item: str) -> str:
            return f"4 * (hashint4extended({item}, topic) & 65535) / 65536::float8"

        lead = f"{strength('a')} - {strength('b')}"
        columns = ""
        if details:
            lead = f"({lead} + 0.5 * length + 0.3 * at_home) * sign(judge % 10)"
            columns = ", judge, length * side AS length, at_home * side AS at_home"
        session.run(
            f"""SELECT setseed(0);
                DROP TABLE IF EXISTS league;
                CREATE UNLOGGED TABLE league AS
                SELECT CASE side WHEN 1 THEN a ELSE b END AS winner,
                       CASE side WHEN 1 THEN b ELSE a END AS loser, topic {columns}
                FROM (SELECT *, CASE WHEN random() < 1 / (1 + exp(-({lead}))) THEN 1 ELSE -1 END
                      FROM (SELECT a, (a + ahead) % {self.items} AS b, topic, judge, length, at_home
                            FROM (SELECT floor(random() * {self.items})::integer AS a,
                                         1 + floor(random() * {self.items - 1})::integer AS ahead,
                                         floor(random() * {self.groups})::integer AS topic,
                                         floor(random() * {JUDGES})::integer AS judge,
                                         random() - random() AS length,
                                         round(random())::integer AS at_home
                                  FROM (SELECT generate_series(1, {self.votes})) AS numbers)
                                AS draws) AS pairs)
                    AS votes (a, b, topic, judge, length, at_home, side);
                VACUUM ANALYZE league"""
        )

    def ratings(self, arguments: str = "") -> str:
        grouping = ", group_column => 'topic'" if self.groups > 1 else ""
        return f"SELECT count(*) FROM rifflesort_ratings('league'{grouping}{arguments})"

    def win_rates(self) -> str:
        """Counts each side by itself first, which is faster than grouping the union of both."""
        topic = "topic, " if self.groups > 1 else ""
        return f"""SELECT count(score) FROM (
                       SELECT sum(wins)::float8 / sum(games) AS score
                       FROM (SELECT {topic}winner AS item, count(*) AS wins, count(*) AS games
                             FROM league GROUP BY {topic}winner UNION ALL
                             SELECT {topic}loser, 0, count(*) FROM league GROUP BY {topic}loser)
                           AS sides
                       GROUP BY {topic}item ORDER BY {topic}score) AS rates"""


LEAGUES = (
    League(5_000_000, items=100, groups=1, target=0.7, detailed_targets=(2.5, 3)),
    League(1_000_000, items=50_000, groups=1, target=5),
    League(1_000_000, items=10, groups=10_000, target=5),
)


def resized(league: League, factor: float) -> League:
    """The votes grow, and with them the groups, or else the items if those are many."""
    league = replace(league, votes=round(league.votes * factor))
    if league.groups > 1:
        return replace(league, groups=round(league.groups * factor))
    return replace(league, items=round(league.items * factor)) if league.items > 100 else league


def leagues_of(report: Report) -> list[League]:
    return [resized(league, 0.1 if report.quick else 1) for league in LEAGUES]


def speed(report: Report) -> None:
    rows = []
    with Session() as session:
        for league in leagues_of(report):
            league.create(session, details=False)
            ours, theirs = race(session, league.ratings(), league.win_rates(), 3)
            times = (duration(ours), duration(theirs), *against(ours / theirs, league.target))
            rows.append((league.describe(), "", *times))
            league.create(session, details=True)
            for at, (name, arguments) in enumerate(DETAILS):
                ours, theirs = race(session, league.ratings(arguments), league.win_rates(), 1)
                ratio, targets = ours / theirs, league.detailed_targets
                verdict = against(ratio, targets[at]) if targets else (figure(ratio), "")
                rows.append(("", name, duration(ours), duration(theirs), *verdict))
        session.run("DROP TABLE league")
    report.table("ratings speed", ("table", "with", "time", "win rate", "ratio", "target"), rows)


def scaling(report: Report) -> None:
    rows = []
    with Session() as session:
        for small in leagues_of(report):
            for league in small, resized(small, 10):
                league.create(session, details=False)
                cost = cost_of("SELECT count(*) FROM league", league.ratings())
                rows.append((league.describe(), duration(cost.seconds), megabytes(cost)))
        session.run("DROP TABLE league")
    report.table("ratings scaling", ("table", "time", "peak memory"), rows)


SECTIONS = {
    "ratings-speed": speed,
    "ratings-scaling": scaling,
}
