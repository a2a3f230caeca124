"""The grid of the editable table: Excel's keys, the cell's editor, and the marks of problems."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QAbstractItemModel, QItemSelectionModel, QItemSelectionRange, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from desktop import theme
from desktop.editing.cell_edit import CellEdit
from desktop.editing.sheet_model import Index, SheetModel
from pricing.arrays import Ints
from pricing.book.declaration import Column, Kind

_Hint = QAbstractItemDelegate.EndEditHint
_Move = QAbstractItemView.CursorAction
_SIGN_WIDTH = 16


class SheetView(QTableView):
    """`typing` comes with every key in an open cell; `closed` when that cell is left, entered or not."""

    typing = Signal(int, int, str)
    closed = Signal()

    def __init__(self, model: SheetModel, offer: Callable[[Column], list[str]]) -> None:
        super().__init__()
        self.cells, self.offer = model, offer
        self._tabbed_from: int | None = None
        self._widths: list[int] = []
        self.setModel(model)
        self.setItemDelegate(_Delegate(self))
        self.setWordWrap(False)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        trigger = QAbstractItemView.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed)
        side, top = self.verticalHeader(), self.horizontalHeader()
        side.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        side.setHighlightSections(False)
        side.setDefaultSectionSize(self.fontMetrics().height() + 9)
        # A header asks whether each of its sections is selected, cell by cell: seconds for a million rows.
        top.setSelectionModel(QItemSelectionModel(model, self))
        top.sectionPressed.disconnect()
        top.sectionEntered.disconnect()
        top.sectionResized.connect(self._resized_by_user)
        top.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        top.setSortIndicatorShown(True)
        top.setSortIndicatorClearable(True)

    def selected(self) -> tuple[Ints, list[int]]:
        """The lines and the columns that the selection touches; with none, the cursor's."""
        ranges, current = self._ranges(), self.currentIndex()
        if not ranges:
            return (np.array([current.row()]), [current.column()]) if current.isValid() else (np.zeros(0, int), [])
        lines = np.zeros(self.cells.rowCount(), bool)
        for one in ranges:
            lines[one.top() : one.bottom() + 1] = True
        return np.flatnonzero(lines), sorted({at for one in ranges for at in range(one.left(), one.right() + 1)})

    def blocks(self) -> list[tuple[Ints, int]]:
        """The selected cells that hold a row's entry: their lines, for each column of each range."""
        current, last = self.currentIndex(), len(self.cells.rows)
        ranges = [(one.top(), one.bottom(), one.left(), one.right()) for one in self._ranges()]
        if not ranges and current.isValid():
            ranges = [(current.row(), current.row(), current.column(), current.column())]
        return [
            (np.arange(top, min(bottom + 1, last)), position)
            for top, bottom, left, right in ranges
            for position in range(left, min(right + 1, len(self.cells.names)))
            if top < last
        ]

    def go_to(self, line: int, position: int) -> None:
        index = self.cells.index(min(max(line, 0), len(self.cells.rows)), max(position, 0))
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.scrollTo(index)

    def fit_columns(self) -> None:
        """By the first and last few lines."""
        model, measure = self.cells, self.fontMetrics().horizontalAdvance
        count, self._widths = model.rowCount(), []
        sample = sorted({*range(min(count, 25)), *range(max(count - 5, 0), count)})
        for position in range(model.columnCount()):
            column = model.column(position)
            heading = model.headerData(position, Qt.Orientation.Horizontal)
            least = "0000-00-00" if column and column.kind is Kind.DATE else "0000"
            texts = [heading, least, *(model.text(line, position) for line in sample)]
            self._widths.append(min(max(map(measure, texts)) + 15, 320))
        self._spread()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._spread()
        # A message that grows under the table must not cover the cell that it speaks of.
        if event.size().height() <= self.visualRect(self.currentIndex()).bottom() < event.oldSize().height():
            self.scrollTo(self.currentIndex())

    def _spread(self) -> None:
        """Spare room is shared out, until the user sets a width."""
        widths, self._widths = self._widths, []
        spare = max(self.viewport().width() - sum(widths), 0) // max(len(widths), 1)
        least = 0 if self.cells.fields else _SIGN_WIDTH
        for position, width in enumerate(widths):
            self.setColumnWidth(position, width + min(spare if spare else least, 90))
        self._widths = widths

    def _ranges(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(at) for at in range(selection.count())]

    def _resized_by_user(self) -> None:
        self._widths = []

    def fit_side(self) -> None:
        """Room for the longest row number and a sign before it."""
        sheet = self.cells.sheet
        last = sheet.place(len(sheet) - 1).row if len(sheet) else 0
        self.verticalHeader().setFixedWidth(self.fontMetrics().horizontalAdvance(f"▲ {max(last or 0, 10)}") + 16)

    def step_down(self) -> None:
        """Enter after a run of Tabs returns to the column where the run began."""
        current = self.currentIndex()
        position, self._tabbed_from = current.column() if self._tabbed_from is None else self._tabbed_from, None
        self.go_to(current.row() + 1, position)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, alt = event.key(), bool(event.modifiers() & Qt.KeyboardModifier.AltModifier)
        editing = self.state() == QAbstractItemView.State.EditingState
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not editing:
            self.step_down()
        elif key == Qt.Key.Key_F4 or (alt and key == Qt.Key.Key_Down):
            self.edit(self.currentIndex())
            if isinstance(editor := self.indexWidget(self.currentIndex()), CellEdit):
                editor.drop_down()
        else:
            super().keyPressEvent(event)

    def moveCursor(self, action: _Move, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        current, model = self.currentIndex(), self.cells
        if modifiers & Qt.KeyboardModifier.ControlModifier and action in (_Move.MoveUp, _Move.MoveDown):
            line = 0 if action == _Move.MoveUp else max(len(model.rows) - 1, 0)
            return model.index(line, max(current.column(), 0))
        if action != _Move.MoveNext or not current.isValid():
            self._tabbed_from = None
            return super().moveCursor(action, modifiers)
        if current.column() + 1 < len(model.names):
            self._tabbed_from = current.column() if self._tabbed_from is None else self._tabbed_from
            return model.index(current.row(), current.column() + 1)
        self._tabbed_from = None
        # Tab on the very last cell stays put, which lets the focus leave the table.
        return model.index(current.row() + 1, 0) if current.row() < len(model.rows) else current

    def closeEditor(self, editor: QWidget, hint: _Hint) -> None:
        # Excel moves on without opening the next cell.
        moves = {_Hint.EditNextItem: _Move.MoveNext, _Hint.EditPreviousItem: _Move.MovePrevious}
        super().closeEditor(editor, _Hint.NoHint)
        self.closed.emit()
        if hint in moves:
            target = self.moveCursor(moves[hint], Qt.KeyboardModifier.NoModifier)
            self.go_to(target.row(), target.column())


class _Delegate(QStyledItemDelegate):
    def __init__(self, view: SheetView) -> None:
        super().__init__(view)
        self._view = view

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        view, line, position = self._view, index.row(), index.column()
        column = view.cells.column(position)
        offered = view.offer(column) if column else []
        editor = CellEdit(column, (lambda: offered) if offered else None, parent)
        editor.setText(index.data(Qt.ItemDataRole.EditRole))
        editor.textEdited.connect(lambda _: view.typing.emit(line, position, editor.entry()))
        editor.entered.connect(partial(self._enter, editor))
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The text is set once, on opening: a live edit must not rewrite what is being typed."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, CellEdit):
            model.setData(index, editor.entry())

    def eventFilter(self, editor: object, event: object) -> bool:
        if isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            return False
        return super().eventFilter(editor, event)  # type: ignore[arg-type]

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """By itself, because Qt's own painting asks the model seven questions for each cell."""
        model, area = self._view.cells, option.rect
        look = model.look(index.row(), index.column())
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(area, theme.colour("selection"))
        elif look.severity or index.column() >= len(model.names):
            painter.fillRect(area, theme.colour(f"{look.severity}_soft" if look.severity else "raised"))
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(theme.colour("accent"))
            painter.drawRect(area.adjusted(0, 0, -1, -1))
        inner = area.adjusted(6, 0, -6, 0)
        if look.severity:
            painter.setPen(theme.colour(look.severity))
            painter.drawText(area.adjusted(3, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, theme.SIGNS[look.severity])
            inner.setLeft(area.left() + _SIGN_WIDTH + 1)
        if look.text:
            font = painter.font()
            font.setItalic(look.colour != "text")
            painter.setFont(font)
            painter.setPen(theme.colour(look.colour))
            text = option.fontMetrics.elidedText(look.text, Qt.TextElideMode.ElideRight, inner.width() + 1)
            painter.drawText(inner.adjusted(-1, 0, 1, 0), look.side | Qt.TextFlag.TextSingleLine, text)
        painter.restore()

    def _enter(self, editor: CellEdit) -> None:
        if self._view.indexWidget(self._view.currentIndex()) is editor:
            self.commitData.emit(editor)
            self.closeEditor.emit(editor, _Hint.NoHint)
            self._view.step_down()
