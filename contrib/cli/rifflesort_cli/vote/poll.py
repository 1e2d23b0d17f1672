"""The votes on one question. Each pair that is dealt to a voter is a row until it is answered.

Choosing pairs takes a fit, which is slow with many items. So each voter is dealt a few ahead, on a
second connection, and a click has to wait for no more than one UPDATE.
"""

from __future__ import annotations

import secrets
import threading
from concurrent.futures import ThreadPoolExecutor

from ..database import SCHEMA, Database, Row, name_for
from .candidates import Candidate

# Pairs that are dealt ahead do not learn from the votes before them, which small polls would feel.
ITEMS_PER_PAIR_AHEAD = 25
MOST_PAIRS_AHEAD = 40
# Holds the pairs that wait for the next new voter.
NOBODY = ""


class Poll:
    def __init__(self, database: Database, question: str, candidates: dict[str, Candidate]) -> None:
        self.question = question
        self.candidates = candidates
        self.table = f"{SCHEMA}.{name_for('votes', question)}"
        self.ahead = max(1, min(len(candidates) // ITEMS_PER_PAIR_AHEAD, MOST_PAIRS_AHEAD))
        database.create(f"""
            CREATE TABLE IF NOT EXISTS {SCHEMA}.polls (votes text PRIMARY KEY, question text,
                                                       secret text);
            CREATE TABLE IF NOT EXISTS {self.table} (
                id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, a uuid NOT NULL,
                b uuid NOT NULL, a_wins float8, voter text NOT NULL,
                dealt_at timestamptz NOT NULL DEFAULT now(), answered_at timestamptz,
                UNIQUE (voter, a, b));
            INSERT INTO {SCHEMA}.polls VALUES (%s, %s, %s) ON CONFLICT DO NOTHING""",
                        self.table, question, secrets.token_urlsafe(16))
        self.secret: str = database.value(f"SELECT secret FROM {SCHEMA}.polls WHERE votes = %s",
                                          self.table)
        self.quick, self.slow = database, Database(database.dsn)
        self.slow.use_extension("rifflesort")
        for connection in (self.quick, self.slow):
            connection.run(f"""CREATE TEMPORARY TABLE items (id uuid PRIMARY KEY);
                INSERT INTO pg_temp.items SELECT unnest(%s::uuid[]);
                ANALYZE pg_temp.items;
                CREATE TEMPORARY VIEW votes AS SELECT * FROM {self.table}
                WHERE a IN (TABLE pg_temp.items) AND b IN (TABLE pg_temp.items);
                SET client_min_messages = error""", list(candidates))
        self.dealing = threading.Lock()
        self.dealer = ThreadPoolExecutor(1)
        self.deal_for_newcomer()

    def close(self) -> None:
        self.dealer.shutdown(cancel_futures=True)
        self.slow.connection.close()

    def votes(self, voter: str | None = None) -> int:
        return int(self.quick.value("SELECT count(a_wins) FROM pg_temp.votes"
                                    " WHERE %s IS NULL OR voter = %s", voter, voter))

    def open_pairs(self, voter: str) -> list[Row]:
        return self.quick.run("""SELECT id, a::text, b::text FROM pg_temp.votes
            WHERE voter = %s AND answered_at IS NULL ORDER BY id""", voter)

    def deal(self, voter: str) -> None:
        with self.dealing:
            if len(self.open_pairs(voter)) > self.ahead // 2:
                return
            # Pairs of those who have left would count as votes under way for ever.
            self.slow.run(f"""DELETE FROM {self.table}
                WHERE answered_at IS NULL AND dealt_at < now() - interval '1 day';
                INSERT INTO {self.table} (a, b, voter)
                SELECT a, b, %s FROM rifflesort_next_battles(
                    ARRAY(TABLE pg_temp.items), 'pg_temp.votes', %s, judge_column => 'voter',
                    judge => %s)
                ON CONFLICT DO NOTHING""", voter, self.ahead, voter)

    def deal_for_newcomer(self) -> None:
        if self.ahead > 1:
            self.deal(NOBODY)

    def welcome(self, voter: str) -> None:
        """Hands the waiting pairs to a voter who has had none."""
        if self.quick.run(f"""UPDATE {self.table} SET voter = %s WHERE voter = %s
                AND NOT EXISTS (SELECT FROM {self.table} WHERE voter = %s) RETURNING id""",
                          voter, NOBODY, voter):
            self.dealer.submit(self.deal_for_newcomer)

    def next_pair(self, voter: str) -> Row | None:
        """None once the voter has had every pair."""
        pairs = self.open_pairs(voter)
        if not pairs:
            self.deal(voter)
            pairs = self.open_pairs(voter)
        elif len(pairs) <= self.ahead // 2:
            self.dealer.submit(self.deal, voter)
        return pairs[0] if pairs else None

    def answer(self, voter: str, pair: int, a_wins: float | None) -> None:
        """None skips the pair. A second answer to it, as from a double click, changes nothing."""
        self.quick.run(f"""UPDATE {self.table} SET a_wins = %s, answered_at = clock_timestamp()
            WHERE id = %s AND voter = %s AND answered_at IS NULL""", a_wins, pair, voter)

    def undo(self, voter: str) -> None:
        self.quick.run(f"""UPDATE {self.table}
            SET a_wins = NULL, answered_at = NULL, dealt_at = now()
            WHERE id = (SELECT max(id) FROM pg_temp.votes
                        WHERE voter = %s AND answered_at IS NOT NULL)""", voter)

    def standings(self) -> list[Row]:
        rows = self.slow.run("SELECT * FROM rifflesort_ratings('pg_temp.votes', judge_column =>"
                             " 'voter') WHERE rank IS NOT NULL")
        return [{**row, "item": self.candidates[row["item"]].text} for row in rows]
