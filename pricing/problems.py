"""A problem is data: what is wrong, where, and what to do about it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from pricing.arrays import Bools, Ints
from pricing.language import mark, tr

Severity: TypeAlias = Literal["error", "warning", "notice"]
SEVERITIES: dict[Severity, str] = {
    "error": mark("error"),
    "warning": mark("warning"),
    "notice": mark("notice"),
}


class AliquotError(Exception):
    """A refusal whose message is written for the user: an unreadable file, a wrong call."""


@dataclass(frozen=True)
class Place:
    """A cell, a row or a sheet. `row` counts as the user's file does; `index` counts the sheet's rows from 0."""

    sheet: str | None = None
    index: int | None = None
    column: str | None = None
    row: int | None = None
    file: str | None = None

    def __str__(self) -> str:
        parts = [
            self.file,
            self.sheet and tr("sheet {sheet}", sheet=self.sheet),
            self.row and tr("row {row}", row=self.row),
            self.column and tr("column {column}", column=self.column),
        ]
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True)
class Problem:
    """`proposal` is the row whose addition to `place.sheet` would fix it, as (column, value) pairs."""

    severity: Severity
    code: str
    message: str
    remedy: str = ""
    place: Place = Place()
    id: str | None = None
    proposal: tuple[tuple[str, object], ...] = ()

    def __str__(self) -> str:
        place = str(self.place)
        return " ".join(part for part in (self.message, self.remedy, place and f"({place})") if part)


Describe: TypeAlias = Callable[[int], Problem]


@dataclass(frozen=True)
class _Finding:
    is_error: bool
    rows: Ints
    describe: Describe
    shared: bool


class Findings:
    """The problems of a table's rows. They are found by mask and put into words only when read."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._found: list[_Finding] = []

    def error(self, where: Bools, describe: Describe) -> None:
        """Rows that can have no value."""
        self._add(True, np.flatnonzero(where), describe)

    def remark(self, where: Bools, describe: Describe) -> None:
        """Rows that get a warning or a notice."""
        self._add(False, np.flatnonzero(where), describe)

    def add(self, where: Bools, problem: Problem) -> None:
        """Rows that share one problem."""
        self._add(problem.severity == "error", np.flatnonzero(where), lambda _: problem, shared=True)

    def inherit(self, other: "Findings", rows: Ints | None = None, where: Bools | None = None) -> None:
        """Our row i depends on row `rows[i]` of `other` (-1: on none; by default on the same row)."""
        if not other._found:
            return
        source = np.arange(self.size) if rows is None else rows
        for found in other._found:
            hit = np.zeros(other.size + 1, bool)
            hit[found.rows] = True
            mine = hit[source] if where is None else hit[source] & where
            self._add(found.is_error, np.flatnonzero(mine), _through(found.describe, source), found.shared)

    def gather(self, other: "Findings", owner: Ints, where: Bools | None = None) -> None:
        """Row j of `other` is part of our row `owner[j]`. Each finding is told once, for the first part."""
        for found in other._found:
            parts = found.rows if where is None else found.rows[where[found.rows]]
            mine, first = np.unique(owner[parts], return_index=True)
            source = np.full(self.size, -1)
            source[mine] = parts[first]
            self._add(found.is_error, mine, _through(found.describe, source), found.shared)

    @property
    def failed(self) -> Bools:
        failed = np.zeros(self.size, bool)
        for found in self._found:
            if found.is_error:
                failed[found.rows] = True
        return failed

    def of(self, row: int) -> list[Problem]:
        """One row's problems."""
        hits = (found for found in self._found if row in found.rows)
        return list(dict.fromkeys(found.describe(row) for found in hits))

    def each(self, where: Bools | None = None, most: int | None = None) -> Iterator[tuple[int, Problem]]:
        """Rows with their problems, at most `most` of each kind. A remark that many rows share comes once."""
        for found in self._found:
            rows = found.rows if where is None else found.rows[where[found.rows]]
            for row in rows[: 1 if found.shared and not found.is_error else most].tolist():
                yield row, found.describe(row)

    def beyond(self, most: int) -> Iterator[tuple[int, Problem]]:
        """For each kind with more than `most` rows: how many more, and the first of them."""
        for found in self._found:
            if len(found.rows) > most:
                yield len(found.rows) - most, found.describe(int(found.rows[most]))

    def _add(self, is_error: bool, rows: Ints, describe: Describe, shared: bool = False) -> None:
        if len(rows):
            self._found.append(_Finding(is_error, rows, describe, shared))


def _through(describe: Describe, source: Ints) -> Describe:
    return lambda row: describe(int(source[row]))
