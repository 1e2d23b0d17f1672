"""How long a job runs on after statement_timeout, by the phase that it was in."""

from __future__ import annotations

import math
import re
import time
from collections import defaultdict

from report import Report, against
from session import QueryError, Session
from speed import create_votes, ranking, sorting

MOST_MILLISECONDS = 200


def run_until_timeout(session: Session, statement: str) -> None:
    try:
        session.run(statement)
    except QueryError as error:
        if "statement timeout" not in str(error):
            raise


def overruns(session: Session, query: str, tries: int) -> dict[str, list[float]]:
    """Milliseconds, by the phase that the last progress notice named."""
    whole = session.seconds(query)
    found = defaultdict(list)
    for attempt in range(tries):
        # Closer together at both ends, where the phases are short.
        share = (1 - math.cos(math.pi * (attempt + 0.5) / tries)) / 2
        timeout = max(round(1000 * whole * share), 10)
        session.run(f"SET statement_timeout = {timeout}")
        start = time.perf_counter()
        run_until_timeout(session, query)
        # A job that ends well after its timeout has overrun it just the same.
        overrun = 1000 * (time.perf_counter() - start) - timeout
        phases = re.findall(r"rifflesort is (\w+)", "".join(session.notices))
        if overrun >= 0:
            found[phases[-1] if phases else "starting"].append(overrun)
        # A timeout that falls just as the job ends stops the next statement instead.
        run_until_timeout(session, "SELECT")
        session.run("RESET statement_timeout")
    return found


def cancel(report: Report) -> None:
    items = 20_000 if report.quick else 100_000
    create_votes("sparse", 50_000, 1_000_000)
    jobs = {
        f"sort {items:,} items": sorting(items, "uncounted_judge"),
        f"sort {items // 10:,} items, `'paper'`": sorting(items // 10, "uncounted_judge", "paper"),
        "rank 1,000,000 judgments": ranking("sparse"),
        "rate them": "SELECT count(*) FROM rifflesort_ratings('sparse')",
        "next pairs from them": "SELECT * FROM rifflesort_next_pairs(items(50000), 'sparse', 1)",
        "place among 1,000,000 unindexed rows": """SELECT noisy_rank(1, 'sparse', 'int4lt',
            rank_column => 'winner', item_column => 'loser')""",
    }
    rows = []
    with Session() as session:
        session.run(f"SELECT use_judge({items}, 0.1, 0, 1)")
        session.run("SET rifflesort.progress_interval = '5ms'")
        for job, query in jobs.items():
            by_phase = overruns(session, query, 5 if report.quick else 10)
            longest = max(max(times) for times in by_phase.values())
            rows.append((job, ", ".join(by_phase), *against(longest, MOST_MILLISECONDS)))
    report.table("cancel", ("job", "phases hit", "longest delay, ms", "target"), rows)


SECTIONS = {
    "cancel": cancel,
}
