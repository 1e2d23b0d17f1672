"""What the Python tests share: TAP output, and scripts/rifflesort-votes as a module."""

import csv
import io
import sys
import traceback
import types
from pathlib import Path

reader = types.ModuleType("reader")
_script = Path("scripts/rifflesort-votes")
exec(compile(_script.read_text(encoding="utf-8"), _script, "exec"), reader.__dict__)


def read(data, *options):
    """The votes as (a, b, a_wins, weight, judge), and the line of notes."""
    file = io.BytesIO(data.encode() if isinstance(data, str) else data)
    output = io.BytesIO()
    notes = reader.convert(file, output, reader.parse_arguments(["-", *options]))
    header, *rows = csv.reader(io.StringIO(output.getvalue().decode(), newline=""), strict=True)
    assert header == ["a", "b", "a_wins", "weight", "judge"]
    return [(a, b, float(wins), float(weight), judge) for a, b, wins, weight, judge in rows], notes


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
