"""The grid of the editable table: Excel's keys, the cell's editor, and the marks of problems."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QAbstractItemModel, QItemSelectionModel, QModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from desktop import theme
from desktop.editing.cell_edit import CellEdit
from desktop.editing.notes import worst
from desktop.editing.sheet_model import Index, SheetModel
from pricing.arrays import Ints
from pricing.book.declaration import Column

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
        self.setModel(model)
        self.setItemDelegate(_Delegate(self))
        self.setWordWrap(False)
        self.setCornerButtonEnabled(True)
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
        top.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        top.setSortIndicatorShown(True)
        top.setSortIndicatorClearable(True)

    def selected(self) -> tuple[Ints, list[int]]:
        """The lines and the columns that the selection touches; with none, the cursor's."""
        ranges, current = list(self.selectionModel().selection()), self.currentIndex()
        if not ranges:
            return (np.array([current.row()]), [current.column()]) if current.isValid() else (np.zeros(0, int), [])
        lines = np.zeros(self.cells.rowCount(), bool)
        for one in ranges:
            lines[one.top() : one.bottom() + 1] = True
        return np.flatnonzero(lines), sorted({at for one in ranges for at in range(one.left(), one.right() + 1)})

    def blocks(self) -> list[tuple[Ints, int]]:
        """The selected cells that hold a row's entry: their lines, for each column of each range."""
        current, last = self.currentIndex(), len(self.cells.rows)
        ranges = [(one.top(), one.bottom(), one.left(), one.right()) for one in self.selectionModel().selection()]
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
        """By the first and last few lines, and never narrower than they are."""
        model, measure = self.cells, self.fontMetrics().horizontalAdvance
        count = model.rowCount()
        sample = sorted({*range(min(count, 25)), *range(max(count - 5, 0), count)})
        for position in range(model.columnCount()):
            column = model.column(position)
            least = "0000-00-00" if column and column.kind.value == "date" else "0000"
            texts = [least, *(model.text(line, position) for line in sample)]
            heading = measure(model.headerData(position, Qt.Orientation.Horizontal)) + 26
            self.setColumnWidth(position, min(max(heading, max(map(measure, texts)) + 26), 320))

    def fit_side(self) -> None:
        """Room for the longest row number and a sign before it."""
        sheet = self.cells.sheet
        last = sheet.place(len(sheet) - 1).row if len(sheet) else 0
        self.verticalHeader().setFixedWidth(self.fontMetrics().horizontalAdvance(f"▲ 0{last}") + 14)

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
        model, area = self._view.cells, QRect(option.rect)
        problem = worst(model.problems(index.row(), index.column()))
        if index.column() >= len(model.names):
            painter.fillRect(area, theme.colour("raised"))
        if problem is None:
            super().paint(painter, option, index)
            return
        painter.fillRect(area, theme.colour(f"{problem.severity}_soft"))
        inner = QStyleOptionViewItem(option)
        inner.rect.adjust(_SIGN_WIDTH, 0, 0, 0)
        super().paint(painter, inner, index)
        painter.save()
        painter.setPen(theme.colour(problem.severity))
        area.setWidth(_SIGN_WIDTH)
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter, theme.SIGNS[problem.severity])
        painter.restore()

    def _enter(self, editor: CellEdit) -> None:
        if self._view.indexWidget(self._view.currentIndex()) is editor:
            self.commitData.emit(editor)
            self.closeEditor.emit(editor, _Hint.NoHint)
            self._view.step_down()
