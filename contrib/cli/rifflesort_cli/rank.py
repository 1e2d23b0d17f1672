"""rifflesort rank: the leaderboard of a file."""

from __future__ import annotations

import argparse
import sys
from typing import IO

from .database import Database, Row, open_database
from .files.convert import converted
from .leaderboard import COLUMNS, print_table, write_csv

TYPES = {"a": "text", "b": "text", "a_wins": "float8", "items": "text[]", "places": "float8[]",
         "weight": "float8", "judge": "text", "group": "text"}


def rate(database: Database, votes: IO[bytes]) -> list[Row]:
    names = votes.readline().decode().strip().split(",")
    columns = ", ".join(f'"{name}" {TYPES[name]}' for name in names)
    database.run(f"CREATE TEMPORARY TABLE votes ({columns})")
    with database.connection.cursor() as cursor:
        cursor.copy_expert("COPY pg_temp.votes FROM STDIN (FORMAT csv)", votes)
    is_grouped = "group" in names
    database.notices.are_wanted = True
    return database.run(
        f"""SELECT {'group_key AS group,' if is_grouped else ''} {', '.join(COLUMNS)}
            FROM rifflesort_ratings('pg_temp.votes', group_column => %s)""",
        "group" if is_grouped else None)


def run(options: argparse.Namespace) -> None:
    if options.plot:
        from . import plot  # Its library takes longer to load than all the rest.

        plot.check_format(options.plot)
    with converted(options) as (votes, summary):
        print(summary, file=sys.stderr)
        with open_database(options) as database:
            rows = rate(database, votes)
    if options.table or sys.stdout.isatty():
        print_table(rows, is_whole=options.table)
    else:
        with open(sys.stdout.fileno(), "w", encoding="utf-8", closefd=False) as output:
            write_csv(rows, output)
    if options.plot:
        print(plot.draw(rows, options.plot), file=sys.stderr)
