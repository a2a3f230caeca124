"""A chart on paper, drawn with reportlab's shapes."""

import datetime as dt
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from reportlab.graphics import shapes
from reportlab.lib.colors import HexColor

from pricing.arrays import Floats
from pricing.files.writing import chart_layout
from pricing.files.writing import house_style as house
from pricing.files.writing.pdf_fonts import BOLD, REGULAR, drawable, width_of
from pricing.reports import words
from pricing.reports.report import Chart

_HEIGHT, _WIDEST = 215.0, 520.0
_TOP, _BOTTOM = _HEIGHT - 34, 42.0
_SIZE = 7.5
Ticks = list[tuple[float, str]]


def draw_chart(chart: Chart, room: float) -> Any:
    if chart.waterfall or chart_layout.has_names(chart):
        names, ys = chart_layout.categories(chart)
        xs: list[Floats] = [np.arange(len(names), dtype=float)] * len(ys)
        x_range, x_ticks = (-0.5, len(names) - 0.5), [(float(at), name) for at, name in enumerate(names)]
        marks = [(float(names.index(str(x))), label) for x, label in chart.marks if str(x) in names]
    else:
        xs, ys = [_numbers(one.x) for one in chart.series], [np.asarray(one.y, float) for one in chart.series]
        marks = [(float(_numbers([x])[0]), label) for x, label in chart.marks]
        low, high = _extent(np.concatenate([*xs, [x for x, _ in marks]]))
        x_range = (low - (high - low) * 0.04, high + (high - low) * 0.04)
        x_ticks = _date_ticks(*x_range) if np.asarray(chart.series[0].x).dtype.kind == "M" else _ticks(*x_range)
    bars = [at for at, series in enumerate(chart.series) if series.style == "bars"]
    if chart.waterfall:
        starts, ends = chart_layout.waterfall_bars(ys[0])
        plot = _Plot(chart, min(room, _WIDEST), x_range, x_ticks, np.concatenate([starts, ends]))
        plot.waterfall(ys[0], starts, ends)
        return plot.drawing
    plot = _Plot(chart, min(room, _WIDEST), x_range, x_ticks, np.concatenate([*ys, [0.0] if bars else []]))
    if bars:
        plot.bars([(xs[at], ys[at], house.series_colour(at)) for at in bars])
    for at, series in enumerate(chart.series):
        if at not in bars:
            plot.curve(xs[at], ys[at], series.style, house.series_colour(at))
    for number, (x, label) in enumerate(marks):
        plot.mark(x, label, number)
    if len(chart.series) > 1:
        plot.legend([series.name for series in chart.series])
    return plot.drawing


class _Plot:
    """A frame with its axes, and what can be drawn in it."""

    def __init__(self, chart: Chart, width: float, x_range: tuple[float, float], x_ticks: Ticks, ys: Floats) -> None:
        self.drawing = shapes.Drawing(width, _HEIGHT, initialFontName=REGULAR)
        low, high = _extent(ys)
        margin = (high - low) * 0.08
        self._x_range, self._y_range = x_range, (low if low == 0 or chart.waterfall else low - margin, high + margin)
        y_ticks = _ticks(*self._y_range)
        self._left, self._right = max(width_of(text, _SIZE) for _, text in y_ticks) + 8, width - 16
        self._text(0, _HEIGHT - 14, chart.title, "start", house.INK, 9.5, BOLD)
        self._text(0, _TOP + 6, chart.y_title, "start")
        self._text((self._left + self._right) / 2, _BOTTOM - 23, chart.x_title)
        for y, text in y_ticks:
            self._line(self._left, self._y(y), self._right, self._y(y), house.GREY if y == 0 else house.RULE)
            self._text(self._left - 4, self._y(y) - 2.5, text, "end")
        self._line(self._left, _BOTTOM, self._right, _BOTTOM, house.GREY)
        free = -math.inf
        for x, text in x_ticks:
            half = width_of(drawable(text), _SIZE) / 2
            self._line(self._x(x), _BOTTOM, self._x(x), _BOTTOM - 3, house.GREY)
            if self._x(x) - half >= free:
                self._text(self._x(x), _BOTTOM - 11, text)
                free = self._x(x) + half + 3

    def bars(self, series: Sequence[tuple[Floats, Floats, str]]) -> None:
        places = np.unique(np.concatenate([self._x(x[np.isfinite(x)]) for x, _, _ in series]))
        width = float(np.clip(np.diff(places).min(initial=40) * 0.7 / len(series), 1.5, 26))
        for number, (xs, ys, colour) in enumerate(series):
            for x, y in _points(xs, ys):
                self._bar(self._x(x) + (number - len(series) / 2) * width, width, 0, y, colour)

    def waterfall(self, values: Floats, starts: Floats, ends: Floats) -> None:
        width = (self._x(1) - self._x(0)) * 0.7
        for at, (value, start, end) in enumerate(zip(values, starts, ends, strict=True)):
            colour = house.INK if at in (0, len(values) - 1) else house.GAIN if value >= 0 else house.LOSS
            self._bar(self._x(at) - width / 2, width, start, end, colour)
            self._text(self._x(at), self._y(max(start, end)) + 3, words.figure(value, 0))

    def curve(self, xs: Floats, ys: Floats, style: str, colour: str) -> None:
        points = [(self._x(x), self._y(y)) for x, y in _points(xs, ys)]
        if style == "points" or len(points) < 2:
            for x, y in points:
                self.drawing.add(shapes.Circle(x, y, 2.2, fillColor=HexColor(colour), strokeColor=None))
        else:
            dashes = [4, 3] if style == "dashed" else None
            flat = [part for point in points for part in point]
            self.drawing.add(shapes.PolyLine(flat, strokeColor=HexColor(colour), strokeDashArray=dashes))

    def mark(self, x: float, label: str, number: int) -> None:
        at = self._x(x)
        self._line(at, _BOTTOM, at, _TOP, house.GREY, [2, 2])
        side, anchor = (3, "start") if at < (self._left + self._right) / 2 else (-3, "end")
        self._text(at + side, _TOP - 8 - 9 * (number % 4), label, anchor)

    def legend(self, names: Sequence[str]) -> None:
        x = self._left
        for number, name in enumerate(names):
            self.drawing.add(shapes.Rect(x, 6, 7, 5, fillColor=HexColor(house.series_colour(number)), strokeColor=None))
            self._text(x + 10, 6, name, "start")
            x += width_of(drawable(name), _SIZE) + 22

    def _x(self, x: Any) -> Any:
        low, high = self._x_range
        return self._left + (x - low) / (high - low) * (self._right - self._left)

    def _y(self, y: float) -> float:
        low, high = self._y_range
        return float(_BOTTOM + (y - low) / (high - low) * (_TOP - _BOTTOM))

    def _bar(self, left: float, width: float, start: float, end: float, colour: str) -> None:
        bottom, top = sorted((self._y(start), self._y(end)))
        self.drawing.add(shapes.Rect(left, bottom, width, top - bottom, fillColor=HexColor(colour), strokeColor=None))

    def _line(self, x: float, y: float, x2: float, y2: float, colour: str, dashes: list[int] | None = None) -> None:
        line = shapes.Line(x, y, x2, y2, strokeColor=HexColor(colour), strokeWidth=0.5, strokeDashArray=dashes)
        self.drawing.add(line)

    def _text(
        self, x: float, y: float, text: str, anchor: str = "middle", colour: str = house.GREY,
        size: float = _SIZE, font: str = REGULAR,
    ) -> None:  # fmt: skip
        look = {"textAnchor": anchor, "fontName": font, "fontSize": size, "fillColor": HexColor(colour)}
        self.drawing.add(shapes.String(x, y, drawable(text), **look))


def _numbers(values: Any) -> Floats:
    """Dates count as days since 1970."""
    array = np.asarray(values)
    if array.dtype.kind in "MO":
        days: Floats = (array.astype("M8[D]") - np.datetime64(0, "D")) / np.timedelta64(1, "D")
        return days
    return array.astype(float)


def _points(xs: Floats, ys: Floats) -> list[tuple[float, float]]:
    known = np.isfinite(xs) & np.isfinite(ys)
    return list(zip(xs[known].tolist(), ys[known].tolist(), strict=True))


def _extent(values: Floats) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
    return (low, high) if high - low > 1e-9 * max(abs(low), abs(high), 1e-3) else (low - 1, high + 1)


def _ticks(low: float, high: float) -> Ticks:
    power = math.floor(math.log10((high - low) / 6))
    step = next(size * 10.0**power for size in (1, 2, 5, 10) if (high - low) / (size * 10.0**power) <= 7)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    places = (count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1))
    return [(place, words.figure(place, decimals)) for place in places]


def _date_ticks(low: float, high: float) -> Ticks:
    days = np.arange(math.ceil(low), math.floor(high) + 1).astype("M8[D]")
    months = days[days == days.astype("M8[M]")]
    years = days[days == days.astype("M8[Y]")]
    chosen, letters = (years, 4) if len(years) >= 3 else (months, 7) if len(months) >= 3 else (days, 10)
    chosen = chosen[:: math.ceil(len(chosen) / 8) or 1]
    dates: list[dt.date] = chosen.tolist()
    return [(float(x), date.isoformat()[:letters]) for x, date in zip(_numbers(chosen), dates, strict=True)]
