"""A report table as a Qt model. It formats only the cells that are looked at."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from PySide6.QtCore import QAbstractTableModel, QLocale, QModelIndex, QObject, QPersistentModelIndex, Qt

from desktop import figures
from desktop.widgets.basics import tooltip
from desktop.widgets.table.arrangement import Arrangement, Choices, Columns, Sum
from pricing.language import tr
from pricing.reports.table import Field, Table

Index: TypeAlias = QModelIndex | QPersistentModelIndex
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
PARTIAL = "*"
_ROOT = QModelIndex()
_LONG_TEXT = 18


def sum_text(field: Field, total: Sum | None) -> str:
    if total is None:
        return ""
    return (PARTIAL if total.partial else "") + figures.figure(total.value, field.decimals)


class TableModel(QAbstractTableModel):
    def __init__(self, parent: QObject, units: Mapping[str, str]) -> None:
        super().__init__(parent)
        self.units = units
        self.choices = Choices()
        self.table = Table("", "", [], {})
        self.tones: Sequence[str | None] | None = None
        self.columns = Columns(self.table)
        self.arrangement = Arrangement(self.columns, self.choices)
        self._lines = 0

    def arrange(self, table: Table) -> None:
        """Show `table` by the current choices. The model is reset only when its shape changes."""
        columns = self.columns if table is self.table else Columns(table, self.columns)
        arrangement = Arrangement(columns, self.choices, QLocale().decimalPoint())
        reshaped = len(arrangement.lines) != self._lines or list(table.fields) != list(self.table.fields)
        if reshaped:
            self.beginResetModel()
        self.table, self.columns, self.arrangement = table, columns, arrangement
        self._lines = len(arrangement.lines)
        if reshaped:
            self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return self._lines

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.fields)

    def text(self, line: int, column: int) -> str:
        field, row = self.table.fields[column], int(self.arrangement.lines[line])
        if row >= 0:
            return figures.cell(field, self.table[field.key][row])
        if not field.total:
            return ""
        return sum_text(field, self.arrangement.total(field.key, self.arrangement.members(~row), self.units))

    def group_title(self, group: int) -> str:
        field = next(one for one in self.table.fields if one.key == self.choices.group)
        name = figures.cell(field, self.arrangement.groups[group]) or tr("(blank)")
        return f"{name}  ({figures.figure(len(self.arrangement.members(group)), 0)})"

    def alignment(self, column: int) -> Qt.AlignmentFlag:
        return RIGHT if self.table.fields[column].kind == "number" else LEFT

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if not index.isValid():
            return None
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.AccessibleTextRole):
            return self.text(index.row(), index.column())
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return self.alignment(index.column())
        if role == Qt.ItemDataRole.ToolTipRole:
            text = self.text(index.row(), index.column())
            return tooltip(text) if len(text) > _LONG_TEXT else None
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal:
            return self.table.fields[section].title if 0 <= section < len(self.table.fields) else None
        return None
