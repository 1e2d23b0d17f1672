"""Placing one item among a million indexed rows."""

from __future__ import annotations

from report import Report, against, duration, figure
from session import Session
from speed import race

ROWS = 1_000_000
TIMED_CALLS = 500
TRIGGER_ROWS = 10_000


def seconds_of_trigger(session: Session, rows: int) -> float:
    """Unlike the calls of one query, each run of a trigger plans its index probes afresh."""
    session.run(
        """CREATE TEMP TABLE arrivals (item integer, rank bigint);
           CREATE FUNCTION pg_temp.place() RETURNS trigger LANGUAGE plpgsql AS $$
           BEGIN
               NEW.rank := noisy_rank(NEW.item, 'board', 'uncounted_judge');
               RETURN NEW;
           END $$;
           CREATE TRIGGER place BEFORE INSERT ON arrivals
           FOR EACH ROW EXECUTE FUNCTION pg_temp.place()"""
    )
    insert = f"INSERT INTO arrivals SELECT item FROM newcomers, generate_series(1, 20) LIMIT {rows}"
    return session.seconds(insert)


def placing(report: Report) -> None:
    searches = 500 if report.quick else 4000
    # The table holds the even true ranks, and the newcomers are among the odd ones.
    items = 2 * ROWS + 1
    rows = []
    with Session() as session:
        session.run(
            f"""SELECT use_judge({items}, 0, 0, 1);
                CREATE UNLOGGED TABLE board AS
                SELECT true_rank(item) / 2 AS rank, item FROM generate_series(1, {items}) item
                WHERE true_rank(item) % 2 = 0 ORDER BY 1;
                CREATE INDEX ON board (rank);
                VACUUM ANALYZE board;
                CREATE TEMP TABLE newcomers AS
                SELECT (true_rank(item) + 1) / 2 AS truth, item
                FROM generate_series(1, {items}) item
                WHERE true_rank(item) % 2 = 1 LIMIT {searches}"""
        )
        for method, error_rate, blur in (
            ("adaptive", 0, 0),
            ("adaptive", 0.1, 0),
            ("adaptive", 0.2, 0),
            ("adaptive", 0.02, 50),
            ("paper", 0.1, 0),
        ):
            # Rows are two true ranks apart.
            session.run(f"SELECT use_judge({items}, {error_rate}, {2 * blur}, 1)")
            found = session.row(
                f"""SELECT avg(abs(rank - truth)) AS mean, max(abs(rank - truth)) AS max,
                           avg((truth BETWEEN rank_low AND rank_high)::integer) AS covered
                    FROM newcomers,
                         noisy_rank_interval(item, 'board', 'judge', method => '{method}')"""
            )
            calls = figure(session.number("SELECT distinct_calls()") / searches)
            covered = "" if found["covered"] is None else f"{found['covered']:.1%}"
            errors = (figure(found["mean"]), f"{found['max']:,}")
            rows.append((method, f"{error_rate:g}", str(blur), calls, *errors, covered))
        header = ("method", "p", "blur", "calls", "mean error", "largest error", "coverage")
        report.table("placing", header, rows)

        session.run(f"SELECT use_judge({items}, 0.1, 0, 1)")
        newcomers = session.run(f"SELECT item FROM newcomers LIMIT {TIMED_CALLS}")
        call = "noisy_rank({}, 'board', 'uncounted_judge')"
        item_list = f"unnest(ARRAY[{','.join(newcomers)}]) item"
        times = []
        for name, script in (
            ("many in one query", f"SELECT count({call.format('item')}) FROM {item_list}"),
            ("one per statement", ";".join(f"SELECT {call.format(item)}" for item in newcomers)),
        ):
            seconds, scan = race(session, script, "SELECT count(*) FROM board", 3)
            each = seconds / TIMED_CALLS
            times.append((name, duration(each), duration(scan), *against(100 * each / scan, 5)))
        placed = TRIGGER_ROWS // 10 if report.quick else TRIGGER_ROWS
        each = seconds_of_trigger(session, placed) / placed
        name = f"a trigger on {placed:,} rows"
        times.append((name, duration(each), duration(scan), *against(100 * each / scan, 5)))
        columns = ("calls of `noisy_rank`", "time of each", "one `count(*)`", "% of that", "target")
        report.table("placing time", columns, times)
        session.run("DROP TABLE board")


SECTIONS = {
    "placing": placing,
}
