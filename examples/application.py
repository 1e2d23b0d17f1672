#!/usr/bin/python3
"""Uses rifflesort from an application, through psycopg2 (on Debian, python3-psycopg2).

Usage: examples/application.py 'dbname=mydb'

It leaves its tables in a schema called shop, so a second run pays for no answer again.
"""

from __future__ import annotations

import sys
from contextlib import closing
from typing import Any

import psycopg2
from psycopg2.extensions import cursor as Cursor

SETUP = """
CREATE EXTENSION IF NOT EXISTS rifflesort;
CREATE SCHEMA IF NOT EXISTS shop;
CREATE TABLE IF NOT EXISTS shop.teas (id integer PRIMARY KEY, name text, price numeric);
CREATE TABLE IF NOT EXISTS shop.answers (a integer NOT NULL, b integer NOT NULL, a_wins float8);
INSERT INTO shop.teas VALUES (1, 'Sencha', 6.5), (2, 'Assam', 3.2), (3, 'Oolong', 9), (4, 'Mint', 2)
ON CONFLICT DO NOTHING;

-- Stands in for a judge that is paid by the call.
CREATE OR REPLACE FUNCTION shop.cheaper(a shop.teas, b shop.teas) RETURNS boolean
RETURN a.price < b.price;
"""


def collect(cursor: Cursor, most_calls: int) -> None:
    # Needs autocommit: inside a transaction, an error would lose every answer.
    cursor.execute(
        "CALL rifflesort_collect('shop.teas', 'shop.cheaper', 'shop.answers', "
        "max_comparisons => %s)", [most_calls])


def rank_ids(cursor: Cursor, ids: list[int]) -> list[int]:
    # The cast tells the items' type, which the driver leaves open for an empty list.
    cursor.execute("SELECT item FROM rifflesort(%s::int[], judgments => 'shop.answers')", [ids])
    return [item for (item,) in cursor]


def rank_rows(cursor: Cursor) -> list[dict[str, Any]]:
    # A whole row would arrive as one string. As JSON, it arrives as a dict.
    cursor.execute(
        "SELECT to_jsonb(item) FROM rifflesort_table(NULL::shop.teas, judgments => 'shop.answers')")
    return [row for (row,) in cursor]


def main(connection_string: str) -> None:
    # Not "with psycopg2.connect(...)", which opens a transaction even under autocommit.
    with closing(psycopg2.connect(connection_string)) as connection:
        connection.autocommit = True
        cursor = connection.cursor()
        cursor.execute(SETUP)

        connection.notices.clear()
        collect(cursor, most_calls=100)
        # The driver keeps notices and warnings to itself.
        sys.stderr.writelines(connection.notices)

        print("Best first:", ", ".join(row["name"] for row in rank_rows(cursor)))
        print("Of [1, 2, 3]:", rank_ids(cursor, [1, 2, 3]))
        print("Of []:", rank_ids(cursor, []))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
