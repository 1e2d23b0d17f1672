"""Time and memory. Nothing else runs meanwhile, and times are compared within the run."""

from __future__ import annotations

from dataclasses import dataclass

from methods import win_rates
from report import Report, against, duration, figure
from session import Session


def create_votes(name: str, items: int, rows: int, group_size: int | None = None) -> None:
    """Random pairs, judged at p = 0.1. With a group size, both items are of one group."""
    size = group_size or items
    with Session() as session:
        session.run(
            f"""SELECT use_judge({items}, 0.1, 0, 1), setseed(0);
                CREATE UNLOGGED TABLE IF NOT EXISTS {name} AS
                SELECT CASE WHEN a_wins THEN a ELSE b END AS winner,
                       CASE WHEN a_wins THEN b ELSE a END AS loser
                FROM (SELECT a + 1 AS a, a / {size} * {size} + (a + ahead) % {size} + 1 AS b
                      FROM (SELECT floor(random() * {items})::integer AS a,
                                   1 + floor(random() * ({size} - 1))::integer AS ahead
                            FROM (SELECT generate_series(1, {rows})) AS numbers) AS draws) AS pairs,
                     LATERAL (SELECT uncounted_judge(a, b) AS a_wins) AS verdict;
                VACUUM ANALYZE {name}"""
        )


def ranking(votes: str) -> str:
    return f"SELECT count(*) FROM rifflesort_judgments('{votes}')"


def sorting(items: int, comparator: str, method: str = "adaptive") -> str:
    """The query gives the number of calls."""
    return f"""SELECT sum(comparisons) / 2
               FROM rifflesort(items({items}), '{comparator}', method => '{method}')"""


def race(session: Session, ours: str, theirs: str, runs: int) -> tuple[float, float]:
    """The best time of each, taking turns."""
    times = [(session.seconds(ours), session.seconds(theirs)) for _ in range(runs)]
    return min(time for time, _ in times), min(time for _, time in times)


def speed(report: Report) -> None:
    items = 20_000 if report.quick else 100_000
    runs = 1 if report.quick else 3
    create_votes("sparse", 50_000, 1_000_000)
    create_votes("dense", 130, 5_000_000)
    create_votes("grouped", 50_000, 500_000, group_size=50)
    create_votes("small", 1000, 30_000)
    rows = []

    def add(work: str, yardstick: str, times: tuple[float, float], most: float) -> None:
        ours, theirs = times
        ratio = against(ours / theirs, most)
        rows.append((work, duration(ours), yardstick, duration(theirs), *ratio))

    with Session() as session:
        sort = sorting(items, "plpgsql_judge")
        calls = round(session.number(sort))
        bare = f"""SELECT count(*) FROM (SELECT generate_series(1, {calls}) AS n) AS numbers
                   WHERE plpgsql_judge(n, n + 1)"""
        times = race(session, sort, bare, runs)
        add(f"sort {items:,} items with a PL/pgSQL comparator", "as many bare calls", times, 2.5)

        for votes, work, most in (
            ("sparse", "rank 1,000,000 judgments on 50,000 items", 3),
            ("dense", "rank 5,000,000 votes on 130 items", 1.5),
        ):
            counting = f"SELECT count(score) FROM ({win_rates(votes)} ORDER BY score) rates"
            add(work, "win rate by `GROUP BY`", race(session, ranking(votes), counting, runs), most)

        by_group = """SELECT count(ranked)
                      FROM (SELECT rifflesort_agg(item, 'grouped'::regclass) AS ranked
                            FROM generate_series(1, 50000) item GROUP BY (item - 1) / 50) groups"""
        times = race(session, by_group, ranking("grouped"), runs)
        add("`rifflesort_agg`, 1,000 groups, 500,000 judgments", "ranking that table", times, 3)

        pairs = "SELECT count(*) FROM rifflesort_next_pairs(items(1000), 'small')"
        times = race(session, pairs, ranking("small"), 5)
        add("next pairs, 1,000 items, 30,000 judgments", "ranking that table", times, 1.5)
    report.table("speed", ("work", "time", "against", "its time", "ratio", "target"), rows)


@dataclass(frozen=True)
class Cost:
    seconds: float
    bytes: float
    result: float  # what the query gave: its calls or pairs, as a rule


def cost_of_one_run(preparation: str, query: str) -> Cost:
    """Runs in a new backend, whose peak of resident memory is then the query's own."""
    with Session() as session:
        session.run(f"SET work_mem = '4MB'; LOAD 'rifflesort'; {preparation}")
        before = session.number("SELECT process_memory('VmRSS') - process_memory('RssShmem')")
        seconds = session.seconds(f"CREATE TEMP TABLE answer AS {query}")
        peak = session.number("SELECT process_memory('VmHWM') - process_memory('RssShmem')")
        return Cost(seconds, peak - before, session.number("TABLE answer"))


def cost_of(preparation: str, query: str) -> Cost:
    """The median run. Long ones even out the machine's noise by themselves, and are fewer."""
    costs = [cost_of_one_run(preparation, query)]
    runs = 7 if costs[0].seconds < 2 else 3 if costs[0].seconds < 20 else 1
    costs += [cost_of_one_run(preparation, query) for _ in range(runs - 1)]
    return sorted(costs, key=lambda cost: cost.seconds)[runs // 2]


def cost_of_sorting(items: int) -> Cost:
    return cost_of(f"SELECT use_judge({items}, 0.1, 0, 1)", sorting(items, "uncounted_judge"))


def cost_of_ranking(items: int, rows: int) -> Cost:
    votes = f"votes_{items}_{rows}"
    create_votes(votes, items, rows)
    # Reading the table first maps its shared buffers, which are no part of the job's memory.
    cost = cost_of(f"SELECT count(*) FROM {votes}", ranking(votes))
    with Session() as session:
        pairs = session.number(
            f"SELECT count(*) FROM (SELECT DISTINCT least(winner, loser), greatest(winner, loser) "
            f"FROM {votes}) pairs"
        )
        session.run(f"DROP TABLE {votes}")
    return Cost(cost.seconds, cost.bytes, pairs)


def megabytes(cost: Cost) -> str:
    return figure(cost.bytes / 2**20) + " MB"


def memory(report: Report) -> None:
    rows: list[tuple[str, ...]] = []
    for items, votes in ((50_000, 1_000_000), (130, 500_000), (130, 5_000_000)):
        cost = cost_of_ranking(items, votes)
        rows.append((f"{votes:,}", f"{items:,}", f"{cost.result:,.0f}", megabytes(cost)))
        # With few pairs, the server's own needs outweigh theirs.
        rows[-1] += tuple(against(cost.bytes / cost.result, 100)) if items > 130 else ("", "")
    header = ("judgments", "items", "distinct pairs", "peak memory", "bytes per pair", "target")
    report.table("memory", header, rows)


def scaling(report: Report) -> None:
    sizes = (10_000, 100_000) if report.quick else (10_000, 100_000, 1_000_000)
    rows = []
    for source, measure in (
        ("comparator in C", cost_of_sorting),
        ("stored, 10 per item", lambda items: cost_of_ranking(items, 10 * items)),
    ):
        last: Cost | None = None
        for items in sizes:
            cost = measure(items)
            slower = against(cost.seconds / last.seconds, 15) if last else ["", ""]
            larger = against(cost.bytes / last.bytes, 13) if last else ["", ""]
            memory_cells = (megabytes(cost), *larger, figure(cost.bytes / cost.result))
            rows.append((source, f"{items:,}", duration(cost.seconds), *slower, *memory_cells))
            last = cost
    header = ("judge", "items", "time", "growth", "target", "peak memory", "growth", "target")
    report.table("scaling", (*header, "bytes per pair"), rows)


# For n items, the rows (winner, loser, weight) of a table whose right order is 1 to n.
DEEP_TABLES = {
    "each item met only one baseline": (
        20_000,
        """SELECT i, {n}, 2 * {n} - i FROM generate_series(1, {n} - 1) i
           UNION ALL SELECT {n}, i, i FROM generate_series(1, {n} - 1) i""",
    ),
    "a ladder, each rung won 70 to 30": (
        2000,
        """SELECT i, i + 1, 70 FROM generate_series(1, {n} - 1) i
           UNION ALL SELECT i + 1, i, 30 FROM generate_series(1, {n} - 1) i""",
    ),
}
MISPLACED = "SELECT count(*) FROM rifflesort_judgments('deep') WHERE rank <> item::integer"


def deep_tables(report: Report) -> None:
    rows = []
    for shape, (least, votes) in DEEP_TABLES.items():
        for items in (least, 10 * least):
            table = f"CREATE TEMP TABLE deep (winner, loser, weight) AS {votes.format(n=items)}"
            cost = cost_of(table, MISPLACED)
            misplaced = f"{cost.result:,.0f}"
            rows.append((shape, f"{items:,}", duration(cost.seconds), megabytes(cost), misplaced))
    report.table("deep", ("table", "items", "time", "peak memory", "rows out of place"), rows)


SECTIONS = {
    "speed": speed,
    "memory": memory,
    "scaling": scaling,
    "deep": deep_tables,
}
