"""The carry chart, which names every instrument however many there are."""

import numpy as np

from desktop import theme
from desktop.widgets.plot import Plot

_MOST_UPRIGHT = 10
# The pixels that the title and the legend take.
_FRAME = 50


class CarryPlot(Plot):
    """The axis would skip names that do not fit side by side, so many are set aslant beneath their bars."""

    def decorate(self) -> None:
        import pyqtgraph as pg

        series = self.chart.series if self.chart else []
        names = list(dict.fromkeys(series[0].x.tolist())) if series else []
        crowded = len(names) > _MOST_UPRIGHT
        self.item.getAxis("bottom").setStyle(showValues=not crowded)
        if not crowded:
            return
        heights = np.concatenate([[0], *(one.y for one in series)])
        foot, span = heights.min(), float(np.ptp(heights)) or 1.0
        for x, name in enumerate(names):
            text = pg.TextItem(name, theme.colour("muted"), anchor=(1, 0.5), angle=60)
            text.setPos(x, foot - span * 0.04)
            self.item.addItem(text, ignoreBounds=True)
        # The lower the chart, the more of it the names need.
        share = min(max(map(self.fontMetrics().horizontalAdvance, names)) / max(self.height() - _FRAME, 1), 0.6)
        self.item.addItem(pg.PlotCurveItem([-1.5, 0], [foot - span * (0.1 + share / (1 - share)), 0], pen=None))
