"""rifflesort sort: the lines or rows of a file in the order that a language model gives them."""

from __future__ import annotations

import argparse
import math
import os
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing

import psycopg2
from rich import console, progress

from .database import SCHEMA, Database, describe, key_for, name_for, open_database
from .messages import Refusal, counted, shown
from .texts import read_texts

POLL_SECONDS = 0.2
CANCEL_SECONDS = 5
# By default, for each item and each halving of the field.
PAIRS_PER_BIT = 1.5
SHOWINGS_PER_BIT = 2
# By SQLSTATE. The extension's own hints are about a server that was set up in SQL.
HINTS = {
    "28000": "Set OPENAI_API_KEY to a valid key.",
    "38000": "Check --url, which usually ends in /v1, --model, and your account.",
    "42501": "With --dsn, only a superuser can give --url. Others can name a server with --server.",
    "HV00N": "Check --url, and that the server is running. The same command goes on.",
}

# Another connection can read application_name, and so learns the usage while the call goes on.
COMPARATOR = """
    CREATE FUNCTION pg_temp.judge({arguments}) RETURNS TABLE ({columns}) LANGUAGE sql AS $$
        SELECT (answer).* FROM (
            SELECT {call}, (SELECT question FROM pg_temp.job), (SELECT server FROM pg_temp.job))
        ) answers (answer)
        WHERE pg_temp.publish_usage()
    $$"""
PUBLISH_USAGE = """
    CREATE FUNCTION pg_temp.publish_usage() RETURNS boolean LANGUAGE sql AS $$
        SELECT set_config('application_name', format('rifflesort %s %s', sum(requests - failures),
                                                     sum(input_tokens + output_tokens)), false) > ''
        FROM llm_usage()
    $$"""
FOR_PAIRS = COMPARATOR.format(
    arguments="a pg_temp.texts[], b pg_temp.texts[]", columns="pair integer, a_wins float8",
    call="llm_compare(ARRAY(SELECT body FROM unnest(a)), ARRAY(SELECT body FROM unnest(b))")
FOR_LISTS = COMPARATOR.format(
    arguments="items pg_temp.texts[], lists integer[]", columns="list integer, best_first int[]",
    call="llm_order(ARRAY(SELECT body FROM unnest(items)), lists")


def usual_calls(items: int, list_size: int | None) -> int:
    bits = math.ceil(math.log2(max(items, 1)))
    if list_size:
        return math.ceil(SHOWINGS_PER_BIT * bits * items / max(min(list_size, items), 1))
    return math.ceil(PAIRS_PER_BIT * bits * items)


def find_server(database: Database, options: argparse.Namespace) -> tuple[str, str]:
    """Its name and its model. It is created if the options give a URL."""
    database.use_extension("rifflesort_llm")
    if not options.server:
        name = name_for("model", options.url, options.model)
        database.create(f"""CREATE SERVER IF NOT EXISTS {name} FOREIGN DATA WRAPPER rifflesort_llm
                            OPTIONS (url %s, model %s)""", options.url, options.model)
        return name, options.model
    model = database.value("""SELECT option_value
        FROM pg_foreign_server, pg_options_to_table(srvoptions)
        WHERE srvname = %s AND option_name = 'model'""", options.server)
    if model is None:
        raise Refusal(f"There is no model server {shown(options.server)}. Correct --server.")
    return options.server, model


class Job:
    """The answers lie in a table that is named after the question and the model."""

    def __init__(self, database: Database, options: argparse.Namespace,
                 texts: dict[str, str]) -> None:
        self.database = database
        self.options = options
        server, model = find_server(database, options)
        kind, columns = (("lists", "items uuid[] NOT NULL, places integer[]") if options.list_size
                         else ("pairs", "a uuid NOT NULL, b uuid NOT NULL, a_wins float8"))
        self.answers = f"{SCHEMA}.{name_for(kind, options.by, model)}"
        database.create(f"CREATE TABLE IF NOT EXISTS {self.answers} ({columns})")
        database.run("""CREATE TEMPORARY TABLE job AS SELECT %s::text AS question, %s::name server;
            CREATE TEMPORARY TABLE texts (id uuid PRIMARY KEY, body text);
            INSERT INTO pg_temp.texts SELECT * FROM unnest(%s::uuid[], %s::text[])""",
                     options.by, server, list(texts), list(texts.values()))
        database.run(f"{PUBLISH_USAGE}; {FOR_LISTS if options.list_size else FOR_PAIRS}")
        if options.list_size:
            database.run("SET rifflesort.list_size = %s", options.list_size)
        # Otherwise two commands would each spend the whole difference.
        if not database.value("SELECT pg_try_advisory_lock(hashtext(%s))", self.answers):
            print("Waiting for another command with the same question.", file=sys.stderr)
            self.follow("SELECT pg_advisory_lock(hashtext(%s))", self.answers)

    def stored_calls(self) -> int:
        """Those about the present texts alone."""
        items = "items" if self.options.list_size else "ARRAY[a, b]"
        return int(self.database.value(f"""SELECT count(*) FROM {self.answers} WHERE NOT EXISTS (
            SELECT unnest({items})
            EXCEPT SELECT id FROM pg_temp.texts WHERE id = ANY ({items}))"""))

    def follow(self, statement: str, *values: object, calls: int = 0) -> None:
        """Runs a long statement that Ctrl-C cancels, with a progress bar if it makes calls."""
        backend = self.database.connection.get_backend_pid()
        is_hidden = not (calls and sys.stderr.isatty())
        bar = progress.Progress(
            progress.BarColumn(), "{task.completed:,} of at most {task.total:,} calls,",
            "{task.fields[tokens]:,} tokens, at most", progress.TimeRemainingColumn(), "left",
            console=console.Console(stderr=True, quiet=is_hidden), transient=True,
            disable=is_hidden)
        task = bar.add_task("", total=calls, tokens=0)
        observer = Database(self.database.dsn)
        with closing(observer.connection), bar, ThreadPoolExecutor(1) as worker:
            running = worker.submit(self.database.run, statement, *values)
            try:
                while wait([running], POLL_SECONDS).not_done:
                    usage = str(observer.value("SELECT application_name FROM pg_stat_activity"
                                               " WHERE pid = %s", backend)).split()
                    if len(usage) == 3 and usage[0] == "rifflesort":
                        bar.update(task, completed=int(usage[1]), tokens=int(usage[2]))
            except KeyboardInterrupt:
                print("Stopped. The answers so far are kept, and the same command goes on.",
                      file=sys.stderr)
                raise
            finally:
                # A cancel is lost if it arrives before the statement.
                while not running.done():
                    self.database.connection.cancel()
                    wait([running], CANCEL_SECONDS)
        running.result()

    def ask(self, items: int) -> bool:
        """Returns whether the limit on calls was what ended it."""
        options, stored = self.options, self.stored_calls()
        most: int = (usual_calls(items, options.list_size) if options.calls is None
                     else options.calls)
        all_pairs = math.inf if options.list_size else items * (items - 1) // 2
        calls = int(max(min(most, all_pairs) - stored, 0))
        print(f"{counted(items, 'text')}, {counted(stored, 'answer')} kept from before. Making at"
              f" most {counted(calls, 'call')}.", file=sys.stderr)
        if calls:
            self.follow("CALL rifflesort_collect('pg_temp.texts', 'pg_temp.judge', %s,"
                        " max_comparisons => %s, top_k => %s)", self.answers, calls, options.top,
                        calls=calls)
        made = self.stored_calls() - stored
        tokens = self.database.value("SELECT sum(input_tokens + output_tokens) FROM llm_usage()")
        print(f"Made {counted(made, 'call')}, with {counted(int(tokens or 0), 'token')}.",
              file=sys.stderr)
        return most <= stored + made < all_pairs

    def ranks(self, was_cut_short: bool) -> dict[str, int]:
        """By key, for the texts that have been judged."""
        rows = self.database.run("""SELECT item::text, rank, rank_high - rank_low AS width
            FROM rifflesort(ARRAY(SELECT id FROM pg_temp.texts), judgments => %s)
            WHERE rank IS NOT NULL""", self.answers)
        if shown_rows := rows[:self.options.top]:
            doubt = sum(row["width"] for row in shown_rows) / len(shown_rows) / 2
            if doubt >= 1:
                print(f"Each could be about {counted(round(doubt), 'place')} off."
                      + " A larger --calls may narrow that." * was_cut_short, file=sys.stderr)
        return {row["item"]: row["rank"] for row in rows}


def run(options: argparse.Namespace) -> None:
    if options.server and not options.dsn:
        raise Refusal("--server names a server in your own database, so it needs --dsn.")
    if options.server and options.model:
        raise Refusal("--server has a model of its own. Leave out --model, or --server.")
    if not options.server and not (options.url and options.model):
        raise Refusal("Give --url and --model, such as --url http://localhost:11434/v1 --model"
                      " qwen3.")
    header, entries = read_texts(options)
    texts = {key_for(entry.text.encode()): entry.text for entry in entries if entry.text}
    ranks = dict.fromkeys(texts, 1)
    if len(texts) > 1:
        with open_database(options, os.environ.get("OPENAI_API_KEY", "").strip()) as database:
            try:
                job = Job(database, options, texts)
                was_cut_short = job.ask(len(texts))
            except psycopg2.Error as error:
                hint = None if options.server else HINTS.get(error.pgcode or "")
                raise Refusal(describe(error, hint)) from None
            ranks = job.ranks(was_cut_short)
    places = [ranks.get(key_for(entry.text.encode()), math.inf) for entry in entries]
    order = sorted(range(len(entries)), key=places.__getitem__)[:options.top]
    if unjudged := sum(places[at] == math.inf for at in order):
        print(f"Put {counted(unjudged, 'item')} with no answer last.", file=sys.stderr)
    sys.stdout.buffer.write("".join([header, *(entries[at].record for at in order)]).encode())
