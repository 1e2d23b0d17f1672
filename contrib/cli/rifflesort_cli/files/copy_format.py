"""Text as PostgreSQL's COPY takes it in CSV."""

from __future__ import annotations

import re
from typing import Iterable

from ..messages import Refusal, shown

NEEDS_CARE = re.compile(r'[",\\\r\n\0\ud800-\udfff]')
# Even inside quotes, psql before version 18 takes a line of \. for the end of the data.
UNLOADABLE = re.compile(r"[\0\ud800-\udfff]|\n\\\.\r?\n")


def as_field(text: str) -> str:
    if not NEEDS_CARE.search(text):
        return text
    if UNLOADABLE.search(text):
        raise Refusal(f"PostgreSQL cannot load the text {shown(text)}. Remove the null character,"
                      " half of a surrogate pair, or line of \\. from it.")
    return '"' + text.replace('"', '""') + '"'


def as_array(texts: Iterable[str]) -> str:
    quoted = ('"' + re.sub(r'(["\\])', r"\\\1", text) + '"' for text in texts)
    return "{" + ",".join(quoted) + "}"
