"""How the commands tell a user what is wrong."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Iterable, Iterator


class Refusal(Exception):
    """What is wrong, and what to do about it. The line is that of a file which is being read."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


def printable(text: str) -> str:
    """On one line, and harmless to a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def shown(text: str, most: int = 60) -> str:
    """A user's text, quoted and shortened for a message."""
    return f'"{printable(text[:most])}{"..." if len(text) > most else ""}"'


def listed(names: Iterable[str]) -> str:
    return shown(", ".join(name.strip() for name in names), 300)


def counted(count: float, noun: str) -> str:
    return f"{round(count, 2):,.15g} {noun}{'' if count == 1 else 's'}"


def file_title(path: str) -> str:
    return "standard input" if path == "-" else printable(path)


@contextmanager
def about_file(path: str) -> Iterator[None]:
    """Puts the file's name, and the line, in front of whatever goes wrong."""
    try:
        yield
    except Refusal as refusal:
        line = f", line {refusal.line}" if refusal.line else ""
        raise Refusal(f"{file_title(path)}{line}: {refusal}") from None
    except OSError as error:
        raise Refusal(f"{file_title(path)}: {error.strerror or error}.") from None
