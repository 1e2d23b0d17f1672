"""The command rifflesort-votes, which needs no library."""

from __future__ import annotations

import argparse
import shutil
import signal
import sys
from typing import Sequence

from .files.convert import converted
from .files.options import LAYOUTS_HELP, add_reading_options
from .messages import Refusal

DESCRIPTION = rf"""Prints a file's votes as UTF-8 CSV with the columns a, b, a_wins, weight and
judge, or its races with the columns items, places, weight and judge.

{LAYOUTS_HELP} To load the votes, in psql:

  CREATE TABLE votes (a text, b text, a_wins float8, weight float8, judge text);
  \copy votes FROM PROGRAM 'rifflesort-votes FILE' (FORMAT csv, HEADER, ENCODING 'UTF8')
"""


def parse_arguments(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="rifflesort-votes", description=DESCRIPTION,
        formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False,
    )
    add_reading_options(parser)
    return parser.parse_args(arguments)


def main() -> None:
    # End quietly, as other filters do, on Ctrl-C or when `head` has read enough.
    for name in ("SIGINT", "SIGPIPE"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_DFL)
    try:
        with converted(parse_arguments(sys.argv[1:])) as (votes, summary):
            shutil.copyfileobj(votes, sys.stdout.buffer)
            sys.stdout.buffer.flush()
    except Refusal as refusal:
        sys.exit(str(refusal))
    except OSError as error:
        sys.exit(f"rifflesort-votes: {error.strerror}.")
    print(summary, file=sys.stderr)
