"""Some rows and columns of a sheet, as Qt's views want them. The last row is blank: typing there adds one."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal

from desktop import figures, theme
from desktop.editing import spelling
from desktop.editing.notes import in_words, worst
from desktop.widgets.basics import tooltip
from pricing.arrays import Ints, at
from pricing.book.cells import BadCell, Cell
from pricing.book.declaration import Column, Kind
from pricing.book.sheet import Sheet
from pricing.language import tr
from pricing.problems import Problem
from pricing.reports.table import Field, FieldKind, Table

Index: TypeAlias = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
# Qt walks through removed rows one by one, so beyond these a reset is quicker.
_MANY = 10_000
_ROOT = QModelIndex()
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable


class Look(NamedTuple):
    """How a cell is painted. `colour` names one of the theme's: only what was entered is in that of text."""

    text: str
    side: Qt.AlignmentFlag
    colour: str
    severity: str | None


class SheetModel(QAbstractTableModel):
    """A `line` counts what is shown; `rows[line]` is the sheet's row. `draft` pre-fills the blank line."""

    entered = Signal(int, int, str)

    def __init__(self, sheet: Sheet, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.sheet = sheet
        self.names: list[str] = []
        self.rows: Ints = np.zeros(0, np.int64)
        self.draft: Mapping[str, Cell] = {}
        self.computed: Table | None = None
        self._computed_row: Ints = np.zeros(0, np.int64)
        self._find_problems: Callable[[int], list[Problem]] = lambda _: []
        self._problems: dict[int, list[Problem]] = {}
        self._decimals: dict[int, int] = {}
        self._looks: dict[tuple[int, int], Look] = {}

    @property
    def fields(self) -> Sequence[Field]:
        return self.computed.fields if self.computed is not None else ()

    def show(self, sheet: Sheet, rows: Ints, names: Sequence[str]) -> None:
        """Without a reset where possible, so that the cursor and an open editor stay."""
        if len(sheet) != len(self.sheet):
            self._computed_row, self._find_problems = self._computed_row[:0], lambda _: []
        self._problems, self._decimals, self._looks = {}, {}, {}
        had, has = len(self.rows) + 1, len(rows) + 1
        finish: Callable[[], None] | None = None
        if list(names) != self.names or abs(has - had) > _MANY:
            self.beginResetModel()
            finish = self.endResetModel
        elif has > had:
            self.beginInsertRows(_ROOT, had, has - 1)
            finish = self.endInsertRows
        elif has < had:
            self.beginRemoveRows(_ROOT, has, had - 1)
            finish = self.endRemoveRows
        self.sheet, self.rows, self.names = sheet, rows, list(names)
        if finish:
            finish()
        self.repaint()

    def set_computed(self, table: Table | None, rows: Ints | None) -> None:
        had, has = self.columnCount(), len(self.names) + (len(table.fields) if table is not None else 0)
        if has > had:
            self.beginInsertColumns(_ROOT, had, has - 1)
        elif has < had:
            self.beginRemoveColumns(_ROOT, has, had - 1)
        self.computed = table
        self._computed_row = np.full(len(self.sheet), -1)
        if table is not None:
            own = np.arange(len(table)) if rows is None else np.asarray(rows, np.int64)
            known = (own >= 0) & (own < len(self.sheet))
            self._computed_row[own[known]] = np.flatnonzero(known)
        if has > had:
            self.endInsertColumns()
        elif has < had:
            self.endRemoveColumns()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, max(has - 1, 0))
        self.repaint()

    def set_problems(self, find: Callable[[int], list[Problem]]) -> None:
        self._find_problems, self._problems = find, {}
        self.repaint()

    def repaint(self) -> None:
        self._looks = {}
        if self.names:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows), self.columnCount() - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(self.rows))

    def column(self, position: int) -> Column | None:
        """None for a computed column, and for one that Aliquot does not know."""
        return self.sheet.spec.by_name.get(self.names[position]) if 0 <= position < len(self.names) else None

    def cell(self, line: int, position: int) -> Any:
        if position < len(self.names):
            name = self.names[position]
            return self.sheet.cell(int(self.rows[line]), name) if line < len(self.rows) else self.draft.get(name)
        if self.computed is None or line >= len(self.rows) or self.rows[line] >= len(self._computed_row):
            return None
        row = self._computed_row[self.rows[line]]
        value = self.computed[self.fields[position - len(self.names)].key][row : row + 1].tolist() if row >= 0 else []
        return value[0] if value and value[0] == value[0] else None

    def computed_column(self, position: int) -> Any:
        """A computed column by the sheet's rows."""
        assert self.computed is not None
        rows = self._computed_row if len(self._computed_row) == len(self.sheet) else np.full(len(self.sheet), -1)
        return at(self.computed[self.fields[position - len(self.names)].key], rows)

    def table(self, lines: Ints, positions: Sequence[int]) -> Table:
        """Some cells as a report table. A column with an unreadable cell becomes text, so that nothing is lost."""
        rows = self.rows[lines[lines < len(self.rows)]]
        part, columns = self.sheet.take(rows), list[tuple[Field, Any]]()
        unread = {name for _, name in part.bad}
        for position in positions:
            column, key = self.column(position), [*self.names, *(one.key for one in self.fields)][position]
            key += "_" * any(key == field.key for field, _ in columns)
            heading = self.headerData(position, Qt.Orientation.Horizontal)
            if position >= len(self.names):
                field = self.fields[position - len(self.names)]
                columns.append((Field(key, heading, field.kind), self.computed_column(position)[rows]))
            elif column is None or column.name in unread:
                columns.append((Field(key, heading), list(map(spelling.editable, part.cells(self.names[position])))))
            else:
                kind: FieldKind = "number" if column.kind.is_number else "date" if column.kind is Kind.DATE else "text"
                columns.append((Field(key, heading, kind), part.stored(column.name)))
        return Table.of(self.sheet.name, tr(self.sheet.spec.label), columns)

    def problems(self, line: int, position: int | None = None) -> list[Problem]:
        """A line's problems, or one cell's. Those of no column shown stand on the first."""
        if not 0 <= line < len(self.rows):
            return []
        row = int(self.rows[line])
        if row not in self._problems:
            unread = [
                Problem("error", "bad_cell", cell.message, cell.remedy, self.sheet.place(row, name))
                for name in self.names
                if (cell := self.sheet.bad.get((row, name)))
            ]
            told = {problem.place.column for problem in unread}
            others = {one.message: one for one in self._find_problems(row) if one.place.column not in told}
            self._problems[row] = unread + list(others.values())
        return [one for one in self._problems[row] if position in (None, self.position_of(one.place.column))]

    def position_of(self, name: str | None) -> int:
        return self.names.index(name) if name in self.names else 0

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.rows) + 1

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.names) + len(self.fields)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if index.column() < len(self.names) else _READ_ONLY

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.entered.emit(index.row(), index.column(), str(value))
        return True

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        line, position = index.row(), index.column()
        if role == Role.DisplayRole:
            return self.text(line, position)
        if role == Role.EditRole:
            return spelling.editable(self.cell(line, position))
        if role == Role.ToolTipRole:
            return tooltip("\n".join(map(in_words, self.problems(line, position))))
        return None

    def look(self, line: int, position: int) -> Look:
        if (line, position) not in self._looks:
            if len(self._looks) > _MANY:
                self._looks, self._problems = {}, {}
            entered = line < len(self.rows) and self.cell(line, position) is not None
            colour = "text" if entered else "muted" if self.draft and line == len(self.rows) else "faint"
            problem = worst(self.problems(line, position))
            side = _RIGHT if self._is_number(position) else _LEFT
            self._looks[line, position] = Look(
                self.text(line, position), side, colour, problem.severity if problem else None
            )
        return self._looks[line, position]

    def text(self, line: int, position: int) -> str:
        cell, column = self.cell(line, position), self.column(position)
        if position >= len(self.names):
            return figures.cell(self.fields[position - len(self.names)], cell)
        if cell is None and line == len(self.rows):
            return tr("New row…") if position == 0 and not self.draft else ""
        if cell is None and column is not None:
            return spelling.shown(spelling.default_of(column))
        return cell.text if isinstance(cell, BadCell) else spelling.shown(cell, self._decimals_of(position))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role == Role.TextAlignmentRole:
                return _RIGHT
            if role != Role.DisplayRole:
                return None
            if section >= len(self.rows):
                return "+"
            problem, number = worst(self.problems(section)), self.sheet.place(int(self.rows[section])).row
            return f"{theme.SIGNS[problem.severity]} {number}" if problem else str(number)
        if not 0 <= section < self.columnCount():
            return None
        column = self.column(section)
        if role == Role.DisplayRole:
            if section >= len(self.names):
                return self.fields[section - len(self.names)].title
            return column.title if column else self.names[section]
        if role == Role.TextAlignmentRole:
            return _RIGHT if self._is_number(section) else _LEFT
        if role == Role.ToolTipRole:
            return tooltip(f"{self.help(section)}\n{column.name if column else ''}".strip())
        return None

    def help(self, position: int) -> str:
        column = self.column(position)
        if position >= len(self.names):
            return tr("Calculated; it cannot be edited.")
        if column is None:
            return tr("Aliquot does not use this column, and keeps it.")
        return spelling.help_of(column)

    def _decimals_of(self, position: int) -> int:
        """As many as most of a sample need, so that the column's decimal points line up."""
        column = self.column(position)
        if position not in self._decimals and column and column.kind is Kind.NUMBER:
            sample = self.sheet.numbers(column.name)[self.rows[:: len(self.rows) // 60 + 1]]
            needed = sorted(map(spelling.decimals_of, sample[np.isfinite(sample)].tolist())) or [0]
            self._decimals[position] = min(needed[len(needed) * 4 // 5], 6)
        return self._decimals.get(position, 0)

    def _is_number(self, position: int) -> bool:
        if position >= len(self.names):
            return self.fields[position - len(self.names)].kind == "number"
        column = self.column(position)
        return column is not None and column.kind.is_number
