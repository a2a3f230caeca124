"""Shows a Chart, with a legend, a read-out under the cursor, and a menu that saves it as PNG."""

from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QEvent, QPoint, QPointF, QSize, Qt
from PySide6.QtGui import QColor, QContextMenuEvent
from PySide6.QtWidgets import QFrame, QLabel, QSizePolicy, QWidget

from desktop import figures, theme
from desktop.widgets.basics import ElidedLabel, column, label
from desktop.widgets.picture import picture_menu
from pricing.arrays import Floats
from pricing.language import tr
from pricing.reports.report import Chart, Series

_KEYS = {"line": "━", "dashed": "╍", "points": "●", "bars": "■"}


@dataclass(frozen=True)
class _Drawn:
    name: str
    x: Floats
    y: Floats


class Plot(QWidget):
    """pyqtgraph is imported when the first chart is drawn.

    A subclass adds its own items to `item` (the pyqtgraph PlotItem) in `decorate`, which runs after every redraw;
    `canvas` is the PlotWidget, and `place` turns dates and categories into x. With `zoom`, the wheel zooms and a drag
    pans; otherwise the wheel scrolls whatever holds the plot.
    """

    def __init__(self, chart: Chart | None = None, *, zoom: bool = False) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.canvas: Any = None
        self.item: Any = None
        self._zoom = zoom
        self._drawn: list[_Drawn] = []
        self._categories: dict[str, int] = {}
        self._dates = False
        self.title = ElidedLabel("", "caption")
        self.legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.readout = label(role="readout")
        self.readout.setParent(self)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.readout.hide()
        self._column = column(self.title, self.legend, gap=2)
        self.setLayout(self._column)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        theme.on_change(self.redraw)
        self.set_chart(chart)

    def sizeHint(self) -> QSize:
        return QSize(420, 250)

    def set_chart(self, chart: Chart | None, keep_view: bool = False) -> None:
        """`keep_view` leaves the axes' ranges as they are, as while a point is dragged."""
        self.chart = chart
        if self.item is not None:
            self.item.enableAutoRange(enable=not keep_view)
        self.redraw()

    def decorate(self) -> None:
        """For subclasses: add items of their own to `item`."""

    def place(self, x: Any) -> Floats:
        """Where numbers, dates or the names of categories lie along the x axis."""
        values = np.atleast_1d(np.asarray(x))
        if self._categories:
            return np.array([self._categories.get(str(name), np.nan) for name in values.tolist()], float)
        if self._dates:
            days = values.astype("M8[D]")
            return np.where(np.isnat(days), np.nan, days.astype(np.int64))
        return values.astype(float)

    def redraw(self) -> None:
        chart = self.chart
        self._drawn = []
        self.readout.hide()
        self.title.setText(chart.title if chart else "")
        self.title.setVisible(bool(chart and chart.title))
        self.legend.hide()
        if self.item is not None:
            self.item.clear()
            self.canvas.setVisible(chart is not None)
        if chart is None:
            return
        if self.item is None:
            self._make_canvas()
        self._set_axes(chart)
        if chart.waterfall and chart.series:
            self._draw_waterfall(chart.series[0])
        else:
            self._draw_series(chart)
        self._draw_marks(chart)
        self.decorate()

    def _make_canvas(self) -> None:
        import pyqtgraph as pg

        from desktop.widgets.plot_axes import Axis

        self.canvas = pg.PlotWidget(axisItems={side: Axis(side) for side in ("left", "bottom")}, enableMenu=False)
        self.canvas.setFrameShape(QFrame.Shape.NoFrame)
        self.canvas.setAntialiasing(True)
        self.canvas.setMinimumHeight(90)
        self.canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self.item = self.canvas.getPlotItem()
        self.item.setMouseEnabled(self._zoom, self._zoom)
        self.item.hideButtons()
        self.item.showGrid(x=False, y=True, alpha=1.0)
        self.item.layout.setContentsMargins(0, 8, 14, 0)
        if not self._zoom:
            self.canvas.wheelEvent = lambda event: event.ignore()
        self._column.insertWidget(1, self.canvas, 1)

    def _set_axes(self, chart: Chart) -> None:
        xs = [np.asarray(one.x) for one in chart.series if len(one.x)]
        self._dates = bool(xs) and (xs[0].dtype.kind == "M" or hasattr(xs[0][0], "toordinal"))
        named = bool(xs) and isinstance(xs[0][0], str)
        names = dict.fromkeys(str(name) for x in xs for name in x.tolist()) if named else {}
        self._categories = {name: at for at, name in enumerate(names)}
        colours = theme.colours()
        self.canvas.setBackground(colours.surface)
        bottom = self.item.getAxis("bottom")
        bottom.dates, bottom.categories = self._dates, list(names)
        for side, title in (("bottom", chart.x_title), ("left", chart.y_title)):
            axis = self.item.getAxis(side)
            axis.setPen(colours.border if side == "bottom" else None)
            axis.setTickPen(colours.grid)
            axis.setTextPen(colours.muted)
            axis.setLabel(escape(title), color=colours.muted)
            axis.showLabel(bool(title))
            axis.setZValue(-1000)

    def _points(self, series: Series) -> _Drawn:
        x, y = self.place(series.x), np.asarray(series.y, float)
        known = np.isfinite(x) & np.isfinite(y)
        drawn = _Drawn(series.name, x[known], y[known])
        self._drawn.append(drawn)
        return drawn

    def _draw_series(self, chart: Chart) -> None:
        import pyqtgraph as pg

        bars = [one for one in chart.series if one.style == "bars"]
        width = _bar_width([self.place(one.x) for one in bars]) / max(len(bars), 1)
        keys = []
        for number, series in enumerate(chart.series):
            colour, drawn = theme.series_colour(number), self._points(series)
            if not len(drawn.x):
                continue
            keys.append(
                f'<span style="color:{colour.name()}">{_KEYS[series.style]}</span>&nbsp;{_unbroken(series.name)}'
            )
            if series.style == "bars":
                x, y = drawn.x + (bars.index(series) - (len(bars) - 1) / 2) * width, drawn.y
                self._draw_bars(x, np.zeros(len(x)), y, width, [colour] * len(x))
            elif series.style == "points" or len(drawn.x) == 1:
                ring = pg.mkPen(theme.colour("surface"))
                self.item.addItem(pg.ScatterPlotItem(drawn.x, drawn.y, size=9, brush=colour, pen=ring))
            else:
                style = Qt.PenStyle.DashLine if series.style == "dashed" else Qt.PenStyle.SolidLine
                # Qt strokes a long wide line very slowly.
                pen = pg.mkPen(colour, width=2 * self.devicePixelRatioF() if len(drawn.x) < 1500 else 1, style=style)
                self.item.addItem(pg.PlotCurveItem(drawn.x, drawn.y, pen=pen, antialias=True))
        self.legend.setText(" &nbsp;&nbsp; ".join(keys))
        self.legend.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.legend.setVisible(any(one.name for one in chart.series))

    def _draw_bars(self, x: Floats, start: Floats, end: Floats, width: float, colours: list[QColor]) -> None:
        import pyqtgraph as pg

        # The outline keeps a bar in sight when it is thinner than a pixel.
        pens = [pg.mkPen(colour if filled else None) for colour, filled in zip(colours, start != end, strict=True)]
        self.item.addItem(pg.BarGraphItem(x=x, y0=start, y1=end, width=width, brushes=colours, pens=pens))
        if not self._categories:
            # Room at the sides, so that a lone bar does not fill the plot.
            side = 4 * width if len(x) == 1 else width
            self.item.addItem(pg.PlotCurveItem([x.min() - side, x.max() + side], [end[0]] * 2, pen=None))

    def _draw_waterfall(self, series: Series) -> None:
        """The totals stand on zero, or on a floor near changes that would otherwise be too small to see."""
        import pyqtgraph as pg

        drawn = self._points(series)
        if len(drawn.y) < 2:
            return
        levels = np.append(np.cumsum(drawn.y[:-1]), drawn.y[-1])
        span = float(np.ptp(levels)) or max(abs(float(levels[0])) / 100, 1.0)
        floor = float(levels.min()) - span / 2
        if levels.min() >= 0:
            floor = max(floor, 0.0) if 0 < np.ptp(levels) < levels.max() / 10 else 0.0
        starts = np.concatenate([[floor], levels[:-2], [floor]])
        changes = ["good" if change >= 0 else "error" for change in drawn.y[1:-1]]
        self._draw_bars(drawn.x, starts, levels, 0.62, [theme.colour(name) for name in ("accent", *changes, "accent")])
        tops = np.maximum(starts, levels)
        for at, (x, top, value) in enumerate(zip(drawn.x, tops, drawn.y, strict=True)):
            sign = "+" if 0 < at < len(levels) - 1 and value > 0 else ""
            text = pg.TextItem(
                sign + figures.figure(value, 0 if span > 1000 else 2), theme.colour("text"), anchor=(0.5, 1)
            )
            text.setPos(x, top)
            self.item.addItem(text, ignoreBounds=True)
        self.item.addItem(
            pg.PlotCurveItem(drawn.x[:2], [floor, tops.max() + max(span, tops.max() - floor) / 5], pen=None)
        )

    def _draw_marks(self, chart: Chart) -> None:
        import pyqtgraph as pg

        places = [(float(self.place(x)[0]), text) for x, text in chart.marks]
        xs = np.concatenate([[x for x, _ in places], *(one.x for one in self._drawn)])
        for number, (x, text) in enumerate(sorted(one for one in places if np.isfinite(one[0]))):
            line = pg.InfiniteLine(x, pen=pg.mkPen(theme.colour("faint"), style=Qt.PenStyle.DashLine))
            side = (1, 0.5) if x > (np.nanmin(xs) + np.nanmax(xs)) / 2 else (0, 0.5)
            height = 0.95 - 0.12 * (number % 4)
            words = pg.InfLineLabel(line, "", position=height, color=theme.colour("muted"), anchors=[side, side])
            words.setFormat(text.replace("{", "{{").replace("}", "}}"))
            self.item.addItem(line)

    def readout_at(self, x: float, y: float) -> str:
        """The point nearest on screen to (x, y), with every other series' figure at the same x."""
        drawn = [one for one in self._drawn if len(one.x)]
        if not drawn:
            return ""
        per_x, per_y = self.item.vb.viewPixelSize()
        # Nearness along x counts most, so that the read-out follows the cursor along a line or across bars.
        weight = 0 if self._categories else 0.05
        distances = [np.hypot((one.x - x) / per_x, weight * (one.y - y) / per_y) for one in drawn]
        best = int(np.argmin([one.min() for one in distances]))
        at = float(drawn[best].x[distances[best].argmin()])
        lines = [self._x_text(at)]
        for one in drawn:
            for value in one.y[one.x == at][:3].tolist():
                text = figures.figure(value, 2) if abs(value) >= 1000 else figures.figure(round(value, 6))
                lines.append(f"{one.name}: {text}" if one.name else text)
        return "\n".join(lines)

    def _x_text(self, x: float) -> str:
        if self._categories:
            return list(self._categories)[int(x)]
        if self._dates:
            return str(np.datetime64(int(x), "D"))
        return f"{self.chart.x_title if self.chart else ''}: {figures.figure(round(x, 4))}".lstrip(": ")

    def _hover(self, scene_place: QPointF) -> None:
        point = self.item.vb.mapSceneToView(scene_place)
        inside = self.item.vb.sceneBoundingRect().contains(scene_place)
        self.readout.setText(self.readout_at(point.x(), point.y()) if inside else "")
        self.readout.adjustSize()
        cursor, size = self.canvas.mapTo(self, self.canvas.mapFromScene(scene_place)), self.readout.size()
        left = cursor.x() + 14 if cursor.x() + 14 + size.width() < self.width() else cursor.x() - 14 - size.width()
        self.readout.move(QPoint(max(left, 0), max(min(cursor.y() + 14, self.height() - size.height()), 0)))
        self.readout.setVisible(bool(self.readout.text()))
        self.readout.raise_()

    def leaveEvent(self, event: QEvent) -> None:
        self.readout.hide()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.chart is not None:
            self.readout.hide()
            menu = picture_menu(self, self.chart.title)
            if self._zoom:
                menu.addAction(tr("Show everything"), lambda: self.item.enableAutoRange())
            menu.popup(event.globalPos())


def _bar_width(places: list[NDArray[Any]]) -> float:
    """Most of the usual gap between bars."""
    distinct = np.unique(np.concatenate([np.empty(0), *places]))
    gaps = np.diff(distinct[np.isfinite(distinct)])
    return 0.7 * float(np.percentile(gaps, 25)) if len(gaps) else 0.7


def _unbroken(text: str) -> str:
    return escape(text).replace(" ", "&nbsp;")
