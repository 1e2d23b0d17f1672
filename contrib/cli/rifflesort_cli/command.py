"""The command rifflesort: its options, and how it ends."""

from __future__ import annotations

import argparse
import importlib
import os
import signal
import sys
from pathlib import Path
from typing import Callable

from .files.options import LAYOUTS_HELP, add_encoding_option, add_reading_options
from .messages import Refusal

INTERRUPTED = 130


def whole_number(least: int, most: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"give a whole number from {least} to {most:,}")
        return int(text)

    return read


def question(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("the question is empty")
    return text


def add_rank(parser: argparse.ArgumentParser) -> None:
    parser.epilog = LAYOUTS_HELP
    add_reading_options(parser)
    parser.add_argument("--plot", type=Path, metavar="IMAGE",
                        help="draws the ratings and their intervals, as .png, .svg or .pdf")
    parser.add_argument("--table", action="store_true",
                        help="prints all columns as a table, even into a pipe")


def add_items(parser: argparse.ArgumentParser, name: str) -> None:
    parser.add_argument("file", metavar=name)
    parser.add_argument("--by", required=True, type=question, metavar="QUESTION",
                        help='such as "Which is the clearer?"')
    parser.add_argument("--column", metavar="NAME", help="of a CSV file: the texts to be judged")
    add_encoding_option(parser)


def add_sort(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The key, if one is needed, comes from OPENAI_API_KEY."
    add_items(parser, "FILE")
    parser.add_argument("--url", default=os.environ.get("OPENAI_BASE_URL"),
                        help="of a chat-completions API; or set OPENAI_BASE_URL")
    parser.add_argument("--model")
    parser.add_argument("--server", metavar="NAME",
                        help="with --dsn, a server of rifflesort_llm in place of URL and model")
    parser.add_argument("--top", type=whole_number(1, 10**9), metavar="K",
                        help="finds and prints only the best K")
    parser.add_argument("--calls", type=whole_number(0, 10**12), metavar="N",
                        help="the most calls to the model, those of earlier runs included")
    parser.add_argument("--list-size", type=whole_number(2, 100), metavar="N",
                        help="has the model order N texts in a call, and not compare two")


def add_vote(parser: argparse.ArgumentParser) -> None:
    add_items(parser, "FILE_OR_FOLDER")
    parser.add_argument("--host", default="127.0.0.1",
                        help="the address to listen on; 0.0.0.0 lets other devices in")
    parser.add_argument("--port", type=whole_number(0, 65535), default=8765)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="rifflesort", description="Ranks things by comparisons.")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, add_options, purpose in (
        ("rank", add_rank, "prints the leaderboard of a file of votes or race results"),
        ("sort", add_sort, "sorts the lines or rows of a file with a language model"),
        ("vote", add_vote, "serves a page on which people compare lines or pictures"),
    ):
        command = commands.add_parser(name, help=purpose, description=f"It {purpose}.",
                                      formatter_class=argparse.RawDescriptionHelpFormatter,
                                      allow_abbrev=False)
        add_options(command)
        place = command.add_mutually_exclusive_group()
        place.add_argument("--state", type=Path, metavar="FOLDER",
                           help="where to keep the private database, with all answers")
        place.add_argument("--dsn", help="a PostgreSQL database to use instead")
    return parser.parse_args()


def main() -> None:
    options = parse_arguments()
    # A shell starts a background job with SIGINT ignored, but it should still stop a poll.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    # Once the terminal is closed, the database must stop paying too, unless nohup says otherwise.
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    try:
        # Each command loads only the libraries that it needs, which keeps the start quick.
        importlib.import_module(f".{options.command}", __package__).run(options)
        sys.stdout.flush()
    except ModuleNotFoundError as error:
        library = (error.name or "").split(".")[0]
        sys.exit(f"rifflesort {options.command} needs the Python library {library}. On Debian and"
                 f" Ubuntu, install python3-{library}.")
    except Refusal as refusal:
        sys.exit(str(refusal))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        sys.exit(f"{error.filename or 'rifflesort'}: {error.strerror or error}.")
