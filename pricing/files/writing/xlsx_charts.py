"""Native Excel charts."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

import numpy as np

from pricing.files.writing import chart_layout
from pricing.files.writing import house_style as house
from pricing.files.writing.xlsx import DATE, HEADER, Workbook, Worksheet, serial
from pricing.language import tr
from pricing.reports.report import Chart

CHART_ROWS = 17
_SIZE = {"width": 760, "height": 320}
_FONT = {"size": 9, "bold": False, "color": house.GREY}
# [sheet, first row, first column, last row, last column], as XlsxWriter takes a range.
Cells = list[Any]


def dress(drawn: Any, title: str, x_axis: dict[str, Any], y_axis: dict[str, Any], legend: bool) -> Any:
    """Give a chart the house style. An axis has at least its `name`."""
    axis = {"name_font": _FONT, "num_font": _FONT, "line": {"color": house.RULE}, "label_position": "low"}
    grid = {"visible": True, "line": {"color": house.RULE, "width": 0.5}}
    for setter, settings in ((drawn.set_x_axis, x_axis), (drawn.set_y_axis, y_axis | {"major_gridlines": grid})):
        setter(axis | settings | {"name": _literal(str(settings["name"]))})
    drawn.set_title({"name": _literal(title), "name_font": {"size": 11, "bold": True, "color": house.INK}})
    drawn.set_legend({"position": "bottom", "font": _FONT} if legend else {"none": True})
    drawn.set_chartarea({"border": {"color": house.RULE}})
    drawn.set_size(_SIZE)
    return drawn


def look(style: str, number: int) -> dict[str, Any]:
    colour = house.series_colour(number)
    if style == "bars":
        return {"fill": {"color": colour}, "gap": 60}
    if style == "points":
        dot = {"type": "circle", "size": 6, "fill": {"color": colour}, "border": {"color": colour}}
        return {"line": {"none": True}, "marker": dot}
    line = {"color": colour, "width": 1.75, "dash_type": "dash" if style == "dashed" else "solid"}
    return {"line": line, "marker": {"type": "none"}}


class Charts:
    """Draws a report's charts from figures that it keeps on a sheet of their own."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._sheet: Worksheet = None
        self._next_column = 0

    def draw(self, chart: Chart) -> Any:
        if chart.waterfall:
            return self._waterfall(chart)
        if chart_layout.has_names(chart) or any(series.style == "bars" for series in chart.series):
            return self._by_category(chart)
        return self._scatter(chart)

    def _scatter(self, chart: Chart) -> Any:
        drawn = self._workbook.xlsx.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
        for number, series in enumerate(chart.series):
            if len(series.x):
                data = self._series(series.name, self._keep(chart.x_title, series.x), series.y)
                drawn.add_series(data | look(series.style, number))
        heights = np.concatenate([np.asarray(series.y, float) for series in chart.series])
        for x, label in chart.marks:
            data = self._series(label, self._keep(chart.x_title, [x, x]), [np.nanmin(heights), np.nanmax(heights)])
            drawn.add_series(data | look("dashed", -1))
        x_axis: dict[str, Any] = {"name": chart.x_title}
        xs = [x for series in chart.series for x in np.asarray(series.x).tolist()] + [x for x, _ in chart.marks]
        days = [serial(x) for x in map(_plain, xs) if type(x) is dt.date]
        if days:
            x_axis |= DATE | {"min": min(days), "max": max(days) + 1}
        return dress(drawn, chart.title, x_axis, {"name": chart.y_title}, len(drawn.series) > 1)

    def _by_category(self, chart: Chart) -> Any:
        names, columns = chart_layout.categories(chart)
        x = self._keep(chart.x_title, names)
        parts: dict[str, Any] = {}
        for number, (series, y) in enumerate(zip(chart.series, columns, strict=True)):
            kind = "column" if series.style == "bars" else "line"
            if kind not in parts:
                parts[kind] = self._workbook.xlsx.add_chart({"type": kind})
            parts[kind].add_series(self._series(series.name, x, y) | look(series.style, number))
        drawn = parts.get("column") or parts["line"]
        if len(parts) > 1:
            drawn.combine(parts["line"])
        drawn.show_blanks_as("span")
        y_axis: dict[str, Any] = {"name": chart.y_title}
        if "column" in parts and not any((np.asarray(y, float) < 0).any() for y in columns):
            y_axis["min"] = 0  # Excel would cut the foot off bars of like height.
        return dress(drawn, chart.title, {"name": chart.x_title}, y_axis, len(chart.series) > 1)

    def _waterfall(self, chart: Chart) -> Any:
        """Stacked columns on an unseen base. A bar that crosses zero has a part on each side."""
        names, (values,) = chart_layout.categories(chart)
        starts, ends = chart_layout.waterfall_bars(values)
        low, high = np.minimum(starts, ends), np.maximum(starts, ends)
        x = self._keep(chart.x_title, names)
        drawn = self._workbook.xlsx.add_chart({"type": "column", "subtype": "stacked"})
        base = low.clip(min=0) + high.clip(max=0)
        drawn.add_series(self._series(tr("Base"), x, base) | {"fill": {"none": True}, "gap": 40})
        colours = [house.INK, *(house.GAIN if value >= 0 else house.LOSS for value in values[1:-1]), house.INK]
        points = [{"fill": {"color": colour}} for colour in colours]
        for part in (high.clip(min=0) - low.clip(min=0), low.clip(max=0) - high.clip(max=0)):
            drawn.add_series(self._series(chart.series[0].name, x, part) | {"points": points})
        y_axis = {"name": chart.y_title, "num_format": "#,##0"} | ({"min": int(starts[0])} if starts[0] > 0 else {})
        return dress(drawn, chart.title, {"name": chart.x_title}, y_axis, False)

    def _series(self, name: str, x: Cells, y: Any) -> dict[str, Cells]:
        values = self._keep(name, y)
        return {"name": [values[0], 0, values[2]], "categories": x, "values": values}

    def _keep(self, title: str, values: Sequence[Any] | Any) -> Cells:
        if self._sheet is None:
            self._sheet = self._workbook.add_sheet(self._workbook.reserve("Chart data"), tab=house.GREY)
            self._sheet.freeze_panes(1, 0)
        column, self._next_column = self._next_column, self._next_column + 1
        self._sheet.set_column(column, column, 18)
        self._workbook.put(self._sheet, 0, column, title, HEADER)
        self._workbook.put_column(self._sheet, 1, column, list(map(_plain, values)))
        return [self._sheet.name, 1, column, len(values), column]


def _plain(value: Any) -> Any:
    plain = value.tolist() if isinstance(value, np.generic) else value
    return plain if plain == plain else None


def _literal(text: str) -> str:
    """XlsxWriter takes a title such as "A!B1" for a reference."""
    return text.replace("!", "\N{LATIN LETTER RETROFLEX CLICK}")
