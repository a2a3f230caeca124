"""The history of one price, exchange rate or index."""

import datetime as dt
from collections.abc import Mapping

import numpy as np

from desktop.editing.rows import equal_to
from pricing.book.cells import Cell, cell_text
from pricing.book.sheet import Sheet
from pricing.book.validation.duplicates import group_keys
from pricing.language import tr
from pricing.reports.report import Chart, Series

# For each sheet: its figure, the columns that say whose figure it is, and those that set its lines apart.
_PLOTTED = {
    "Prices": ("price", ("id",), ("price_type", "market", "currency")),
    "FxRates": ("rate", ("base", "quote"), ("source",)),
    "Fixings": ("rate_pct", ("index",), ()),
}
_MOST_LINES = 8


def history(sheet: Sheet, record: Mapping[str, Cell], date: dt.date) -> Chart | None:
    """Of whatever `record` is a figure of; None when there is nothing to draw."""
    if sheet.name not in _PLOTTED:
        return None
    figure, owner, apart = _PLOTTED[sheet.name]
    whose = {name: record.get(name) for name in owner}
    spot = ~sheet.has("delivery_date")
    part = sheet.take(np.flatnonzero(equal_to(sheet, whose) & spot & sheet.has(figure) & sheet.has("date")))
    if not len(part):
        return None
    name, keys, series = "/".join(map(cell_text, whose.values())), group_keys(part, apart), []
    for key in np.unique(keys)[:_MOST_LINES]:
        rows = np.flatnonzero(keys == key)
        rows = rows[np.argsort(part.dates("date")[rows], kind="stable")]
        legend = ", ".join(filter(None, (part.labels(column)[rows[0]] for column in apart))) or name
        series.append(Series(legend, part.dates("date")[rows], part.numbers(figure)[rows]))
    unit = {"Prices": tr("Price"), "Fixings": tr("Rate (%)")}.get(sheet.name) or tr(
        "{quote} for one {base}", quote=whose["quote"], base=whose["base"]
    )
    return Chart(tr("History of {name}", name=name), "", unit, series, [(np.datetime64(date), tr("Valuation date"))])
