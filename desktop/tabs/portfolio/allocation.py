"""What the funds in view hold, by class, currency or issuer."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from desktop import figures, theme
from desktop.funds import Headline
from desktop.settings import recall, remember
from desktop.widgets.basics import Segments, column, label, row
from desktop.widgets.picture import picture_menu
from desktop.widgets.table.arrangement import Distinct
from desktop.widgets.table.grid import paint_text
from desktop.widgets.table.model import LEFT, RIGHT
from pricing.language import mark, tr
from pricing.reports.table import Table

_MOST_BARS = 15
_BY = {"class": mark("Class"), "currency": mark("Currency"), "issuer": mark("Issuer")}
_TITLES = {
    "class": mark("Allocation by class, in {currency}"),
    "currency": mark("Allocation by currency, in {currency}"),
    "issuer": mark("Allocation by issuer, in {currency}"),
}


@dataclass(frozen=True)
class Part:
    """`cell` is what its positions have in the column; the part that gathers the small ones `is_rest`."""

    name: str
    amount: float
    cell: str | None = None
    is_rest: bool = False


def parts(positions: Table, key: str) -> list[Part]:
    """Largest first. Positions without a value are in none of them."""
    valued = ~np.isnan(positions["value"])
    distinct = Distinct(positions[key][valued])
    sums = np.bincount(distinct.codes, positions["value"][valued], len(distinct.values))
    order = np.argsort(-np.abs(sums), kind="stable")
    shown, rest = (order, order[:0]) if len(order) <= _MOST_BARS else np.split(order, [_MOST_BARS - 1])
    found = [Part(distinct.values[at] or tr("(blank)"), float(sums[at]), distinct.values[at]) for at in shown]
    found.sort(key=lambda part: -part.amount)
    if len(rest):
        found.append(Part(tr("Others ({count})", count=len(rest)), float(sums[rest].sum()), is_rest=True))
    return found


class Allocation(QWidget):
    """`chosen` gives the column and the cell of a bar that was clicked."""

    chosen = Signal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self._held: tuple[Table, Headline | None] | None = None
        self.by = Segments({key: tr(title) for key, title in _BY.items()}, recall("portfolio/allocation", ""))
        self.bars = _Bars()
        self.note = label("", "muted", wrap=True)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(self.bars)
        self.bars.setAutoFillBackground(False)
        self.setLayout(column(row(label(tr("By"), "muted"), self.by, None, gap=4), scroller, self.note, gap=4))
        self.by.chosen.connect(self._choose)
        self.bars.clicked.connect(lambda cell: self.chosen.emit(self.by.current, cell))

    def set_positions(self, positions: Table, whole: Headline | None) -> None:
        self._held = positions, whole
        self._draw()

    def showEvent(self, event: QShowEvent) -> None:
        self._draw()

    def _choose(self, key: str) -> None:
        remember("portfolio/allocation", key)
        self._draw()

    def _draw(self) -> None:
        if self._held is None or not self.isVisible():
            return
        positions, whole = self._held
        if whole is None:
            self.bars.set_parts("", [], 0)
            self.note.setText(tr("These funds keep their books in different currencies. Choose one fund."))
            return
        key = self.by.current
        self.bars.set_parts(tr(_TITLES[key], currency=whole.currency), parts(positions, key), whole.amount)
        incomplete = tr("Shares of what was valued; there is no NAV.")
        self.note.setText(tr("Shares of the NAV. Click a bar to list its positions.") if whole.complete else incomplete)


class _Bars(QWidget):
    clicked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.title = ""
        self.parts: list[Part] = []
        self._whole = 0.0
        self.setMouseTracking(True)

    @property
    def _step(self) -> int:
        return self.fontMetrics().height() + 19

    def set_parts(self, title: str, found: list[Part], whole: float) -> None:
        self.title, self.parts, self._whole = title, found, whole
        self.setMinimumHeight(self.band(len(found)).top())
        self.update()

    def band(self, at: int) -> QRect:
        return QRect(0, self.fontMetrics().height() + 10 + at * self._step, self.width(), self._step)

    def paintEvent(self, event: QPaintEvent) -> None:
        amounts = [0.0, *(part.amount for part in self.parts)]
        low, span = min(amounts), max(amounts) - min(amounts) or 1.0
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(theme.bold(self.font()))
            painter.setPen(theme.colour("muted"))
            paint_text(
                painter, painter.fontMetrics(), QRect(0, 0, self.width(), self.band(0).top() - 4), LEFT, self.title
            )
            for at, part in enumerate(self.parts):
                band = self.band(at).adjusted(0, 2, -6, 0)
                self._paint_words(painter, part, QRect(0, band.top(), band.width(), self.fontMetrics().height()))
                track = QRectF(0, band.top() + self.fontMetrics().height() + 2, band.width(), 7)
                start, length = (min(part.amount, 0) - low) / span, abs(part.amount) / span
                bar = QRectF(track.width() * start, track.top(), max(track.width() * length, 2), track.height())
                painter.setPen(Qt.PenStyle.NoPen)
                ink = theme.colour("error") if part.amount < 0 else theme.series_colour(0)
                painter.setBrush(theme.colour("faint") if part.is_rest else ink)
                painter.drawRoundedRect(bar, 2, 2)

    def _paint_words(self, painter: QPainter, part: Part, line: QRect) -> None:
        share = figures.percent(100 * part.amount / self._whole) if self._whole else ""
        amount, metrics = figures.cash(part.amount), self.fontMetrics()
        share_width = metrics.horizontalAdvance("0" * 9)
        painter.setFont(theme.bold(self.font()))
        painter.setPen(theme.colour("text"))
        painter.drawText(line, RIGHT, share)
        painter.setFont(self.font())
        name = line.adjusted(0, 0, -share_width - metrics.horizontalAdvance(amount) - 10, 0)
        paint_text(painter, metrics, name, LEFT, part.name)
        painter.setPen(theme.colour("muted"))
        painter.drawText(line.adjusted(0, 0, -share_width, 0), RIGHT, amount)

    def _part_at(self, event: QMouseEvent) -> Part | None:
        point = event.position().toPoint()
        return next(
            (one for at, one in enumerate(self.parts) if self.band(at).contains(point) and not one.is_rest), None
        )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.setCursor(Qt.CursorShape.PointingHandCursor if self._part_at(event) else Qt.CursorShape.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (part := self._part_at(event)):
            self.clicked.emit(part.cell)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        picture_menu(self, self.title).popup(event.globalPos())
