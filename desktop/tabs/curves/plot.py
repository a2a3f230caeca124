"""The curve's plot: a read-out for any day under the cursor, and quotes that can be dragged."""

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent

from desktop import figures
from desktop.widgets.plot import Plot
from pricing.arrays import Floats
from pricing.explain.curve_study import YEAR, Study, View
from pricing.language import tr

# In pixels: how near the cursor must be to a point.
_REACH = 9


class CurvePlot(Plot):
    """`dragged` gives a quote's row on Curves and its new rate in percent."""

    dragged = Signal(int, float)

    def __init__(self) -> None:
        super().__init__(zoom=True)
        self.study: Study | None = None
        self._view: View = "rates"
        self._held: int | None = None

    def show_study(self, study: Study | None, view: View) -> None:
        """The axes stand still while a quote is held."""
        self.study, self._view = study, view
        had_canvas = self.canvas is not None
        self.set_chart(study.chart(view) if study else None, keep_view=self._held is not None)
        if self.canvas is not None and not had_canvas:
            self.canvas.viewport().installEventFilter(self)

    def readout_at(self, x: float, y: float) -> str:
        study = self.study
        if study is None or self._view != "rates":
            return super().readout_at(x, y)
        if study.bonds and (at := self._nearest(study.bond_years(), study.bonds["rate_pct"], x, y)) is not None:
            bond = next(study.bonds.take(np.array([at])).records())
            premium = tr("Premium: {bp} bp", bp=figures.figure(bond["spread_bp"], 1))
            return "\n".join([bond["id"], str(bond["maturity"]), figures.percent(bond["rate_pct"], 4), premium])
        curve, table, lines = study.shown.curve, study.shown.table, []
        days = np.array([min(max(round(x * YEAR), 0), 40_000)])
        if (at := self._quote_at(x, y)) is not None:
            days[0], quote = table["days"][at], figures.percent(table["quote_pct"][at], 4)
            lines.append(f"{table['tenor'][at]} {table['kind'][at]}: {quote}")
        lines.append(str(curve.as_of + days[0]))
        lines.append(f"{tr('Zero rate')}: {figures.percent(curve.rate(days)[0] * 100, 4)}")
        later = np.flatnonzero(table["days"] >= days[0])
        if len(later):
            forward = table["forward_pct"][later[table["days"][later].argmin()]]
            lines.append(f"{tr('Forward')}: {figures.percent(forward, 4)}")
        if study.compared:
            difference = study.difference_bp(days.astype(float))[0]
            lines.append(tr("Difference: {bp} bp", bp=figures.figure(difference, 2)))
        return "\n".join(lines)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent) or self.study is None:
            return False
        scene: QPointF = self.canvas.mapToScene(event.position().toPoint())
        point = self.item.vb.mapSceneToView(scene)
        at = self._quote_at(point.x(), point.y())
        if self._held is None:
            self.canvas.viewport().setCursor(Qt.CursorShape.ArrowCursor if at is None else Qt.CursorShape.SizeVerCursor)
            if (
                at is not None
                and event.type() == QEvent.Type.MouseButtonPress
                and event.button() == Qt.MouseButton.LeftButton
            ):
                self._held = int(self.study.shown.rows[at])
                self.readout.hide()
        elif event.type() == QEvent.Type.MouseMove:
            self.dragged.emit(self._held, round(point.y(), 3))
        elif event.type() == QEvent.Type.MouseButtonRelease:
            self._held = None
            self.item.enableAutoRange()
            return True
        return self._held is not None

    def _quote_at(self, x: float, y: float) -> int | None:
        if self.study is None or self._view != "rates":
            return None
        table = self.study.shown.table
        return self._nearest(table["days"] / YEAR, table["quote_pct"], x, y)

    def _nearest(self, xs: Floats, ys: Floats, x: float, y: float) -> int | None:
        per_x, per_y = self.item.vb.viewPixelSize()
        distance = np.nan_to_num(np.hypot((xs - x) / per_x, (ys - y) / per_y), nan=np.inf)
        return int(distance.argmin()) if len(distance) and distance.min() <= _REACH else None
