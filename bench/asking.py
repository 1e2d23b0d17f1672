"""What few calls buy, and what batches cost: caps, short lists, biased judges and reranking."""

from __future__ import annotations

from dataclasses import dataclass
from statistics import mean, median

from report import Report, against, duration, figure
from session import Row, Session
from speed import cost_of, sorting

STRENGTH_DEVIATION = 3
COMPARATORS = ("uncounted_judge", "batch_judge")

# Of the rows of a ranking.
MEASURES = """avg(abs(rank - true_rank(item))) AS mean, max(abs(rank - true_rank(item))) AS max,
              avg((true_rank(item) BETWEEN rank_low AND rank_high)::integer) AS covered,
              sum(comparisons) / 2 AS calls"""


@dataclass(frozen=True)
class Job:
    items: int
    error_rate: float = 0
    side_bias: float | None = None  # for a Bradley-Terry judge
    top_k: int | None = None
    blur: float = 0

    def describe(self) -> str:
        items = f"best {self.top_k} of {self.items}" if self.top_k else f"{self.items:,} items"
        if self.side_bias is None:
            return f"{items}, p = {self.error_rate}"
        return f"{items}, side bias {self.side_bias}"

    def use_judge(self, session: Session, seed: int) -> None:
        session.run(f"SELECT use_judge({self.items}, {self.error_rate}, {self.blur}, {seed})")
        if self.side_bias is not None:
            session.run(f"SELECT bias_judge({STRENGTH_DEVIATION}, {self.side_bias})")


def average(session: Session, job: Job, seeds: int, call: str) -> Row:
    """Over the seeds, which the call takes as :seed."""
    runs = []
    for seed in range(1, seeds + 1):
        job.use_judge(session, seed)
        runs.append(
            session.row(
                f"""SELECT {MEASURES},
                           count(*) FILTER (WHERE true_rank(item) <= {job.top_k or 0}) AS found
                    FROM {call.replace(":seed", str(seed))}"""
            )
        )
    return {name: mean(run[name] for run in runs) for name in runs[0]}


def target_cell(values: list[float], target: float, at_least: bool) -> str:
    met = min(values) >= target if at_least else max(values) <= target
    return f"{target:g}" + ("" if met else ", **missed**")


# The job, its seeds, and by calls per item the target of each measure.
BUDGETS: tuple[tuple[Job, int, dict[int, dict[str, float]]], ...] = (
    (Job(1000, 0.1), 200, {5: {"mean": 48}, 10: {"mean": 8.5, "max": 220}, 14: {"mean": 1.7}}),
    (Job(31, 0.1, top_k=1), 400, {2: {"found": 0.52}}),
    (Job(101, 0.1, top_k=1), 400, {2: {"found": 0.52}}),
    (Job(50, side_bias=1, top_k=5), 400, {2: {"found": 3.4}, 4: {"found": 3.9}}),
    (Job(100, side_bias=2), 100, {5: {"mean": 8.5}, 10: {"mean": 6.1}}),
)
NAMES = {"mean": "mean dislocation", "max": "max dislocation", "found": "found"}


def budgets(report: Report) -> None:
    rows = []
    with Session() as session:
        for job, seeds, targets in BUDGETS:
            for per_item, measures in targets.items():
                options = f"max_comparisons => {per_item * job.items}, seed => :seed"
                options += f", top_k => {job.top_k or 'NULL'}"
                results = [
                    average(
                        session,
                        job,
                        seeds // 8 if report.quick else seeds,
                        f"rifflesort(items({job.items}), '{comparator}', {options})",
                    )
                    for comparator in COMPARATORS
                ]
                covered = f"{min(result['covered'] for result in results):.0%}"
                for name, target in measures.items():
                    values = [result[name] for result in results]
                    cells = (*map(figure, values), target_cell(values, target, name == "found"))
                    rows.append((job.describe(), str(per_item), NAMES[name], *cells, covered))
    header = ("job", "calls per item", "measure", "one pair at a time", "batches", "target")
    report.table("budgets", (*header, "ranks inside intervals"), rows)


def input_order(items: int, correlation: float) -> str:
    """An array in order of a score that has this correlation with the strengths."""
    uniform = "((hashint4extended(item, {} * :seed + 1) & 1048575) + 0.5) / 1048576"
    noise = f"sqrt(-2 * ln({uniform.format(2)})) * cos(2 * pi() * {uniform.format(-2)})"
    return f"""ARRAY(SELECT item FROM generate_series(1, {items}) item
                     ORDER BY {correlation} * true_strength(item) / {STRENGTH_DEVIATION}
                              + sqrt(1 - ({correlation}) ^ 2) * {noise} DESC)"""


def rerank(report: Report) -> None:
    job = Job(50, side_bias=1, top_k=5)
    caps = (0, 50, 100, 200)
    rows = []
    with Session() as session:
        for correlation in (0.8, 0.5, 0, -0.8):
            call = f"""rifflesort_rerank({input_order(job.items, correlation)}, 'uncounted_judge',
                                         top_k => {job.top_k}, seed => :seed, max_comparisons =>"""
            seeds = 50 if report.quick else 400
            found = [average(session, job, seeds, f"{call} {cap})")["found"] for cap in caps]
            rows.append((f"correlation {correlation}", *map(figure, found)))
        report.table("rerank", ("input order", *(f"{cap} calls" for cap in caps)), rows)

        times = []
        for seed in range(1, 22):
            Job(100, side_bias=1).use_judge(session, seed)
            order = input_order(100, 0.8).replace(":seed", str(seed))
            query = f"SELECT count(*) FROM rifflesort_rerank({order}, 'uncounted_judge')"
            times.append(session.seconds(query))
    cells = ("rerank 100 candidates at the default cap", *against(1000 * median(times), 50))
    report.table("rerank-time", ("work", "time in ms", "target"), [cells])


# A job, and by up to how many ranks each item of its input is moved back.
GOOD_ORDERS = (
    (Job(2000), 45),
    (Job(2000, 0.1), 45),
    (Job(2000, 0.02, blur=40), 45),
    (Job(1000, 0.1, blur=100), 10),
    (Job(200, 0.02, blur=10), 10),
    (Job(50, 0.1, blur=5), 6),
)


def good_orders(report: Report) -> None:
    """How far off the result of reranking is, as a share of how far off its input was."""
    budgets = (0.1, 0.25, 0.5, 1, 2, 4)
    rows = []
    with Session() as session:
        for job, jitter in GOOD_ORDERS:
            order = f"""ARRAY(SELECT item FROM unnest(items({job.items})) item
                              ORDER BY true_rank(item)
                                  + {jitter} * (hashint4(item + 10000 * :seed) & 255) / 256.0)"""
            call = f"""rifflesort_rerank({order}, 'uncounted_judge', top_k => {job.items},
                                         seed => :seed, max_comparisons =>"""
            seeds = (2000 if report.quick else 10_000) // job.items
            start, *errors = (
                average(session, job, seeds, f"{call} {job.items * each:.0f})")["mean"]
                for each in (0, *budgets)
            )
            cells = (f"{job.items:,}", figure(start), f"{job.error_rate:g}", f"{job.blur:g}")
            rows.append((*cells, *(figure(error / start) for error in errors)))
    header = ("items", "ranks off", "p", "blur", *(f"{each:g} calls" for each in budgets))
    report.table("good orders", header, rows)


def batches(report: Report) -> None:
    job = Job(1000, 0.1)
    seeds = 3 if report.quick else 10
    call = "rifflesort(items(1000), 'batch_judge', seed => :seed)"
    rows = []
    with Session() as session:
        for size, waits, calls in ((64, 330, 19), (1000, 36, 21.5)):
            session.run(f"SET rifflesort.batch_size = {size}")
            before = session.number("SELECT nextval('waits')")
            result = average(session, job, seeds, call)
            waited = (session.number("SELECT currval('waits')") - before) / seeds
            cost = (*against(waited, waits), *against(result["calls"] / job.items, calls))
            order = (*against(result["mean"], 0.75), *against(result["max"], 12))
            rows.append((f"{size:,}", *cost, *order))
    header = ("batch size", "waits", "target", "calls per item", "target", "mean dislocation")
    report.table("batches", (*header, "target", "max", "target"), rows)


def batch_speed(report: Report) -> None:
    def seconds(items: int, comparator: str) -> float:
        return cost_of(f"SELECT use_judge({items}, 0.1, 0, 1)", sorting(items, comparator)).seconds

    singly, batched = (seconds(20_000, comparator) for comparator in COMPARATORS)
    rows = [("20,000", duration(batched), "one pair at a time", *against(batched / singly, 8))]
    if not report.quick:
        large = seconds(200_000, "batch_judge")
        rows.append(("200,000", duration(large), "the row above", *against(large / batched, 16)))
    report.table("batch-speed", ("items", "time in batches", "against", "ratio", "target"), rows)


def groups(report: Report) -> None:
    rows = []
    with Session() as session:
        session.run("""
            CREATE OR REPLACE FUNCTION lesser(a integer[], b integer[])
            RETURNS TABLE (pair integer, a_wins boolean) LANGUAGE sql
            AS 'SELECT i, a[i] < b[i] FROM generate_subscripts(a, 1) i';
            CREATE SEQUENCE group_batches;
            CREATE FUNCTION counted_lesser(a integer[], b integer[])
            RETURNS TABLE (pair integer, a_wins boolean) LANGUAGE sql
            AS 'SELECT nextval(''group_batches''); SELECT * FROM lesser(a, b)'""")
        for count in (1_000, 10_000) if report.quick else (10_000, 100_000):
            session.run(f"""
                CREATE UNLOGGED TABLE replies AS
                SELECT n AS id, n / 8 AS prompt FROM generate_series(0, {8 * count - 1}) n;
                CREATE UNLOGGED TABLE verdicts (a integer, b integer, a_wins float8);
                ALTER SEQUENCE group_batches RESTART""")
            seconds = session.seconds("""CALL rifflesort_collect_groups('replies', 'prompt',
                'counted_lesser', 'verdicts', key => 'id', max_comparisons => 24)""")
            calls = session.number("SELECT count(*) FROM verdicts")
            batches = session.number("SELECT last_value FROM group_batches")
            rows.append([f"{count:,}", figure(calls / count), figure(calls / batches),
                         duration(seconds)])
            session.run("DROP TABLE replies, verdicts")
    report.table("groups", ("groups", "calls for each", "pairs in a batch", "time"), rows)


SECTIONS = {
    "groups": groups,
    "budgets": budgets,
    "rerank": rerank,
    "good-orders": good_orders,
    "batches": batches,
    "batch-speed": batch_speed,
}
