"""One sheet's rows, held as typed columns. An edit makes a new Sheet that shares the untouched columns."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pricing.arrays import NO_DATE, Bools, Dates, Floats, Ints, first_given, given
from pricing.book.cells import PLAIN, BadCell, Cell, Convention, Value, parse_cell
from pricing.book.declaration import Column, Kind, SheetSpec
from pricing.labels import Labels
from pricing.problems import Place

# Numbers are float64 (NaN: blank), dates datetime64[D] (NaT), text Labels, and unknown columns objects.
Stored: TypeAlias = NDArray[Any] | Labels
Record: TypeAlias = Mapping[str, object]
_EPOCH = dt.date(1970, 1, 1).toordinal()


@dataclass(frozen=True, eq=False)
class Origin:
    """The file that a sheet was read from, and the row of that file for each of our rows."""

    file: str
    rows: Ints


@dataclass(frozen=True, eq=False)
class Sheet:
    """`columns` holds what was entered: no defaults, and a blank wherever `bad` has the cell.

    `grown_from` is the sheet to which rows were just appended, so that what was derived from it can be extended.
    """

    spec: SheetSpec
    size: int = 0
    columns: Mapping[str, Stored] = field(default_factory=dict)
    bad: Mapping[tuple[int, str], BadCell] = field(default_factory=dict)
    origin: Origin | None = None
    grown_from: "Sheet | None" = field(default=None, init=False, repr=False)
    _filled: dict[str, Any] = field(default_factory=dict, init=False, repr=False)

    @staticmethod
    def from_cells(spec: SheetSpec, cells: Mapping[str, Sequence[Any]], origin: Origin | None = None) -> "Sheet":
        """From columns of equal length whose cells are already parsed."""
        columns: dict[str, Stored] = {}
        bad: dict[tuple[int, str], BadCell] = {}
        for name, values in cells.items():
            unread = {(row, name): cell for row, cell in enumerate(values) if isinstance(cell, BadCell)}
            bad |= unread
            good = [None if isinstance(cell, BadCell) else cell for cell in values] if unread else values
            columns[name] = _store(spec.by_name.get(name), good)
        return Sheet(spec, len(next(iter(cells.values()), ())), columns, bad, origin)

    @staticmethod
    def from_records(spec: SheetSpec, records: Sequence[Record], convention: Convention = PLAIN) -> "Sheet":
        """From rows given as {column: value}; text is parsed."""
        names = dict.fromkeys(name for record in records for name in record)
        cells = {name: _parsed(spec, name, (row.get(name) for row in records), convention) for name in names}
        return replace(Sheet.from_cells(spec, cells), size=len(records))

    def __len__(self) -> int:
        return self.size

    @property
    def name(self) -> str:
        return self.spec.name

    @property
    def unknown_columns(self) -> list[str]:
        return [name for name in self.columns if name not in self.spec]

    def stored(self, name: str) -> Stored:
        """A column as entered; all blank when the sheet lacks it."""
        if name in self.columns:
            return self.columns[name]
        return self._constant(name, None)

    def numbers(self, name: str) -> Floats:
        """A column of numbers, with its default filled in. `dates` and `labels` do the same."""
        numbers: Floats = self._with_default(name)
        return numbers

    def dates(self, name: str) -> Dates:
        dates: Dates = self._with_default(name)
        return dates

    def labels(self, name: str) -> Labels:
        labels: Labels = self._with_default(name)
        return labels

    def has(self, name: str) -> Bools:
        """The rows in which a readable value was entered."""
        column = self.columns.get(name)
        if column is None:
            return np.zeros(self.size, bool)
        if isinstance(column, Labels):
            return column.given
        return given(column) if name in self.spec else np.array([cell is not None for cell in column], bool)

    def cell(self, row: int, name: str) -> Cell:
        """What was entered in one cell."""
        column = self.columns.get(name)
        if (row, name) in self.bad or column is None:
            return self.bad.get((row, name))
        value: Cell = column[row] or None if isinstance(column, Labels) else column[row : row + 1].tolist()[0]
        return None if value != value else value

    def cells(self, name: str) -> list[Cell]:
        """What was entered in one column."""
        column = self.stored(name)
        cells: list[Cell] = (column.texts if isinstance(column, Labels) else column).tolist()
        if not isinstance(column, Labels) and column.dtype.kind == "f":
            cells = [None if cell != cell else cell for cell in cells]
        for (row, bad_name), cell in self.bad.items():
            if bad_name == name:
                cells[row] = cell
        return cells

    def record(self, row: int) -> dict[str, Cell]:
        """One row's cells that are not blank."""
        return {name: cell for name in self.columns if (cell := self.cell(row, name)) is not None}

    def place(self, row: int | None = None, column: str | None = None) -> Place:
        file = self.origin.file if self.origin else None
        if row is None:
            return Place(self.name, None, column, None, file)
        return Place(self.name, int(row), column, int(self.origin.rows[row] if self.origin else row + 2), file)

    def with_cells(self, edits: Mapping[tuple[int, str], object], convention: Convention = PLAIN) -> "Sheet":
        """With the cells at (row, column) replaced; text is parsed."""
        by_column: dict[str, dict[int, object]] = defaultdict(dict)
        for (row, name), raw in edits.items():
            by_column[name][row] = raw
        columns = dict(self.columns)
        bad = {key: cell for key, cell in self.bad.items() if key not in edits}
        for name, raws in by_column.items():
            rows = list(raws)
            new = Sheet.from_cells(self.spec, {name: _parsed(self.spec, name, raws.values(), convention)})
            columns[name] = _put(self.stored(name), rows, new.columns[name])
            bad |= {(rows[row], name): cell for (row, _), cell in new.bad.items()}
        return replace(self, columns=columns, bad=bad)

    def with_column(self, name: str, column: Stored) -> "Sheet":
        """With a whole column replaced. Its unreadable cells stay unreadable."""
        return replace(self, columns={**self.columns, name: column})

    def with_rows(self, records: Sequence[Record], at: int | None = None, convention: Convention = PLAIN) -> "Sheet":
        """With rows inserted before row `at`, by default at the end."""
        joined = self.joined(Sheet.from_records(self.spec, records, convention))
        if at is None or at >= self.size:
            return joined
        return joined.take(np.r_[:at, self.size : joined.size, at : self.size])

    def without_rows(self, rows: Sequence[int] | Ints) -> "Sheet":
        return self.take(np.delete(np.arange(self.size), np.asarray(rows, np.int64)))

    def take(self, rows: Ints) -> "Sheet":
        """The given rows, each once, in that order."""
        moved = np.full(self.size if self.bad else 0, -1)
        if self.bad:
            moved[rows] = np.arange(len(rows))
        bad = {(int(moved[row]), name): cell for (row, name), cell in self.bad.items() if moved[row] >= 0}
        columns = {name: _take(column, rows) for name, column in self.columns.items()}
        origin = self.origin and Origin(self.origin.file, self.origin.rows[rows])
        return Sheet(self.spec, len(rows), columns, bad, origin)

    def joined(self, other: "Sheet") -> "Sheet":
        """With the other's rows added at the end."""
        if not self.size and not self.columns:
            return other
        names = {**self.columns, **other.columns}
        columns = {name: _join(self.stored(name), other.stored(name)) for name in names}
        bad = {**self.bad, **{(row + self.size, name): cell for (row, name), cell in other.bad.items()}}
        origin = self.origin
        if origin:
            added = origin.rows.max(initial=1) + 1 + np.arange(other.size)
            origin = Origin(origin.file, np.concatenate([origin.rows, added]))
        grown = Sheet(self.spec, self.size + other.size, columns, bad, origin)
        # A copy has no `grown_from` of its own, so no chain of old sheets stays alive.
        object.__setattr__(grown, "grown_from", replace(self))
        return grown

    def _with_default(self, name: str) -> Any:
        if name not in self._filled:
            column, default = self.columns.get(name), self.spec[name].default
            if column is None:
                column = self._constant(name, default)
            elif default is not None:
                column = column.otherwise(str(default)) if isinstance(column, Labels) else first_given(column, default)
            self._filled[name] = column
        return self._filled[name]

    def _constant(self, name: str, value: Value) -> Stored:
        """One value for every row, in no memory."""
        one = _store(self.spec.by_name.get(name), [value])
        if isinstance(one, Labels):
            return Labels(np.broadcast_to(one.codes, self.size), one.names)
        return np.broadcast_to(one, self.size)


def _parsed(spec: SheetSpec, name: str, raws: Iterable[object], convention: Convention) -> list[Any]:
    if name not in spec:
        return [None if raw == "" else raw for raw in raws]
    return [parse_cell(spec[name], raw, convention) for raw in raws]


def _store(column: Column | None, values: Sequence[Any]) -> Stored:
    if column is None:
        return np.fromiter(values, object, len(values))
    if column.kind.is_number:
        return np.array(values, float)
    if column.kind is Kind.DATE:
        blank = NO_DATE.view(np.int64)
        return np.array([date.toordinal() - _EPOCH if date else blank for date in values], np.int64).view("M8[D]")
    return Labels.of(values)


def _take(column: Stored, rows: Ints) -> Stored:
    return column.take(rows) if isinstance(column, Labels) else column[rows]


def _join(first: Any, second: Any) -> Stored:
    return Labels.join([first, second]) if isinstance(first, Labels) else np.concatenate([first, second])


def _put(column: Stored, rows: list[int], values: Stored) -> Stored:
    joined = _join(column, values)
    held = joined.codes if isinstance(joined, Labels) else joined
    held[rows] = held[len(column) :].copy()
    kept = held[: len(column)]
    return Labels(kept, joined.names) if isinstance(joined, Labels) else kept
