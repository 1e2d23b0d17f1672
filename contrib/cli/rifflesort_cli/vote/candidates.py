"""What people vote on: the texts of a file, or the pictures in a folder."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import NamedTuple

from ..database import key_for
from ..messages import Refusal, file_title, printable
from ..texts import read_texts

PICTURE_TYPES = {".avif": "avif", ".gif": "gif", ".jpeg": "jpeg", ".jpg": "jpeg", ".png": "png",
                 ".svg": "svg+xml", ".webp": "webp"}


class Candidate(NamedTuple):
    text: str  # of a picture, its file's name
    picture: Path | None = None


def read_candidates(options: argparse.Namespace) -> dict[str, Candidate]:
    """By key. Those with the same content are one."""
    folder = Path(options.file).absolute()
    if folder.is_dir():
        found = {key_for(path.read_bytes()): Candidate(printable(path.name), path)
                 for path in sorted(folder.iterdir())
                 if path.suffix.lower() in PICTURE_TYPES and path.is_file()
                 and not path.name.startswith(".")}
        wanted = f"pictures ({', '.join(PICTURE_TYPES)})"
    else:
        found = {key_for(entry.text.encode()): Candidate(entry.text)
                 for entry in read_texts(options).entries if entry.text}
        wanted = "lines"
    if len(found) < 2:
        raise Refusal(f"{file_title(options.file)}: Voting needs at least two different {wanted}.")
    return found
