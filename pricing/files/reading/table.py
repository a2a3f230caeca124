"""The table inside a grid: its header, and its columns with each distinct cell held once."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, pairwise
from operator import itemgetter
from typing import Any

import numpy as np

from pricing.arrays import Bools, Ints
from pricing.book.cells import BadCell, Percent
from pricing.book.declaration import Kind, SheetSpec
from pricing.files.reading.grid import Grid, Merged, column_letters
from pricing.files.reading.names import match_columns
from pricing.language import tr
from pricing.problems import AliquotError, Place

HEADER_WITHIN = 100
_PER_UNIT = ("price", "rate", "factor", "strike", "multiplier", "duration")


@dataclass(frozen=True, eq=False)
class RawColumn:
    """Row i holds `cells[codes[i]]`; a blank is "". `at` is its place in the grid, if it has one."""

    codes: Ints
    cells: Sequence[Any]
    at: int | None = None

    @staticmethod
    def of(cells: Sequence[Any], clean: Callable[[Any], Any] = lambda cell: cell) -> "RawColumn":
        code_of: dict[Any, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(code_of.__getitem__, cells), np.int32, len(cells))
        # As keys, True and 1 are the same.
        if (0 in code_of or 1 in code_of) and bool in set(map(type, cells)):
            return RawColumn.of([str(cell).upper() if isinstance(cell, bool) else cell for cell in cells], clean)
        return RawColumn(codes, list(map(clean, code_of)))

    @staticmethod
    def repeat(cell: object, size: int) -> "RawColumn":
        return RawColumn(np.zeros(size, np.int32), [cell])

    @staticmethod
    def join(parts: Sequence["RawColumn"]) -> "RawColumn":
        starts = np.cumsum([0, *(len(part.cells) for part in parts)])
        codes = np.concatenate([part.codes + start for part, start in zip(parts, starts, strict=False)])
        return RawColumn(codes, [cell for part in parts for cell in part.cells])

    def __getitem__(self, row: int) -> Any:
        return self.cells[self.codes[row]]

    def where(self, test: Callable[[Any], object]) -> Bools:
        return np.fromiter(map(bool, map(test, self.cells)), bool, len(self.cells))[self.codes]

    @property
    def filled(self) -> Bools:
        return self.where(lambda cell: cell != "")

    @property
    def percentages(self) -> Bools:
        return self.where(lambda cell: "%" in cell if isinstance(cell, str) else isinstance(cell, Percent))

    def map(self, function: Callable[[Any], Any]) -> "RawColumn":
        return RawColumn(self.codes, list(map(function, self.cells)))

    def take(self, rows: Ints) -> "RawColumn":
        """Only the cells still in use stay, so that a dropped note says nothing about the column's spelling."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.cells)) > 0
        return RawColumn((np.cumsum(used) - 1)[codes], [self.cells[code] for code in np.flatnonzero(used).tolist()])


@dataclass(frozen=True, eq=False)
class RawTable:
    """`columns` go by key where `spec` has one, else by title. `rows` are the file's row numbers.

    `shifted` lists the rows of a CSV file that have more cells than the header, so that none can be trusted.
    """

    grid: Grid
    spec: SheetSpec
    header: int
    columns: Mapping[str, RawColumn]
    rows: Ints
    shifted: frozenset[int] = field(default_factory=frozenset)

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, rows: Ints) -> "RawTable":
        return replace(self, columns={name: one.take(rows) for name, one in self.columns.items()}, rows=self.rows[rows])

    def place(self, index: int | None = None, column: str | None = None) -> Place:
        return Place(self.spec.name, None, column, None if index is None else int(self.rows[index]), self.grid.file)


def find_header(grid: Grid, spec: SheetSpec, loosely: bool = False) -> tuple[int, int] | None:
    """The row that names the most of the sheet's columns, and how many it names."""
    best, most = None, 0
    for row in range(min(len(grid.rows), HEADER_WITHIN)):
        titles = [cell for cell in map(grid.clean, grid.rows[row]) if cell != ""]
        texts = [title for title in titles if isinstance(title, str)]
        named = match_columns(spec, texts, loosely) if len(texts) > most else {}
        if len(named) > most and (len(named) > 1 or not any(map(is_figure, titles))):
            best, most = row, len(named)
            if most > 1 and all(column.name in named for column in spec.columns if column.required):
                break
    return None if best is None else (best, most)


def is_figure(cell: object) -> bool:
    """Whether a raw cell looks like a number or a date in any spelling."""
    if not isinstance(cell, str):
        return not isinstance(cell, BadCell)
    return any(map(str.isdigit, cell)) and sum(map(str.isalpha, cell)) <= 3 * (not cell[:1].isalpha())


def titled_columns(grid: Grid, header: int, last: int | None = None) -> tuple[dict[str, RawColumn], Ints]:
    """The columns under a header row by title, and the row numbers. Titles are made distinct, as "Bid (2)"."""
    body = grid.rows[header + 1 : last]
    titles = [" ".join(title.split()) for title in grid.texts(header)] if header >= 0 else []
    lengths = set(map(len, body))
    width = max(lengths | {len(titles)})
    if lengths != {width}:
        body = [row if len(row) == width else row + [""] * (width - len(row)) for row in body]
    columns: dict[str, RawColumn] = {}
    for at, title in enumerate(titles + [""] * (width - len(titles))):
        column = RawColumn.of(list(map(itemgetter(at), body)), grid.clean)
        if title or any(cell != "" for cell in column.cells):
            name, copy = title or f"Column {column_letters(at)}", 1
            while name in columns:
                copy += 1
                name = f"{title or column_letters(at)} ({copy})"
            columns[name] = replace(column, at=at)
    return columns, np.arange(len(body)) + header + 2


def raw_table(grid: Grid, spec: SheetSpec, header: int, loosely: bool = False) -> RawTable:
    titles = [" ".join(title.split()) for title in grid.texts(header)]
    keys = {}
    for name, places in match_columns(spec, titles, loosely).items():
        if len(places) > 1:
            first, second = (f"{column_letters(at)} “{titles[at]}”" for at in places[:2])
            raise AliquotError(
                tr(
                    "{where}: the columns {first} and {second} both stand for {column}. Rename or delete one.",
                    where=grid,
                    first=first,
                    second=second,
                    column=name,
                )
            )
        keys[titles[places[0]]] = name
    columns, rows = titled_columns(grid, header)
    named = {keys.get(title, title): column for title, column in columns.items()}
    named |= {name: _unmerged(one) for name, one in named.items() if name in spec and not _is_amount(spec, name)}
    return RawTable(grid, spec, header, named, rows, shifted_rows(grid, header))


def _is_amount(spec: SheetSpec, name: str) -> bool:
    return spec[name].kind is Kind.NUMBER and not spec[name].unit and name not in _PER_UNIT


def _unmerged(column: RawColumn) -> RawColumn:
    if Merged not in set(map(type, column.cells)):
        return column
    return replace(column, cells=[cell.value if isinstance(cell, Merged) else cell for cell in column.cells])


def shifted_rows(grid: Grid, header: int) -> frozenset[int]:
    """Rows of a CSV file that an unquoted separator has split once too often, as in 99,722 between commas."""
    if not grid.separator or header < 0:
        return frozenset()
    width = len(grid.rows[header])
    lengths = np.fromiter(map(len, grid.rows), np.int64, len(grid.rows))
    # Some programs end every row but the header with a separator.
    usual = max(width, int(lengths[header + 1 :][lengths[header + 1 :] > 1].min(initial=width + 1)))
    return frozenset(
        row + 1
        for row in np.flatnonzero(lengths > width).tolist()
        if row > header
        and ("".join(grid.rows[row][width:]).strip() or (lengths[row] > usual and _splits_a_number(grid.rows[row])))
    )


def _splits_a_number(cells: Sequence[str]) -> bool:
    return any(left[-1:].isdigit() and right[:1].isdigit() for left, right in pairwise(cells))
