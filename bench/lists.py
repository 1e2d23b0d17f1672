"""Lists: judges who order them, real races, and the time that it takes to read them."""

from __future__ import annotations

from statistics import mean

from real_data import data_file
from report import CHECKOUT, Report, duration, figure
from session import Row, Session
from speed import cost_of

# The noise, the share of slips, and the bias for early positions.
JUDGES = {"flawless": "0", "sharp": "0.15", "blurry": "1.2", "sloppy": "1.2, 0.1, 1.5"}
HINTED = "ARRAY(SELECT id FROM runners ORDER BY hint DESC)"
HALF_LIFE_IN_RACES = 8


def trials(session: Session, judge: str, runs: int, query: str) -> Row:
    """The means of the query's columns, and of the calls that it made."""
    rows = []
    for run in range(runs):
        session.run(f"""SELECT setseed({run / runs}); CALL draw_runners(100);
                        CALL use_list_judge({JUDGES[judge]}); VACUUM runners, list_judge""")
        rows.append({**session.row(query), **session.row("SELECT calls FROM list_judge")})
    return {name: mean(row[name] for row in rows) for name in rows[0]}


def sort_cells(session: Session, judge: str, runs: int, cap: str) -> list[str]:
    found = trials(session, judge, runs, f"""
        SELECT avg(abs(rank - true_rank)) AS off, avg(rank_high - rank_low) AS width,
               avg((true_rank BETWEEN rank_low AND rank_high)::integer) AS held
        FROM rifflesort(ARRAY(SELECT id FROM runners), 'order_list', max_comparisons => {cap})
             JOIN runners ON id = item""")
    return [judge, figure(found["calls"]), figure(found["off"]), f"{found['held']:.1%}",
            figure(found["width"])]


def rerank_cells(session: Session, judge: str, runs: int) -> list[str]:
    sources = [f"unnest((sliding_window({HINTED}))[1:10]) item"] + [
        f"rifflesort_rerank({HINTED}, 'order_list', max_comparisons => {cap})" for cap in (5, 9)]
    query = "SELECT count(*) AS found FROM {} JOIN runners ON id = item WHERE true_rank <= 10"
    return [judge, *(figure(trials(session, judge, runs, query.format(source))["found"])
                     for source in sources)]


def list_judges(report: Report) -> None:
    with Session() as session:
        session.run(f"""CREATE SCHEMA lists; SET search_path = lists, public;
                        \\i '{CHECKOUT / "bench" / "list_judges.sql"}'""")
        runs = 5 if report.quick else 30
        report.table("list sorts", ("judge", "lists", "mean dislocation", "ranks held", "width"),
                     [sort_cells(session, judge, runs, "NULL" if judge == "flawless" else "50")
                      for judge in JUDGES])
        session.run("SET rifflesort.list_size = 20")
        report.table("list reranks", ("judge", "window, 9 calls", "5 calls", "9 calls"),
                     [rerank_cells(session, judge, 7 * runs) for judge in ("blurry", "sloppy")])


def foretold(session: Session, condition: str) -> list[str]:
    hits = pairs = 0
    session.run(f"""
        DROP TABLE IF EXISTS races CASCADE;
        CREATE TEMP TABLE races AS
        SELECT row_number() OVER (ORDER BY date) AS number, race, date,
               array_agg(driver) AS items, array_agg(position) AS places
        FROM results WHERE {condition} GROUP BY race, date""")
    for race in session.rows("SELECT number, race FROM races WHERE date >= '2014-01-01'"):
        age = f"({race['number']} - 1 - number)"
        session.run(f"""CREATE OR REPLACE TEMP VIEW earlier AS
            SELECT items, places, 0.5 ^ ({age} / {HALF_LIFE_IN_RACES}.0) AS weight
            FROM races WHERE number < {race["number"]}""")
        found = session.row(f"""
            WITH rated AS (SELECT position, rating FROM results
                           JOIN rifflesort_ratings('earlier') ON item = driver
                           WHERE race = '{race["race"]}')
            SELECT count(*) AS pairs, count(*) FILTER (WHERE x.rating > y.rating) AS hits
            FROM rated x JOIN rated y ON x.position < y.position""")
        hits, pairs = hits + found["hits"], pairs + found["pairs"]
    return [f"{pairs:,}", f"{hits / pairs:.1%}"]


def races(report: Report) -> None:
    path = data_file(report, "formula1")
    if not path:
        return
    with Session() as session:
        session.run(f"""
            CREATE TEMP TABLE results (race text, date date, driver text, position integer);
            \\copy results FROM '{path}' (FORMAT csv, HEADER)""")
        report.table("races", ("cars that were not classified", "pairs", "foretold"),
                     [["left out", *foretold(session, "position IS NOT NULL")],
                      ["behind the others", *foretold(session, "true")]])


def reading(report: Report) -> None:
    count = 20_000 if report.quick else 200_000
    with Session() as session:
        session.run(f"""
            CREATE UNLOGGED TABLE heats AS
            SELECT array_agg(item ORDER BY item + 500 * random()) AS items
            FROM (SELECT n / 10 AS heat, n % 10 * 100 + (hashint4(n) & 1023) % 100 AS item
                  FROM generate_series(0, {10 * count - 1}) n) drawn GROUP BY heat;
            CREATE UNLOGGED TABLE broken AS SELECT items[i] AS winner, items[j] AS loser
            FROM heats, generate_series(1, 10) i, generate_series(i + 1, 10) j;
            CREATE TABLE marathon AS SELECT ARRAY(SELECT generate_series(1, 2000)) AS items;
            VACUUM ANALYZE heats, broken""")
    rows = []
    for title, relation in ((f"{count:,} lists of 10", "heats"), ("the same as pairs", "broken"),
                            ("one list of 2,000", "marathon")):
        costs = [cost_of("", f"SELECT count(*) FROM {function}('{relation}')")
                 for function in ("rifflesort_ratings", "rifflesort_judgments")]
        rows.append([title, *(duration(cost.seconds) for cost in costs),
                     figure(max(cost.bytes / 2**20 for cost in costs))])
    with Session() as session:
        session.run("DROP TABLE heats, broken, marathon")
    report.table("list reading", ("votes", "ratings", "sort", "MB"), rows)


SECTIONS = {"lists": list_judges, "races": races, "lists-speed": reading}
