"""What a chart looks like, whichever format draws it."""

from typing import Any

import numpy as np

from pricing.arrays import Floats
from pricing.reports import words
from pricing.reports.report import Chart


def has_names(chart: Chart) -> bool:
    """Whether x holds the names of categories."""
    return any(np.asarray(series.x).dtype.kind in "OUS" for series in chart.series)


def is_empty(chart: Chart) -> bool:
    return not any(np.isfinite(np.asarray(series.y, float)).any() for series in chart.series)


def categories(chart: Chart) -> tuple[list[str], list[Floats]]:
    """Every x as a name, and each series' y for each; points of a series that share an x add up."""
    xs = [np.asarray(series.x).tolist() for series in chart.series]
    if chart.waterfall:
        return list(map(_name, xs[0])), [np.asarray(chart.series[0].y, float)]
    distinct = list(dict.fromkeys(x for part in xs for x in part if x is not None))
    place = {x: at for at, x in enumerate(distinct if has_names(chart) else sorted(distinct))}
    columns = []
    for part, series in zip(xs, chart.series, strict=True):
        column = np.full(len(place), np.nan)
        for x, y in zip(part, np.asarray(series.y, float).tolist(), strict=True):
            if x is not None and y == y:
                column[place[x]] = y if np.isnan(column[place[x]]) else column[place[x]] + y
        columns.append(column)
    return list(map(_name, place)), columns


def waterfall_bars(values: Floats) -> tuple[Floats, Floats]:
    """Where each bar starts and ends. The two totals start just below the changes, which they would dwarf."""
    steps = np.nan_to_num(values)
    ends = np.append(steps[:-1].cumsum(), steps[-1])
    low, high = float(ends.min()), float(ends.max())
    floor = max(low - ((high - low) / 2 or low / 100), 0.0) if low > 0 else 0.0
    starts = np.append(floor, ends[:-1])
    starts[-1] = floor
    return starts, ends


def _name(x: Any) -> str:
    return words.figure(x) if isinstance(x, float) else str(x)
