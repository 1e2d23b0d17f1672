"""Held-out accuracy on real judgments, and the check of our Bradley-Terry against R's."""

from __future__ import annotations

import subprocess
from collections import Counter
from pathlib import Path

from report import CHECKOUT, Report
from session import Session

FOLDS = 5
RIDGES = (100, 30, 10, 3, 1, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001)

# For each file, its rows as (a, b, a_wins).
LLMFAO = """"left", "right", CASE winner WHEN 'left' THEN 1 WHEN 'right' THEN 0 ELSE 0.5 END"""
DATA_SETS = {
    "football": "home_team, away_team, (1 + sign(home_score::integer - away_score::integer)) / 2",
    "llmfao-crowd": LLMFAO,
    "llmfao-gpt4": LLMFAO,
    "llmfao-gpt35": LLMFAO,
}

# Each method's scores from the training folds, and the held-out judgments that they get right.
HITS = f"""
    WITH scores (method, item, score) AS MATERIALIZED (
        SELECT 'win rate', item, avg(won)
        FROM (SELECT a, a_wins FROM training UNION ALL SELECT b, 1 - a_wins FROM training)
            AS sides (item, won)
        GROUP BY item
        UNION ALL
        SELECT 'rifflesort', item::integer, -rank FROM rifflesort_judgments('training')
        UNION ALL
        SELECT ridge::text, item, score
        FROM (SELECT array_agg(a) a, array_agg(b) b, array_agg(a_wins) a_wins FROM training) t,
             bradley_terry(a, b, a_wins, ARRAY{list(RIDGES)})
        WHERE item IN (SELECT a FROM training UNION SELECT b FROM training)
    )
    SELECT x.method, count(*) AS tested,
           sum((1 + sign(x.score - y.score) * sign(a_wins - 0.5)) / 2) AS hits
    FROM held_out JOIN scores x ON x.item = a JOIN scores y ON y.item = b AND y.method = x.method
    WHERE a_wins <> 0.5 GROUP BY x.method"""


def data_file(report: Report, name: str) -> Path | None:
    """Says so if there is none."""
    path = report.data / f"{name}.csv" if report.data else None
    if path and path.exists():
        return path
    print(f"\nThere is no {name}.csv in a DATA folder, so it is left out.")
    return None


def load_raw(session: Session, path: Path) -> None:
    """Makes the table raw, with the file's columns as text."""
    with path.open(encoding="utf-8") as file:
        names = file.readline().strip().split(",")
    columns = ", ".join('"' + name.replace('"', '""') + '" text' for name in names)
    quoted_path = str(path).replace("'", "''")
    session.run(
        f"""CREATE TEMP TABLE raw ({columns});
            \\copy raw FROM '{quoted_path}' (FORMAT csv, HEADER, NULL 'NA')"""
    )


def load(session: Session, path: Path, selection: str) -> None:
    """Makes the table games, with the items numbered from 1."""
    load_raw(session, path)
    session.run(
        f"""CREATE TEMP TABLE games AS
            WITH named (a, b, a_wins) AS (SELECT {selection} FROM raw),
                 numbers AS (SELECT name, row_number() OVER (ORDER BY md5(name))::integer AS item
                             FROM (SELECT a FROM named UNION SELECT b FROM named) AS names (name))
            SELECT x.item AS a, y.item AS b, a_wins::float8
            FROM named JOIN numbers x ON x.name = a JOIN numbers y ON y.name = b
            WHERE a_wins IS NOT NULL AND a <> b"""
    )


def held_out_accuracy(session: Session, splits: int) -> dict[str, float]:
    hits: Counter[str] = Counter()
    tested: Counter[str] = Counter()
    for split in range(splits):
        pair_hash = f"hashint4extended(least(a, b), hashint4extended(greatest(a, b), {split}))"
        for fold in range(FOLDS):
            in_fold = f"({pair_hash} & 2147483647) % {FOLDS} = {fold}"
            session.run(
                f"""CREATE TEMP TABLE training AS SELECT * FROM games WHERE NOT {in_fold};
                    CREATE TEMP TABLE held_out AS SELECT * FROM games WHERE {in_fold};
                    ANALYZE training, held_out"""
            )
            for row in session.rows(HITS):
                hits[row["method"]] += row["hits"]
                tested[row["method"]] += row["tested"]
            session.run("DROP TABLE training, held_out")
    return {method: hits[method] / tested[method] for method in hits}


def real(report: Report) -> None:
    rows = []
    for name, selection in DATA_SETS.items():
        if not (path := data_file(report, name)):
            continue
        with Session() as session:
            load(session, path, selection)
            size = session.row("SELECT count(*) AS games, max(greatest(a, b)) AS items FROM games")
            accuracy = held_out_accuracy(session, splits=3 if report.quick else 10)
        ridge = max((f"{ridge:g}" for ridge in RIDGES), key=accuracy.__getitem__)
        rows.append(
            (
                name,
                f"{size['games']:,}",
                f"{size['items']:,}",
                f"{accuracy['win rate']:.1%}",
                f"{accuracy[ridge]:.1%} ({ridge})",
                f"{accuracy['rifflesort']:.1%}",
            )
        )
    header = ("data set", "judgments", "items", "win rate", "Bradley-Terry (best ridge)")
    if rows:
        report.table("real", (*header, "`rifflesort_judgments`"), rows)


def check_against_r(report: Report) -> None:
    subprocess.run([CHECKOUT / "scripts" / "need", "r-cran-bradleyterry2"], check=True)
    with Session() as session:
        session.run(
            """SELECT use_judge(100, 0.1, 10, 1);
               CREATE TEMP TABLE votes AS SELECT * FROM quicksort_pairs(100, 'judge', 1, 3000)"""
        )
        votes = session.run("COPY votes TO STDOUT")
        ours = session.run(
            """SELECT score
               FROM (SELECT array_agg(winner) a, array_agg(loser) b, array_agg(1::float8) a_wins
                     FROM votes) games, bradley_terry(a, b, a_wins, '{1e-9}') ORDER BY item"""
        )
    version, *theirs = subprocess.run(
        ["Rscript", CHECKOUT / "bench" / "bradley_terry.R"],
        input="\n".join(votes) + "\n",
        stdout=subprocess.PIPE,
        encoding="utf-8",
        check=True,
    ).stdout.split()
    # R fixes the first item's score at 0.
    gap = max(abs(float(a) - float(ours[0]) - float(b)) for a, b in zip(ours, theirs, strict=True))
    report.block(
        "check-r",
        f"On {len(votes):,} votes among {len(ours)} items, with no ridge, our scores and those of "
        f"R's BradleyTerry2 {version} differ by at most {gap:.0e}.",
    )
    if gap > 1e-4:
        raise SystemExit("Our Bradley-Terry disagrees with R's.")


SECTIONS = {
    "real": real,
}
