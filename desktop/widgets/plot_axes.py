"""Axes with real dates and with numbers in the user's locale. Importing this imports pyqtgraph."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg

from desktop import figures

# Steps between ticks, with their length in days.
_DATE_STEPS = [
    *(("D", days, days) for days in (1, 2, 7, 14)),
    *(("M", months, months * 30.4) for months in (1, 2, 3, 6)),
    *(("Y", years, years * 365.25) for years in (1, 2, 5, 10, 20, 50, 100, 1000)),
]
_FARTHEST_DAY = 2_900_000


class Axis(pg.AxisItem):  # type: ignore[misc]
    """Counts in days from 1970 when `dates`; has a tick for each of `categories` when there are any."""

    def __init__(self, orientation: str) -> None:
        self.dates = False
        self.categories: Sequence[str] = ()
        super().__init__(orientation)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0, tickLength=0, tickTextOffset=6, tickAlpha=255)

    def tickValues(self, low: float, high: float, size: float) -> Any:
        per_pixel = (high - low) / max(size, 1)
        if self.categories:
            step = max(math.ceil(per_pixel * (7 * min(max(map(len, self.categories)), 10) + 4)), 1)
            return [(step, [at for at in range(0, len(self.categories), step) if low <= at <= high])]
        if self.dates:
            unit, step, days = next(
                (one for one in _DATE_STEPS if one[2] >= per_pixel * _room(one[0])), _DATE_STEPS[-1]
            )
            ends = np.clip([low, high], -700_000, _FARTHEST_DAY).astype(np.int64).astype("M8[D]")
            first, last = ends.astype(f"M8[{unit}]").astype(np.int64).tolist()
            ticks = np.arange(first - first % step, last + 1, step).astype(f"M8[{unit}]").astype("M8[D]")
            return [(days, [day for day in ticks.astype(np.int64).tolist() if low <= day <= high])]
        least = per_pixel * (70 if self.orientation == "bottom" else 28)
        if not 0 < least < math.inf:
            return []
        power = 10.0 ** math.floor(math.log10(least))
        spacing = next(power * times for times in (1, 2, 5, 10) if power * times >= least)
        return [(spacing, [at * spacing for at in range(math.ceil(low / spacing), math.floor(high / spacing) + 1)])]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self.categories:
            room = max(int(self.width() * spacing / max(self.range[1] - self.range[0], 1) / 6.5), 4)
            names = (self.categories[int(at)] for at in values)
            return [name if len(name) <= room else name[: room - 1] + "…" for name in names]
        if self.dates:
            length = 4 if spacing > 360 else 7 if spacing > 28 else 10
            return [str(np.datetime64(int(day), "D"))[:length] for day in values]
        return [figures.figure(value, max(0, -math.floor(math.log10(spacing) + 1e-9))) for value in values]


def _room(unit: str) -> int:
    """The pixels that a tick's text needs."""
    return {"D": 84, "M": 64, "Y": 46}[unit]
