"""The searchable list on the left: rows of one or several sheets."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from desktop import theme
from desktop.document import Document
from desktop.editing import records, rows, spelling
from desktop.editing.marks import Marks, marks_of
from desktop.editing.notes import worst
from desktop.editing.sheet_model import Index
from pricing.arrays import Ints
from pricing.book.sheet import Sheet
from pricing.language import tr
from pricing.problems import Problem

Entry = tuple[str, int]
_ROOT = QModelIndex()
# What tells a row from its neighbours when it has no name, or shares it.
_TELLING = ("fund", "kind", "underlying", "quantity", "amount", "currency", "date", "from", "maturity", "end", "reason")


class _Model(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.parts: list[tuple[Sheet, Ints]] = []
        self.marks: dict[str, Marks] = {}
        self.by_id: dict[str | None, Problem] = {}
        self.count = 0

    def entry(self, line: int) -> tuple[Sheet, int]:
        for sheet, shown in self.parts:
            if line < len(shown):
                return sheet, int(shown[line])
            line -= len(shown)
        raise IndexError(line)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return self.count

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 1

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        sheet, row = self.entry(index.row())
        return sheet.labels(records.naming_column(sheet.name) or "id")[row] or tr("(blank)")


class EntryList(QTableView):
    """A table rather than a list, because a table lays out a hundred thousand rows at once."""

    chosen = Signal()
    entered = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.entries = _Model(document)
        self._quiet = False
        self.setModel(self.entries)
        self.setItemDelegate(_Delegate(self))
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.horizontalHeader().setStretchLastSection(True)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 10)
        self.horizontalHeader().hide()
        self.verticalHeader().hide()
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        theme.set_role(self, "bare")

    @property
    def current(self) -> Entry | None:
        if not self.currentIndex().isValid():
            return None
        sheet, row = self.entries.entry(self.currentIndex().row())
        return sheet.name, row

    def fill(self, sheet_names: Sequence[str], search: str, keep: Entry | None) -> None:
        """`keep` is listed whatever the search, and made current; without it, the first entry is."""
        model, scrolled = self.entries, self.verticalScrollBar().value()
        parts, line, count = [], 0, 0
        for sheet in (model.document.book[name] for name in sheet_names):
            texts = [one.name for one in sheet.spec.columns if not one.kind.is_number and one.name in sheet.columns]
            found = rows.matching(sheet, texts, search) if texts else np.full(len(sheet), not search.strip())
            if keep and keep[0] == sheet.name and keep[1] < len(sheet):
                found[keep[1]] = True
                line = count + int(found[: keep[1]].sum())
            parts.append((sheet, np.flatnonzero(found)))
            count += int(found.sum())
        self._quiet = True
        model.beginResetModel()
        model.parts, model.count = parts, count
        model.endResetModel()
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)
        self.setCurrentIndex(model.index(line, 0))
        self._quiet = False

    def mark(self) -> None:
        model = self.entries
        model.marks = {sheet.name: marks_of(model.document, sheet.name) or Marks() for sheet, _ in model.parts}
        valuation = model.document.valuation
        # The problems come worst first.
        model.by_id = {one.id: one for one in reversed(valuation.problem_list)} if valuation else {}
        self.viewport().update()

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if not self._quiet:
            self.chosen.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_F2):
            self.entered.emit()
        else:
            super().keyPressEvent(event)


class _Delegate(QStyledItemDelegate):
    """The name in bold with its kind at the right, and a line of particulars beneath."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model = index.model()
        assert isinstance(model, _Model)
        sheet, row = model.entry(index.row())
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            focused = option.state & QStyle.StateFlag.State_HasFocus
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.colour("accent" if focused else "selection"))
            painter.setBrush(theme.colour("selection"))
            painter.drawRoundedRect(option.rect.adjusted(1, 1, -2, -1), 5, 5)
        area, flag = option.rect.adjusted(8, 5, -8, -5), Qt.AlignmentFlag
        elsewhere = model.by_id.get(index.data()) if "id" in sheet.spec else None
        problem = worst([*model.marks.get(sheet.name, Marks()).of(row), *filter(None, [elsewhere])])
        roomy = area.width() > 26 * option.fontMetrics.horizontalAdvance("0")
        kind = tr(sheet.spec.label) if len(model.parts) > 1 and roomy else ""
        sign = theme.SIGNS[problem.severity] if problem else ""
        for text, aside, colours, font, place in (
            (
                index.data(),
                sign,
                ("text", problem.severity if problem else "text"),
                theme.bold(option.font),
                flag.AlignTop,
            ),
            (_particulars(sheet, row), kind, ("muted", "muted"), option.font, flag.AlignBottom),
        ):
            painter.setFont(font)
            measure = painter.fontMetrics()
            aside = measure.elidedText(aside, Qt.TextElideMode.ElideRight, area.width() * 2 // 5)
            room = area.width() - measure.horizontalAdvance(aside) - 6
            painter.setPen(theme.colour(colours[0]))
            painter.drawText(
                area, place | Qt.TextFlag.TextSingleLine, measure.elidedText(text, Qt.TextElideMode.ElideRight, room)
            )
            painter.setPen(theme.colour(colours[1]))
            painter.drawText(area, place | flag.AlignRight, aside)
        painter.restore()


def _particulars(sheet: Sheet, row: int) -> str:
    record = sheet.record(row)
    if "name" in record and sheet.spec.unique:
        return spelling.shown(record["name"])
    record.pop(records.naming_column(sheet.name) or "id", None)
    return " · ".join(spelling.shown(record[name]) for name in _TELLING if name in record and name in sheet.spec)
