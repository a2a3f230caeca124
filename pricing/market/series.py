"""Dated rows of many names, sorted once so that any look-up is a binary search."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pricing.arrays import Dates, Day, Ints, at, bounds_of, runs
from pricing.conventions.dates import days_between
from pricing.labels import Labels

_DAY_BITS = 17
_FEW = 1000
_FIRST_DAY = np.datetime64("1899-01-01")


def _keys(codes: Ints, dates: Dates | Day) -> Ints:
    days = days_between(_FIRST_DAY, dates).clip(0, 2**_DAY_BITS - 1)
    keys: Ints = codes.astype(np.int64) << _DAY_BITS | days
    return keys


def _dense_order(codes: Ints, days: Ints) -> Ints | None:
    """A daily history nearly fills a grid of names by days, so it is put in order without sorting.

    None where the grid would be mostly empty, or two rows fall on one of its cells.
    """
    if not len(codes):
        return None
    first, width = days.min(), int(np.ptp(days)) + 1
    size = (int(codes.max()) + 1) * width
    if size > 8 * len(codes):
        return None
    grid = np.full(size, -1, np.int32)
    grid[codes.astype(np.int64) * width + (days - first)] = np.arange(len(codes), dtype=np.int32)
    order = grid[grid >= 0]
    return order if len(order) == len(codes) else None


@dataclass(frozen=True)
class Series:
    """One row for each name and day, in order. `later` are the rows left out, and `first` those that they repeat.

    Rows appended since the sort are kept apart in `added`, which spares copying a long history for each of them.
    """

    names: Labels
    keys: Ints
    rows: Ints
    later: Ints
    first: Ints
    added: "Series | None" = None

    @staticmethod
    def of(names: Labels, dates: Dates, rows: Ints) -> "Series":
        """Of the `rows` for one name and day, the first is kept."""
        codes, days = names.codes[rows], dates[rows]
        order = _dense_order(codes, days.view(np.int64))
        keys = _keys(codes, days)
        order = np.argsort(keys, kind="stable") if order is None else order
        keys, rows = keys[order], rows[order].astype(np.int32)
        repeats = np.flatnonzero(keys[1:] == keys[:-1]) + 1
        if not len(repeats):
            return Series(names, keys, rows, repeats, repeats)
        first = rows[np.searchsorted(keys, keys[repeats])]
        return Series(names, np.delete(keys, repeats), np.delete(rows, repeats), rows[repeats], first)

    def extended(self, names: Labels, dates: Dates, rows: Ints) -> "Series | None":
        """With rows that were appended to the sheet since; None when all must be sorted again."""
        added = Series.of(names, dates, np.r_[self.added.rows, rows] if self.added else rows)
        if 20 * len(added.keys) >= max(len(self.keys), _FEW) or not len(self.keys) or len(added.later):
            return None
        if (self.keys.take(np.searchsorted(self.keys, added.keys), mode="clip") == added.keys).any():
            return None
        return replace(self, names=names, added=added)

    def last(self, names: Labels, as_of: Dates | Day) -> Ints:
        """Each name's latest row on or before the day, or -1."""
        found = self._last(names, as_of)
        if not self.added:
            return at(self.rows, found)
        newer = self.added._last(names, as_of)
        is_newer = at(self.added.keys, newer) > at(self.keys, found)
        return np.where(is_newer, at(self.added.rows, newer), at(self.rows, found))

    def _last(self, names: Labels, as_of: Dates | Day) -> Ints:
        if not len(self.keys):
            return np.full(len(names), -1)
        codes = names.codes_in(self.names)
        found = np.searchsorted(self.keys, _keys(codes, as_of), "right") - 1
        return np.where((codes >= 0) & (self.keys[found] >> _DAY_BITS == codes), found, -1)

    @cached_property
    def _merged(self) -> "Series":
        assert self.added
        places = np.searchsorted(self.keys, self.added.keys)
        keys, rows = np.insert(self.keys, places, self.added.keys), np.insert(self.rows, places, self.added.rows)
        return replace(self, keys=keys, rows=rows, added=None)

    def between(
        self, names: Labels, first: Dates | Day, last: Dates | Day, most: int | None = None
    ) -> tuple[Ints, Ints]:
        """Each name's rows from `first` to `last`, or the latest `most` of them, and the bounds of each name's run."""
        if self.added and (self.added._last(names, last) >= 0).any():
            return self._merged.between(names, first, last, most)
        codes = names.codes_in(self.names)
        stop = np.searchsorted(self.keys, _keys(codes, last), "right")
        counts = np.where(codes >= 0, stop - np.searchsorted(self.keys, _keys(codes, first)), 0).clip(0, most)
        return self.rows[runs(stop - counts, counts)], bounds_of(counts)
