"""Placing many rows together, and keeping a table in order as its rows come and go."""

from __future__ import annotations

from statistics import mean

from report import Report, against, duration, figure
from session import Session
from speed import cost_of

# The error rate, the blur in rows, and the side bias.
JUDGES = ((0.1, 0, 0), (0.02, 10, 0), (0.02, 50, 0), (0.02, 50, 1.5), (0.02, 150, 1.5), (0, 430, 0))
LUCK = "(hashint8extended({} * 40000000::bigint + {}, {}) & 16777215) / 16777216::float8"


def create_judge(session: Session, judge: tuple[float, float, float], seed: int) -> None:
    """Smaller numbers come first. Without a side bias, both orders of a pair get one verdict."""
    rate, blur, bias = judge
    odds = f"least(abs(a - b)::float8 / {max(blur, 1e-3)} + {bias} * sign(b - a), 50)"
    pair = ("a", "b") if bias else ("least(a, b)", "greatest(a, b)")
    session.run(
        f"""CREATE OR REPLACE FUNCTION ahead(a integer, b integer) RETURNS boolean
            RETURN (a < b) <> ({LUCK.format(*pair, seed)}
                               < {rate} + (1 - 2 * {rate}) / (1 + exp({odds})));
            CREATE OR REPLACE FUNCTION ahead_batch(a integer[], b integer[])
            RETURNS TABLE (pair integer, a_wins boolean) LANGUAGE sql
            AS 'SELECT i, ahead(a[i], b[i]) FROM generate_subscripts(a, 1) i'"""
    )


def create_evens(session: Session, rows: int) -> None:
    session.run(
        f"""DROP TABLE IF EXISTS evens;
            CREATE UNLOGGED TABLE evens AS
            SELECT n AS rank, 2 * n AS item FROM generate_series(1, {rows}) n;
            CREATE INDEX ON evens (rank);
            VACUUM ANALYZE evens"""
    )


def accuracy(report: Report) -> None:
    items = "ARRAY(SELECT generate_series(5, 1999, 10))"
    cap = "max_comparisons => 40"
    sources = (
        f"unnest({items}) item, noisy_rank_interval(item, 'evens', 'ahead', {cap})",
        f"noisy_ranks({items}, 'evens', 'ahead_batch', {cap})",
    )
    figures = """avg(abs(rank - (item + 1) / 2)) AS error, avg(rank_high - rank_low) AS width,
                 avg(((item + 1) / 2 BETWEEN rank_low AND rank_high)::integer) AS held"""
    rows = []
    with Session() as session:
        create_evens(session, 1000)
        session.run("SET rifflesort.batch_size = 200")
        for rate, blur, bias in JUDGES:
            cells = [f"{rate:g}", str(blur), f"{bias:g}"]
            for source in sources:
                runs = []
                for seed in range(1 if report.quick else 5):
                    create_judge(session, (rate, 2 * blur, bias), seed)
                    runs.append(session.row(f"SELECT {figures} FROM {source}"))
                error, held, width = (mean(r[k] for r in runs) for k in ("error", "held", "width"))
                cells.append(f"{error:.1f}, {held:.0%}, {width:.0f}")
            rows.append(cells)
    report.table("placing many", ("p", "blur", "side bias", "alone", "together"), rows)


def speed(report: Report) -> None:
    count = 1000 if report.quick else 10_000
    items = f"ARRAY(SELECT generate_series(1, 1999999, {2_000_000 // count}))"
    with Session() as session:
        create_evens(session, 1_000_000)
        create_judge(session, (0.1, 0, 0), 1)
        alone = session.seconds(
            f"SELECT count(noisy_rank(n, 'evens', 'ahead')) FROM unnest({items}) n")
        cost = cost_of("SELECT count(*) FROM evens",
                       f"SELECT count(*) FROM noisy_ranks({items}, 'evens', 'ahead')")
        session.run("DROP TABLE evens")
    header = ("`noisy_rank` for each", "`noisy_ranks`", "kB for each row", "target")
    row = (duration(alone), duration(cost.seconds), *against(cost.bytes / 1024 / count, 20))
    report.table("placing many time", header, [row])


DISLOCATION = """SELECT avg(abs(place - truth)) FROM (
                     SELECT rank() OVER (ORDER BY rank) AS place,
                            rank() OVER (ORDER BY item) AS truth
                     FROM {}) AS ranked"""


def live(session: Session, size: int, item: str) -> float:
    """Returns the rows written for each arrival. `item` gives ticket n its urgency."""
    place = """CALL noisy_rank_collect('tickets', 'ahead_batch', 'answers');
               SELECT noisy_rank_assign('tickets', 'answers')"""
    session.run(
        f"""DROP TABLE IF EXISTS tickets, answers;
            CREATE UNLOGGED TABLE tickets (item integer PRIMARY KEY, rank integer UNIQUE);
            CREATE UNLOGGED TABLE answers (a integer, b integer, a_wins float8);
            CREATE INDEX ON answers (a);
            CREATE INDEX ON answers (b);
            INSERT INTO tickets SELECT {item} FROM generate_series(1, {size}) n
            ON CONFLICT DO NOTHING;
            {place};
            CREATE TRIGGER counted BEFORE UPDATE ON tickets
            FOR EACH ROW EXECUTE FUNCTION count_write();
            SELECT setval('writes', 0)"""
    )
    step = size // 40
    for first in range(size + 1, 2 * size, step):
        session.run(
            f"""DELETE FROM tickets WHERE item IN (
                    SELECT item FROM tickets ORDER BY hashint4(item + {first}) LIMIT {step});
                INSERT INTO tickets SELECT {item}
                FROM generate_series({first}, {first + step - 1}) n
                ON CONFLICT DO NOTHING;
                {place}"""
        )
    return session.number("SELECT last_value FROM writes") / size


def living_table(report: Report) -> None:
    size = 400 if report.quick else 2000
    anywhere = "(hashint4(n) & 2147483647) % 20000000"
    # Multiples of this step fall in 210 gaps, each right behind an earlier arrival.
    in_runs = "n * 2503 % 4001 * 5000"
    later = f"CASE WHEN n > {size} THEN"
    # At first the tickets are about this far apart.
    row = 20_000_000 // size
    rows = []
    with Session() as session:
        session.run(
            """CREATE TEMP SEQUENCE writes MINVALUE 0;
               CREATE OR REPLACE FUNCTION count_write() RETURNS trigger LANGUAGE plpgsql
               AS $$ BEGIN PERFORM nextval('writes'); RETURN NEW; END $$"""
        )
        for name, judge, item, most in (
            ("p = 0.1", (0.1, 0, 0), anywhere, 3),
            ("p = 0.1, each behind an earlier arrival", (0.1, 0, 0), in_runs, 3),
            ("p = 0.02, blur 40", (0.02, 40 * row, 0), anywhere, 3),
            ("flawless, all at one end", (0, 0, 0), f"{later} -n ELSE {in_runs} END", 30),
            ("flawless, all in one gap", (0, 0, 0), f"{later} 10000000 + n ELSE {in_runs} END", 30),
        ):
            create_judge(session, judge, 1)
            writes = live(session, size, item)
            fresh = "rifflesort(ARRAY(SELECT item FROM tickets), 'ahead_batch')"
            errors = (session.number(DISLOCATION.format(source)) for source in ("tickets", fresh))
            rows.append((name, *map(figure, errors), *against(writes, most)))
        session.run("DROP TABLE tickets, answers")
    header = ("judge", "mean dislocation", "of a fresh sort", "writes for each arrival", "target")
    report.table("living table", header, rows)


SECTIONS = {"placing-many": accuracy, "placing-many-time": speed, "living-table": living_table}
