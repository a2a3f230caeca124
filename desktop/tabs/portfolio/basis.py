"""How much of a fund is valued at market, by model, by agreement and at nominal."""

from collections.abc import Mapping
from html import escape
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPaintEvent
from PySide6.QtWidgets import QLabel, QWidget

from desktop import figures, theme
from desktop.widgets.basics import column
from pricing.language import mark, tr

# Each column of the fund table with its words and the number of its colour.
_BASES = {
    "market_pct": (mark("market"), 0),
    "model_pct": (mark("model"), 1),
    "agreed_pct": (mark("agreed"), 3),
    "nominal_pct": (mark("nominal"), 7),
}


class Basis(QWidget):
    """A divided bar over its legend. `brief` leaves out the shares that are nil."""

    def __init__(self, brief: bool = False) -> None:
        super().__init__()
        self._brief = brief
        self._bar = _Bar()
        self.legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.setLayout(column(self._bar, self.legend, gap=3))
        theme.on_change(self._draw)

    def set_fund(self, record: Mapping[str, Any]) -> None:
        self._bar.shares = {key: record[key] for key in _BASES if record.get(key) is not None}
        self._draw()

    def _draw(self) -> None:
        keys = (
            f'<span style="color:{theme.series_colour(_BASES[key][1]).name()}">●</span>&nbsp;'
            + escape(f"{tr(_BASES[key][0])} {figures.percent(share)}").replace(" ", "&nbsp;")
            for key, share in self._bar.shares.items()
            if share or not self._brief
        )
        self.legend.setText(f'<span style="color:{theme.colours().muted}">{"&nbsp; ".join(keys)}</span>')
        self._bar.update()


class _Bar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.shares: dict[str, float] = {}
        self.setFixedHeight(6)

    def paintEvent(self, event: QPaintEvent) -> None:
        outline = QPainterPath()
        outline.addRoundedRect(QRectF(self.rect()), 3, 3)
        positive = {key: share for key, share in self.shares.items() if share > 0}
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setClipPath(outline)
            painter.fillRect(self.rect(), theme.colour("grid"))
            left = 0.0
            for key, share in positive.items():
                width = (self.width() + 1) * share / sum(positive.values())
                painter.fillRect(QRectF(left, 0, max(width - 1, 1), self.height()), theme.series_colour(_BASES[key][1]))
                left += width
