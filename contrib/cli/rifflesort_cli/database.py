"""Connections to the private server, or to the database that --dsn names."""

from __future__ import annotations

import argparse
import hashlib
import re
import sys
import uuid
from contextlib import ExitStack, contextmanager
from typing import Any, Iterator

import psycopg2
import psycopg2.extensions
import psycopg2.extras

from .messages import Refusal, printable
from .private_server import PrivateServer, usual_state_folder

SCHEMA = "rifflesort_command"
# Commands take turns at creating things, as IF NOT EXISTS is not safe from a race.
CREATION_LOCK = int.from_bytes(b"riffle", "big")

Row = dict[str, Any]


def key_for(content: bytes) -> str:
    """Answers are kept under this, so they hold for as long as an item's content is the same."""
    return str(uuid.UUID(bytes=hashlib.sha256(content).digest()[:16]))


def name_for(kind: str, *texts: str) -> str:
    """A plain SQL name that stands for the texts."""
    digest = hashlib.sha256("\0".join(texts).encode(errors="surrogateescape")).hexdigest()
    return f"{kind}_{digest[:24]}"


def readable(message: str) -> str:
    """The name that name_for() gave to a model's server means nothing to the user."""
    return printable(re.sub(r'server "model_[0-9a-f]{24}"', "the server", message))


def describe(error: Any, hint: str | None = None) -> str:
    said = error.diag.message_primary, error.diag.message_detail, hint or error.diag.message_hint
    return "\n".join(readable(text) for text in said if text) or str(error).strip()


class Notices:
    """Passes the server's warnings on, and its notices too if they are wanted."""

    def __init__(self) -> None:
        self.are_wanted = False

    def append(self, notice: str) -> None:
        is_warning = notice.startswith("WARNING")
        if self.are_wanted or is_warning:
            # The hint of a notice says what to write in SQL.
            end = "\nCONTEXT:" if is_warning else "\n(?:HINT|CONTEXT):"
            for line in re.split(end, notice)[0].strip().split("\n"):
                print(readable(line), file=sys.stderr)


class Database:
    """One connection, which commits each statement."""

    def __init__(self, dsn: str) -> None:
        self.dsn = dsn
        self.connection = psycopg2.connect(dsn, client_encoding="UTF8")
        self.connection.autocommit = True
        self.notices = self.connection.notices = Notices()

    def run(self, statement: str, *values: Any) -> list[Row]:
        with self.connection.cursor(cursor_factory=psycopg2.extras.RealDictCursor) as cursor:
            cursor.execute(statement, values or None)
            return list(cursor) if cursor.description else []

    def value(self, query: str, *values: Any) -> Any:
        """That of the first row and column, or None."""
        return next((value for row in self.run(query, *values) for value in row.values()), None)

    def create(self, statements: str, *values: Any) -> None:
        """Runs them in one transaction, once the commands' own schema is there."""
        if not self.value("SELECT to_regnamespace(%s)", SCHEMA):
            statements = f"CREATE SCHEMA IF NOT EXISTS {SCHEMA}; {statements}"
        self.run(f"SELECT pg_advisory_xact_lock({CREATION_LOCK}); {statements}", *values)

    def use_extension(self, name: str) -> None:
        self.run(f"""SELECT pg_advisory_xact_lock({CREATION_LOCK});
            CREATE EXTENSION IF NOT EXISTS {name};
            SELECT set_config('search_path', concat_ws(', ',
                              nullif(current_setting('search_path'), '""'),
                              extnamespace::regnamespace), false)
            FROM pg_extension WHERE extname = '{name}'""")


def with_setting(dsn: str, name: str, value: str) -> str:
    """A setting that is sent on connecting appears in no statement, and so in no log."""
    others = psycopg2.extensions.parse_dsn(dsn).get("options", "")
    escaped = re.sub(r"([\s\\])", r"\\\1", value)
    return str(psycopg2.extensions.make_dsn(dsn, options=f"{others} -c {name}={escaped}"))


@contextmanager
def open_database(options: argparse.Namespace, api_key: str = "") -> Iterator[Database]:
    """Any error of the database becomes a Refusal."""
    with ExitStack() as stack:
        try:
            dsn = options.dsn
            if dsn is None:
                server = PrivateServer(options.state or usual_state_folder())
                dsn = stack.enter_context(server.running())
            database = Database(with_setting(dsn, "rifflesort_llm.api_key", api_key)
                                if api_key else dsn)
            stack.callback(database.connection.close)
            database.use_extension("rifflesort")
            if options.dsn is None:
                database.run(f"SELECT pg_advisory_xact_lock({CREATION_LOCK});"
                             " ALTER EXTENSION rifflesort UPDATE")
            yield database
        except psycopg2.Error as error:
            raise Refusal(describe(error)) from None
        except UnicodeEncodeError:
            raise Refusal("An option or a variable of the environment is not valid UTF-8. Type it"
                          " again.") from None
