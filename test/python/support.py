"""What the Python tests share: TAP output, the reader of files, and the command."""

import csv
import io
import os
import subprocess
import sys
import time
import traceback

sys.path.insert(0, "contrib/cli")

from rifflesort_cli.files.convert import convert  # noqa: E402
from rifflesort_cli.messages import Refusal  # noqa: E402
from rifflesort_cli.votes_command import parse_arguments  # noqa: E402


def read_rows(data, *options):
    """The rows that rifflesort-votes prints for a text, bytes or a raw stream, and its notes."""
    data = data.encode() if isinstance(data, str) else data
    file = io.BufferedReader(io.BytesIO(data) if isinstance(data, bytes) else data)
    output = io.BytesIO()
    notes = convert(file, output, parse_arguments(["-", *options]))
    return list(csv.reader(io.StringIO(output.getvalue().decode(), newline=""), strict=True)), notes


def read(data, *options):
    """The votes as (a, b, a_wins, weight, judge), and the line of notes."""
    (header, *rows), notes = read_rows(data, *options)
    assert header == ["a", "b", "a_wins", "weight", "judge"]
    return [(a, b, float(wins), float(weight), judge) for a, b, wins, weight, judge in rows], notes


def is_refused(data, line, message, *options):
    try:
        read_rows(data, *options)
    except Refusal as refusal:
        assert refusal.line == line and message in str(refusal), (refusal.line, refusal)
    else:
        raise AssertionError("It was read.")


def run_checks(checks):
    """Runs each (name, function, arguments...). A check passes unless it raises."""
    count = 0
    for count, (name, function, *arguments) in enumerate(checks, 1):
        try:
            function(*arguments)
            print(f"ok {count} - {name}")
        except Exception:
            print(f"not ok {count} - {name}")
            traceback.print_exc(file=sys.stderr)
    print(f"1..{count}")


def command(state, *arguments, variables=None, **options):
    """Starts scripts/rifflesort, with the stand-in model's key and no proxy."""
    environment = {**os.environ, "OPENAI_API_KEY": "secret", "no_proxy": "*", "TERM": "xterm",
                   "COLUMNS": "120", **(variables or {})}
    place = [] if "--dsn" in arguments else ["--state", state]
    return subprocess.Popen(["scripts/rifflesort", *map(str, [*arguments, *place])],
                            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options},
                            env=environment, encoding="utf-8")


def wait_until(condition):
    deadline = time.monotonic() + 180
    while not (result := condition()):
        assert time.monotonic() < deadline, "It did not happen within three minutes."
        time.sleep(0.02)
    return result
