"""Paints a table: its header, cells, group headings and the totals row that stays in view.

Cells are painted in one pass from the arrays. Qt's own painting asks the model seven times for each cell, and each
question would wait for Python's lock while a valuation runs in the background.
"""

import heapq
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QItemSelectionModel, QModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QFontMetrics, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView, QWidget

from desktop import figures, theme
from desktop.widgets.table.model import LEFT, PARTIAL, TableModel
from pricing.reports.table import Field

PADDING = 7
SIGN_WIDTH = 16


class Header(QHeaderView):
    """Titles wrap onto a second line, so that a column need be no wider than its figures."""

    def __init__(self, model: TableModel, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self._model = model
        self.text_lines = 1
        self.setSectionsClickable(True)
        self.setSectionsMovable(True)
        self.setMinimumSectionSize(28)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)

    def sizeHint(self) -> QSize:
        return QSize(self.length(), self.fontMetrics().height() * self.text_lines + 9)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.rect(), theme.colour("raised"))
            painter.fillRect(0, self.height() - 1, self.width(), 1, theme.colour("border"))
        super().paintEvent(event)

    def paintSection(self, painter: QPainter, rect: QRect, column: int) -> None:
        field, choices = self._model.table.fields[column], self._model.choices
        is_sorted = field.key == choices.sort
        painter.fillRect(rect.right(), rect.top() + 6, 1, rect.height() - 12, theme.colour("border"))
        painter.setPen(theme.colour("accent" if is_sorted or field.key in choices.only else "muted"))
        flags = self._model.alignment(column) | Qt.TextFlag.TextWordWrap
        painter.drawText(rect.adjusted(PADDING, 0, -PADDING, 0), flags, field.title)
        if is_sorted:
            arrow = QRect(rect.center().x() - 5, rect.top() - 1, 11, 10)
            theme.icon("down" if choices.descending else "up").paint(painter, arrow)


class Grid(QTableView):
    resized = Signal()

    def __init__(self, model: TableModel) -> None:
        super().__init__()
        self._model = model
        self.placeholder = ""
        self.header = Header(model, self)
        self.setHorizontalHeader(self.header)
        self.setModel(model)
        # A header asks of every selected cell whether its column is selected; these two never see a selection.
        for header in (self.header, self.verticalHeader()):
            header.setSelectionModel(QItemSelectionModel(model, header))
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.footer = Footer(self, model)
        self.horizontalScrollBar().valueChanged.connect(self.footer.refresh)
        theme.set_role(self, "bare")

    @property
    def line_height(self) -> int:
        return self.verticalHeader().defaultSectionSize()

    def shown_columns(self) -> list[int]:
        """From left to right."""
        columns = map(self.header.logicalIndex, range(self.header.count()))
        return [column for column in columns if not self.isColumnHidden(column)]

    def places(self) -> list[tuple[int, int, int]]:
        """Each shown column with its left edge and width."""
        return [(one, self.columnViewportPosition(one), self.columnWidth(one)) for one in self.shown_columns()]

    def selected_ranges(self) -> list[tuple[int, int, int, int]]:
        """Top, bottom, left and right of each. Asking Qt for the cells would list every one."""
        selection = self.selectionModel().selection()
        ranges = map(selection.at, range(selection.count()))
        return [(one.top(), one.bottom(), one.left(), one.right()) for one in ranges]

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Qt's would make the first row current, as if the user had chosen it."""
        self.viewport().update()

    def keyboardSearch(self, search: str) -> None:
        """Qt's would format every row; the filter is the way to find one."""

    def sizeHintForColumn(self, column: int) -> int:
        field = self._model.table.fields[column]
        values, measure = self._model.table[field.key], self.fontMetrics().horizontalAdvance
        widths = [measure(figures.cell(field, value)) for value in _widest(field, values)]
        if field.total:
            # No total or subtotal can be wider than this.
            largest = PARTIAL * bool(np.isnan(values).any()) + "-" * bool((values < 0).any())
            largest += figures.cell(field, np.nansum(np.abs(values)))
            widths.append(QFontMetrics(theme.bold(self.font())).horizontalAdvance(largest))
        return max(widths, default=0) + 2 * PADDING + 2

    def updateGeometries(self) -> None:
        super().updateGeometries()
        if hasattr(self, "footer"):
            self.footer.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.resized.emit()

    def currentChanged(self, current: QModelIndex, previous: QModelIndex) -> None:  # type: ignore[override]
        super().currentChanged(current, previous)
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        area, places = self.viewport().rect(), self.places()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(area, theme.colour("surface"))
            if not self._model.rowCount():
                painter.setPen(theme.colour("muted"))
                painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.placeholder)
            ranges = self.selected_ranges()
            for line, band in self._bands(event.rect()):
                selected = [(left, right) for top, bottom, left, right in ranges if top <= line <= bottom]
                self._paint_line(painter, line, band, places, selected)

    def _bands(self, area: QRect) -> Iterator[tuple[int, QRect]]:
        line = self.rowAt(area.top())
        while 0 <= line < self._model.rowCount() and (top := self.rowViewportPosition(line)) <= area.bottom():
            yield line, QRect(0, top, self.viewport().width(), self.line_height)
            line += 1

    def _paint_line(
        self,
        painter: QPainter,
        line: int,
        band: QRect,
        places: list[tuple[int, int, int]],
        selected: list[tuple[int, int]],
    ) -> None:
        model, current = self._model, self.currentIndex()
        row = int(model.arrangement.lines[line])
        tone = model.tones[row] if model.tones is not None and row >= 0 else None
        if row < 0 or line == current.row():
            painter.fillRect(band, theme.colour("raised" if row < 0 else "accent_soft"))
        painter.setFont(theme.bold(self.font()) if row < 0 else self.font())
        painter.setPen(theme.colour("text"))
        metrics, title_end = painter.fontMetrics(), band.right()
        for column, left, width in places:
            if left > band.right() or left + width < 0:
                continue
            cell = QRect(left, band.top(), width, band.height())
            if any(first <= column <= last for first, last in selected):
                painter.fillRect(cell, theme.colour("selection"))
            inner = cell.adjusted(PADDING, 0, -PADDING, 0)
            if model.tones is not None and column == places[0][0]:
                inner.setLeft(inner.left() + SIGN_WIDTH)
            if text := model.text(line, column):
                title_end = min(title_end, left)
                paint_text(painter, metrics, inner, model.alignment(column), text)
            if line == current.row() and column == current.column() and self.hasFocus():
                painter.fillRect(cell.left(), cell.bottom() - 2, width, 2, theme.colour("accent"))
        if row < 0:
            closed = model.arrangement.groups[~row] in model.choices.collapsed
            theme.icon("right" if closed else "down").paint(painter, QRect(4, band.center().y() - 6, 14, 14))
            title = QRect(PADDING + SIGN_WIDTH, band.top(), title_end - PADDING - SIGN_WIDTH, band.height())
            paint_text(painter, metrics, title, LEFT, model.group_title(~row))
        elif tone and places:
            painter.setPen(theme.colour(tone))
            sign = QRect(places[0][1] + 3, band.top(), SIGN_WIDTH, band.height())
            painter.drawText(sign, Qt.AlignmentFlag.AlignCenter, theme.SIGNS[tone])
        painter.fillRect(0, band.bottom(), band.width(), 1, theme.colour("grid"))


def _widest(field: Field, values: NDArray[Any]) -> list[Any]:
    """Cells among which the widest lies: surely for numbers, which cannot be cut short, and likely for the rest."""
    if field.kind != "number":
        sample = set(values[:: len(values) // 2000 + 1].tolist()) - {None}
        return heapq.nlargest(8, sample, key=lambda value: len(str(value)))
    values = values[np.isfinite(values)]
    if not len(values):
        return []
    widest = [values.min(), values.max()]
    if field.decimals is None:
        whole = np.floor(np.log10(np.abs(values) + 1)) + 1
        length = whole + (whole - 1) // 3 / 2 + (values < 0)
        for decimals in range(12):
            more = (np.abs(np.round(values, decimals) - values) > 1e-11 * np.abs(values)) & (
                decimals < np.maximum(11 - whole, 2)
            )
            if not more.any():
                break
            length += more * (1.5 if decimals == 0 else 1)
        widest += values[np.argpartition(-length, min(8, len(values) - 1))[:8]].tolist()
    return widest


def paint_text(painter: QPainter, metrics: QFontMetrics, area: QRect, alignment: Qt.AlignmentFlag, text: str) -> None:
    if metrics.horizontalAdvance(text) > area.width() + (0 if alignment == LEFT else PADDING):
        # A figure that has lost digits would be a wrong figure.
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, area.width()) if alignment == LEFT else "###"
    painter.drawText(area, alignment | Qt.TextFlag.TextSingleLine | Qt.TextFlag.TextDontClip, text)


class Footer(QWidget):
    """The totals, each under its column."""

    def __init__(self, grid: Grid, model: TableModel) -> None:
        super().__init__()
        self._grid, self._model = grid, model
        self.title = ""
        self.sums: dict[str, str] = {}
        self.setFixedHeight(grid.line_height + 2)

    def refresh(self) -> None:
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("raised"))
            painter.fillRect(0, 0, self.width(), 1, theme.colour("border"))
            painter.setFont(theme.bold(self.font()))
            painter.setPen(theme.colour("text"))
            metrics, title_end = painter.fontMetrics(), self.width()
            for column, left, width in self._grid.places():
                if text := self.sums.get(self._model.table.fields[column].key):
                    title_end = min(title_end, left)
                    cell = QRect(left + PADDING, 0, width - 2 * PADDING, self.height())
                    paint_text(painter, metrics, cell, self._model.alignment(column), text)
            paint_text(painter, metrics, QRect(PADDING, 0, title_end - PADDING, self.height()), LEFT, self.title)
