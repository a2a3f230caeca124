"""Headers that take two rows, or that come again further down."""

from dataclasses import replace
from itertools import zip_longest

import numpy as np

from pricing.book.declaration import SheetSpec
from pricing.files.reading.grid import Grid
from pricing.files.reading.names import column_named, match_columns
from pricing.files.reading.table import RawTable, is_figure, raw_table
from pricing.language import tr
from pricing.problems import AliquotError


def table_under(grid: Grid, spec: SheetSpec, header: int) -> RawTable:
    """The header takes in the row above or below it, if the two together name more columns."""
    best, most = None, len(match_columns(spec, grid.texts(header)))
    for lower in (header, header + 1):
        if 0 < lower < len(grid.rows) and _is_lower_half(grid, spec, lower):
            titles = _joined(spec, grid.texts(lower - 1), grid.texts(lower))
            if (count := len(match_columns(spec, titles))) > most:
                best, most = (lower, titles), count
    if best:
        header, titles = best
        grid = replace(grid, rows=[*grid.rows[:header], titles, *grid.rows[header + 1 :]])
    table = raw_table(grid, spec, header)
    _refuse_other_header(table)
    return table


def _is_lower_half(grid: Grid, spec: SheetSpec, row: int) -> bool:
    """A row of data has a figure, or a text that names no column under a required one."""
    if any(is_figure(cell) for cell in map(grid.clean, grid.rows[row]) if cell != ""):
        return False
    return all(
        column_named(spec, lower) or column_named(spec, f"{upper} {lower}")
        for upper, lower in zip(grid.texts(row - 1), grid.texts(row), strict=False)
        if lower and (name := column_named(spec, upper)) and spec[name].required
    )


def _joined(spec: SheetSpec, uppers: list[str], lowers: list[str]) -> list[str]:
    """An upper title also covers the blanks to its right, as "Pay" does over a swap's leg."""
    titles, group = [], ""
    for upper, lower in zip_longest(uppers, lowers, fillvalue=""):
        group = upper or group
        both = f"{group} {lower}" if lower else upper
        titles.append(next((one for one in (both, lower) if column_named(spec, one)), lower or upper))
    return titles


def _refuse_other_header(table: RawTable) -> None:
    """A second block with its columns in another order would be read under the wrong titles."""
    spec, first = table.spec, next((name for name in table.columns if name in table.spec), None)
    if first is None or spec.name == "Settings":
        return
    # Large sheets start with a column of few distinct cells, so only that one is searched.
    column = table.columns[first]
    for row in np.flatnonzero(column.where(lambda cell: isinstance(cell, str) and column_named(spec, cell))).tolist():
        cells = {name: cell for name, one in table.columns.items() if (cell := one[row]) != ""}
        named = {
            name: key for name, cell in cells.items() if isinstance(cell, str) and (key := column_named(spec, cell))
        }
        moved = any(key != name and cells[name] != name for name, key in named.items())
        if moved and len(named) > 1 and not any(map(is_figure, cells.values())) and 2 * len(named) > len(cells):
            text = tr(
                "{where}, row {row}: a second header has other columns than the first. Put all rows under one header.",
                where=table.grid,
                row=table.rows[row],
            )
            raise AliquotError(text)
