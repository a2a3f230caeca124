"""A column of text, stored as codes so that a million rows compare and join as integers."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from pricing.arrays import Bools, Ints, Objects, at


class _Names(list[str]):
    """The distinct texts of a column. Look-ups are kept here, so every slice of the column shares them."""

    _recoded: tuple[tuple["_Names", Ints], ...] = ()

    @cached_property
    def code_of(self) -> dict[str, int]:
        return dict(zip(self, range(len(self)), strict=True))

    @cached_property
    def array(self) -> Objects:
        """With None at the end, for code -1."""
        return np.array([*self, None], object)

    def recoded(self, other: "_Names") -> Ints:
        for known, codes in self._recoded:
            if known is other:
                return codes
        if self == other:
            codes = np.arange(len(self), dtype=np.int32)
        elif not other:
            codes = np.full(len(self), -1, np.int32)
        else:
            codes = np.fromiter(map(other.code_of.get, self, repeat(-1)), np.int32, len(self))
        self._recoded = ((other, codes), *self._recoded[:23])
        return codes


class Labels:
    """`codes[i]` indexes `names`, which are distinct; -1 is a blank. Never changed once made."""

    def __init__(self, codes: Ints, names: Sequence[str]) -> None:
        self.codes = codes
        self.names = names if isinstance(names, _Names) else _Names(names)

    @staticmethod
    def of(texts: Iterable[str | None]) -> "Labels":
        seen: dict[str, int] = {}
        codes = [seen.setdefault(text, len(seen)) if text else -1 for text in texts]
        return Labels(np.array(codes, np.int32), list(seen))

    @staticmethod
    def repeat(text: str | None, size: int) -> "Labels":
        return Labels(np.full(size, 0 if text else -1, np.int32), [text] if text else [])

    @staticmethod
    def pick(*cases: tuple[Bools, str], default: str | None = None) -> "Labels":
        """For each row, the text of the first case that holds."""
        texts = Labels.of([*(text for _, text in cases), default])
        codes = np.full(len(cases[0][0]), texts.codes[-1], np.int32)
        for (holds, _), code in reversed(list(zip(cases, texts.codes, strict=False))):
            codes[holds] = code
        return Labels(codes, texts.names)

    @staticmethod
    def join(parts: Sequence["Labels"]) -> "Labels":
        """The parts one after another."""
        filled = [part for part in parts if len(part)]
        if len(filled) <= 1:
            return filled[0] if filled else Labels.of([])
        seen = dict(filled[0].code_of)
        codes = [filled[0].codes]
        for part in filled[1:]:
            recoded = np.array([seen.setdefault(name, len(seen)) for name in part.names], np.int32)
            codes.append(at(recoded, part.codes))
        names = filled[0].names if len(seen) == len(filled[0].names) else list(seen)
        return Labels(np.concatenate(codes), names)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int | np.integer[Any]) -> str:
        """One row's text; empty when blank."""
        code = self.codes[row]
        return self.names[code] if code >= 0 else ""

    @property
    def code_of(self) -> dict[str, int]:
        return self.names.code_of

    @cached_property
    def given(self) -> Bools:
        return self.codes >= 0

    @cached_property
    def texts(self) -> Objects:
        """Every row's text; None when blank."""
        return self.names.array.take(self.codes)

    def among(self, *texts: str) -> Bools:
        hit = np.zeros(len(self), bool)
        for text in texts:
            if text in self.code_of:
                hit |= self.codes == self.code_of[text]
        return hit

    def same_as(self, other: "Labels") -> Bools:
        """Row by row; two blanks are the same."""
        same: Bools = np.where(self.given, self.codes_in(other, -2), -1) == other.codes
        return same

    def take(self, rows: Ints) -> "Labels":
        """The given rows; -1 gives a blank."""
        if not self.names:
            return Labels.repeat(None, len(rows))
        return Labels(at(self.codes, rows), self.names)

    def where(self, keep: Bools, other: "Labels | str | None") -> "Labels":
        """Our text where `keep`, else the other's."""
        size = len(self)
        if keep.all():
            return self
        if isinstance(other, Labels):
            return Labels.join([self, other]).take(np.arange(size) + size * ~keep)
        both = Labels.join([self, Labels.repeat(other, 1)])
        return Labels(np.where(keep, self.codes, both.codes[-1]), both.names)

    def otherwise(self, other: "Labels | str | None") -> "Labels":
        """Blanks filled from `other`."""
        return self.where(self.given, other)

    def map(self, function: Callable[[str], Any], blank: Any, dtype: DTypeLike | None = None) -> NDArray[Any]:
        """`function` of every row's text, called once for each distinct text."""
        mapped: NDArray[Any] = np.array([*map(function, self.names), blank], dtype)[self.codes]
        return mapped

    def rename(self, function: Callable[[str], str | None]) -> "Labels":
        return Labels.of(map(function, self.names)).take(self.codes)

    def codes_in(self, other: "Labels", absent: int = -1) -> Ints:
        """Our rows in the other's codes."""
        if self.names is other.names:
            return self.codes
        recoded = self.names.recoded(other.names)
        return at(recoded if absent == -1 else np.where(recoded < 0, absent, recoded), self.codes)

    def rows_in(self, other: "Labels") -> Ints:
        """For each of our rows, the first row of `other` with the same text, or -1."""
        if not len(other) or not self.names:
            return np.full(len(self), -1)
        return other._first_rows.take(self.codes_in(other))

    @cached_property
    def _first_rows(self) -> Ints:
        first = np.full(len(self.names) + 1, -1)
        first[self.codes[::-1]] = np.arange(len(self))[::-1]
        first[-1] = -1
        return first

    def distinct(self) -> list[str]:
        """The texts in use, in order of first appearance."""
        codes, first = np.unique(self.codes, return_index=True)
        return [self.names[code] for code in codes[np.argsort(first)].tolist() if code >= 0]
