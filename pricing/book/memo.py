"""Reuse of derived tables between a book and its edited copies."""

import datetime as dt
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")
_KEPT = 2
_BY_VALUE = (str, int, float, tuple, dt.date, np.generic)


class Memo:
    """Remembers the last few results under each name, with the inputs that they came from.

    Sheets and columns never change, so they are compared by identity; plain values by equality.
    Two threads may both compute a result, which is harmless.
    """

    def __init__(self) -> None:
        self._entries: dict[Hashable, tuple[tuple[Sequence[object], Any], ...]] = {}

    def __reduce__(self) -> tuple[type["Memo"], tuple[()]]:
        """A pickled or deep-copied book starts with nothing remembered."""
        return Memo, ()

    def get(self, name: Hashable, inputs: Sequence[object], compute: Callable[[], T]) -> T:
        result: T | None = self.peek(name, inputs)
        if result is None:
            result = compute()
            self._entries[name] = ((inputs, result), *self._entries.get(name, ())[: _KEPT - 1])
        return result

    def peek(self, name: Hashable, inputs: Sequence[object]) -> Any:
        """None unless it is remembered."""
        for known, result in self._entries.get(name, ()):
            if len(known) == len(inputs) and all(map(_same, known, inputs)):
                return result
        return None


def _same(first: object, second: object) -> bool:
    return first is second or (isinstance(first, _BY_VALUE) and type(first) is type(second) and first == second)
