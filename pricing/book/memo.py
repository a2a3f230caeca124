"""Reuse of derived tables between a book and its edited copies."""

import datetime as dt
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")
_BY_VALUE = (str, int, float, tuple, dt.date, np.generic)


class Memo:
    """Remembers the last few results under each name, with the inputs that they came from.

    Sheets and columns never change, so they are compared by identity; plain values by equality.
    Two threads may both compute a result, which is harmless.
    """

    def __init__(self) -> None:
        self._entries: dict[Hashable, tuple[tuple[Sequence[object], Any], ...]] = {}

    def get(self, name: Hashable, inputs: Sequence[object], compute: Callable[[], T], keep: int = 2) -> T:
        entries = self._entries.get(name, ())
        for entry in entries:
            if len(entry[0]) == len(inputs) and all(map(_same, entry[0], inputs)):
                known: T = entry[1]
                return known
        result = compute()
        self._entries[name] = ((inputs, result), *entries[: keep - 1])
        return result


def _same(first: object, second: object) -> bool:
    return first is second or (isinstance(first, _BY_VALUE) and type(first) is type(second) and first == second)
