"""A cache for the loops that run once for each row."""

from __future__ import annotations

import sys
from typing import Any, Callable, Dict, TypeVar

Value = TypeVar("Value")


class Memo(Dict[Any, Value]):
    """A function's recent results. Cells repeat, and a look-up is far cheaper than a call."""

    MOST_BYTES = 4_000_000

    def __init__(self, function: Callable[[Any], Value]) -> None:
        super().__init__()
        self.function = function
        self.bytes = 0

    def __missing__(self, key: Any) -> Value:
        if self.bytes > self.MOST_BYTES:
            self.clear()
            self.bytes = 0
        self.bytes += sum(map(sys.getsizeof, key)) if type(key) is tuple else sys.getsizeof(key)
        value = self[key] = self.function(key)
        return value
