"""A grid's selection as rows of its table, so that it outlives sorting, filtering and new figures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel

from desktop.widgets.table.grid import Grid
from desktop.widgets.table.model import TableModel
from pricing.arrays import Ints, at
from pricing.reports.table import Table

# Qt handles a scattered selection range by range; past this many, only the current row stays selected.
_MOST_RANGES = 200


def selected_lines(grid: Grid, column: int | None = None) -> Ints:
    """The lines with a selected cell, in any column or in one."""
    chosen = np.zeros(grid.model().rowCount(), bool)
    for top, bottom, left, right in grid.selected_ranges():
        if column is None or left <= column <= right:
            chosen[top : bottom + 1] = True
    return np.flatnonzero(chosen)


def selected_columns(grid: Grid) -> list[int]:
    spans = {(left, right) for _, _, left, right in grid.selected_ranges()}
    return [column for column in grid.shown_columns() if any(left <= column <= right for left, right in spans)]


def rows_of(model: TableModel, lines: Ints) -> Ints:
    """The table's rows on those lines, without the groups' headings."""
    rows = model.arrangement.lines[lines]
    return rows[rows >= 0]


@dataclass(frozen=True)
class Bookmark:
    """Where the user was."""

    table: Table
    lines: Ints
    rows: Ints
    columns: list[int]
    current: int
    current_column: int
    scroll: tuple[int, int]

    @staticmethod
    def of(grid: Grid, model: TableModel) -> "Bookmark":
        index, lines = grid.currentIndex(), model.arrangement.lines
        return Bookmark(
            model.table,
            lines,
            rows_of(model, selected_lines(grid)),
            selected_columns(grid),
            max(int(lines[index.row()]), -1) if index.isValid() else -1,
            index.column(),
            (grid.horizontalScrollBar().value(), grid.verticalScrollBar().value()),
        )

    def restore(self, grid: Grid, model: TableModel, identity: Sequence[str]) -> None:
        everything = len(self.rows) == len(self.lines) > _MOST_RANGES
        rows = np.append(self.rows[:0] if everything else self.rows, self.current)
        moved = _moved_rows(self.table, model.table, identity, rows[rows >= 0])
        lines = model.arrangement.lines
        if moved is None and np.array_equal(lines, self.lines) and grid.currentIndex().isValid():
            return
        line_of = np.full(max(len(model.table), len(self.table)), -1)
        line_of[lines[lines >= 0]] = np.flatnonzero(lines >= 0)
        found = at(line_of, rows if moved is None else at(moved, rows))
        current, chosen = int(found[-1]), np.sort(found[:-1][found[:-1] >= 0])
        starts, ends = chosen[np.diff(chosen, prepend=-2) > 1], chosen[np.diff(chosen, append=len(lines) + 1) > 1]
        runs = [(0, len(lines) - 1)] if everything else list(zip(starts.tolist(), ends.tolist(), strict=True))
        last = model.columnCount() - 1
        selection = QItemSelection()
        if self.columns and max(self.columns) <= last:
            for top, bottom in runs if len(runs) <= _MOST_RANGES else [(current, current)]:
                selection.select(model.index(top, min(self.columns)), model.index(bottom, max(self.columns)))
        selecting = grid.selectionModel()
        index = model.index(current, min(self.current_column, last))
        selecting.setCurrentIndex(index, QItemSelectionModel.SelectionFlag.NoUpdate)
        selecting.select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        grid.updateGeometries()
        grid.horizontalScrollBar().setValue(self.scroll[0])
        grid.verticalScrollBar().setValue(self.scroll[1])


def _moved_rows(old: Table, new: Table, identity: Sequence[str], wanted: Ints) -> Ints | None:
    """For each wanted old row, the new row with the same identity, or -1. None when no row has moved."""
    keys = [key for key in identity if key in old.columns and key in new.columns]
    if old is new or not len(wanted) or all(np.array_equal(old[key], new[key]) for key in keys):
        return None
    sought = set(old[keys[-1]][wanted].tolist())

    def named(table: Table) -> Iterator[tuple[int, tuple[object, ...]]]:
        rows = np.flatnonzero(np.fromiter(map(sought.__contains__, table[keys[-1]].tolist()), bool, len(table)))
        return zip(rows.tolist(), zip(*(table[key][rows].tolist() for key in keys), strict=True), strict=True)

    # Lots of one instrument share an identity, and are matched in order.
    waiting: dict[tuple[object, ...], list[int]] = {}
    for row, name in named(new):
        waiting.setdefault(name, []).append(row)
    moved = np.full(len(old), -1)
    for row, name in named(old):
        if lots := waiting.get(name):
            moved[row] = lots.pop(0)
    return moved
