"""Which rows of a table are shown, and in what order. All on whole columns, with no Qt."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pricing.arrays import Bools, Ints
from pricing.reports.table import Table

# Each Latin letter without its accent, by code point. A table is many times faster than normalising.
_BARE = np.array([ord(unicodedata.normalize("NFD", chr(point))[0].lower()[0]) for point in range(0x300)], np.uint32)
_LAST_ACCENT = 0x36F


def fold(text: str) -> str:
    """Without case and accents, so that "statny" finds "Štátny"."""
    if text.isascii():
        return text.lower()
    points = np.frombuffer(text.encode("utf-32-le", "replace"), "<u4")
    bare = _BARE.take(points, mode="clip")
    latin = points < len(_BARE)
    if latin.all():
        return bare.astype("<u4").tobytes().decode("utf-32-le")
    kept = np.where(latin, bare, points)[latin | (points > _LAST_ACCENT)]
    return kept.astype("<u4").tobytes().decode("utf-32-le").lower()


class Distinct:
    """A column as codes into its distinct values."""

    def __init__(self, values: NDArray[Any]) -> None:
        self.values: list[Any]
        self._sorted = values.dtype != object
        if self._sorted:
            distinct, self.codes = np.unique(values, return_inverse=True)
            self.values = [None if value != value else value for value in distinct.tolist()]
        else:
            cells = values.tolist()
            self.values = list(dict.fromkeys(cells))
            self.codes = np.arange(len(cells))
            if len(self.values) < len(cells):
                code_of = dict(zip(self.values, range(len(self.values)), strict=True))
                self.codes = np.fromiter(map(code_of.__getitem__, cells), np.int64, len(cells))

    @cached_property
    def folded(self) -> list[str]:
        texts = ["" if value is None else str(value) for value in self.values]
        # Thousands at a time: quick, and small enough to stay in the processor's cache.
        parts = (fold("\0".join(texts[at : at + 2000])).split("\0") for at in range(0, len(texts), 2000))
        at_once = list(chain.from_iterable(parts))
        return at_once if len(at_once) == len(texts) else list(map(fold, texts))

    @cached_property
    def ranks(self) -> NDArray[np.float64]:
        """Each row's place in ascending order; NaN for a blank."""
        count = len(self.values)
        ranks = np.arange(count, dtype=float)
        if not self._sorted:
            ranks[sorted(range(count), key=self.folded.__getitem__)] = np.arange(count)
        if None in self.values:
            ranks[self.values.index(None)] = np.nan
        return ranks[self.codes]

    def containing(self, word: str) -> Bools:
        return np.array([word in text for text in self.folded], bool)[self.codes]


@dataclass
class Choices:
    """What the user asked of a table. `only` keeps the rows with one value in a column."""

    text: str = ""
    only: dict[str, Any] = field(default_factory=dict)
    sort: str | None = None
    descending: bool = False
    group: str | None = None
    collapsed: set[Any] = field(default_factory=set)


@dataclass(frozen=True)
class Sum:
    """`partial` when some of the rows have no figure."""

    value: float
    partial: bool


class Columns:
    """A table with the indexes that sorting and searching need, each made when first asked for."""

    def __init__(self, table: Table, before: "Columns | None" = None) -> None:
        """New figures seldom change the texts, whose indexes are then taken from the table `before`."""
        self.table = table
        self._distinct: dict[str, Distinct] = {}
        for key, distinct in before._distinct.items() if before else ():
            if before and key in table.columns and np.array_equal(before.table[key], table[key]):
                self._distinct[key] = distinct

    def distinct(self, key: str) -> Distinct:
        if key not in self._distinct:
            self._distinct[key] = Distinct(self.table[key])
        return self._distinct[key]

    def prepare_one(self) -> bool:
        """Index one more column for searching; False when none is left."""
        for one in self.table.fields:
            if one.kind in ("text", "date") and one.key not in self._distinct:
                _ = self.distinct(one.key).folded
                return True
        return False

    def matching(self, choices: Choices, decimal_point: str = ".") -> Bools:
        keep = np.ones(len(self.table), bool)
        for key, value in choices.only.items():
            if key in self.table.columns:
                distinct = self.distinct(key)
                keep &= distinct.codes == (distinct.values.index(value) if value in distinct.values else -1)
        for word in fold(choices.text).split():
            keep &= self._with_word(word, decimal_point)
        return keep

    def _with_word(self, word: str, decimal_point: str) -> Bools:
        """Text and dates contain the word; a number equals it, to the decimals that were typed."""
        found = np.zeros(len(self.table), bool)
        typed = re.fullmatch(r"-?\d{1,15}(?:\.(\d{1,12}))?", word.replace(decimal_point, "."))
        for one in self.table.fields:
            if one.kind in ("text", "date"):
                found |= self.distinct(one.key).containing(word)
            elif one.kind == "number" and typed:
                found |= np.abs(self.table[one.key] - float(typed[0])) <= 0.5 * 10.0 ** -len(typed[1] or "")
        return found

    def ranks(self, key: str) -> NDArray[Any]:
        values = self.table[key]
        return values if values.dtype.kind in "fi" else self.distinct(key).ranks


class Arrangement:
    """`lines` are what the view shows: a row of the table, or ~g for the heading of group g.

    `kept` are the rows that pass the filter, in order, whether or not their group is collapsed.
    """

    def __init__(self, columns: Columns, choices: Choices, decimal_point: str = ".") -> None:
        self._columns = columns
        table = columns.table
        kept = np.flatnonzero(columns.matching(choices, decimal_point))
        if choices.sort is not None and choices.sort in table.columns:
            ranks = columns.ranks(choices.sort)[kept]
            kept = kept[np.argsort(-ranks if choices.descending else ranks, kind="stable")]
        self.kept: Ints = kept
        self.lines: Ints = kept
        self.groups: list[Any] = []
        self._bounds = np.zeros(1, np.int64)
        if choices.group is not None and choices.group in table.columns and len(kept):
            self._group(columns.distinct(choices.group), choices)

    def _group(self, distinct: Distinct, choices: Choices) -> None:
        self.kept = self.kept[np.argsort(distinct.ranks[self.kept], kind="stable")]
        codes = distinct.codes[self.kept]
        starts = np.flatnonzero(np.diff(codes, prepend=-1))
        self._bounds = np.append(starts, len(codes))
        self.groups = [distinct.values[code] for code in codes[starts].tolist()]
        is_open = np.array([group not in choices.collapsed for group in self.groups])
        shown = np.insert(np.repeat(is_open, np.diff(self._bounds)), starts, True)
        self.lines = np.insert(self.kept, starts, ~np.arange(len(starts)))[shown]

    def members(self, group: int) -> Ints:
        return self.kept[self._bounds[group] : self._bounds[group + 1]]

    def total(self, key: str, rows: Ints, units: Mapping[str, str]) -> Sum | None:
        """None when there is nothing to add, or the rows differ in the column that `units` names for `key`."""
        table = self._columns.table
        values = table[key][rows]
        given = ~np.isnan(values)
        if not given.any():
            return None
        if units.get(key) in table.columns:
            codes = self._columns.distinct(units[key]).codes[rows]
            if (codes != codes[0]).any():
                return None
        return Sum(float(values[given].sum()), not given.all())
