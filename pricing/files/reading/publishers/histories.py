"""One security's price history, as Yahoo Finance, Stooq and Investing.com give it."""

import datetime as dt
import re
from dataclasses import replace

import numpy as np

from pricing.book.declaration import SheetSpec
from pricing.book.sheet import Sheet
from pricing.book.sheets import SHEETS
from pricing.book.sheets.common import DATE, PRICE
from pricing.book.spelling.words import fold
from pricing.files.reading.asides import without_asides
from pricing.files.reading.conventions import Conventions, Hints
from pricing.files.reading.grid import Grid
from pricing.files.reading.importing.extract import is_given
from pricing.files.reading.names import column_named
from pricing.files.reading.sheets import typed_sheet
from pricing.files.reading.table import RawTable, is_figure, shifted_rows, titled_columns
from pricing.language import tr
from pricing.problems import AliquotError

LONDON = re.compile(r"\.L(?![a-z])|[._]uk(?![a-z])", re.IGNORECASE)

_DATES = ("date", "data", "datum", "fecha", "datetime")
# The market price is the close as it was, never the adjusted one. Investing.com calls it Price or Last.
# fmt: off
_CLOSES = ("close", "closelast", "zamkniecie", "schluss", "schlusskurs", "zaro", "zaras", "cierre", "cloture",
           "chiusura", "zuletzt", "ostatnio", "dernier", "ultimo", "last", "price", "cena", "kurz")
# fmt: on
_HEADER_WITHIN, _SAMPLE = 10, 20
_STACKED = [["Price"], ["Ticker"], ["Date"]]
_DAY = SheetSpec("Prices", "", "", (DATE.needed, PRICE.needed))


def price_history(grid: Grid, hints: Hints) -> Sheet | None:
    """A date and a close, beside nothing but other figures of the day. A table with ids is not one."""
    for header in range(min(len(grid.rows), _HEADER_WITHIN)):
        titles = [fold(title) for title in grid.texts(header)]
        # The yfinance library puts "Price", "Ticker" and "Date" above one another in the first column.
        if [grid.texts(row)[:1] for row in range(header, min(header + 3, len(grid.rows)))] == _STACKED:
            return _history(grid, header, 0, titles.index("close"), hints, 2) if titles.count("close") == 1 else None
        date = next((at for at, title in enumerate(titles) if title in _DATES), None)
        close = next((titles.index(name) for name in _CLOSES if name in titles), None)
        if date is not None and close is not None:
            named = {column_named(SHEETS[name], title) for title in titles for name in ("Prices", "Positions", "Bonds")}
            is_list = named - {None, "date", "price", "turnover"} or _names_securities(grid, header, date, close)
            return None if is_list else _history(grid, header, date, close, hints)
    return _history(grid, 0, 0, 4, hints) if _has_candles(grid) else None


def _names_securities(grid: Grid, header: int, date: int, close: int) -> bool:
    """Under a title that we do not know, ids show as words, or as several prices for one day."""
    rows = [grid.texts(row) for row in range(header + 1, min(len(grid.rows), header + _SAMPLE))]
    rows = [row for row in rows if len(row) > max(date, close) and is_figure(row[close])]
    others = (cell for row in rows for at, cell in enumerate(row) if at != date and is_given(cell))
    return not all(map(is_figure, others)) or 2 * len({row[date] for row in rows}) <= len(rows) > 1


def _has_candles(grid: Grid) -> bool:
    """Stooq's columns in a language whose titles are unknown: date, open, high, low, close and perhaps volume."""
    days = [grid.texts(row) for row in range(1, min(len(grid.rows), _SAMPLE)) if grid.rows[row]]
    titles = grid.texts(0)
    if not days or len(titles) not in (5, 6, 7) or not all(title and not is_figure(title) for title in titles):
        return False
    try:
        for date, *figures in days:
            dt.date.fromisoformat(date)
            opening, high, low, close = map(float, figures[:4])
            if not low <= min(opening, close) <= max(opening, close) <= high:
                return False
    except ValueError:
        return False
    return True


def _history(grid: Grid, header: int, date: int, close: int, hints: Hints, skipped: int = 0) -> Sheet:
    titles = [" ".join(title.split()) for title in grid.texts(header)]
    columns, rows = titled_columns(grid, header)
    raw = {"date": columns[titles[date]], "price": columns[titles[close]]}
    # Yahoo writes "null" across a day without trading.
    traded = raw["price"].where(is_given) & (np.arange(len(rows)) >= skipped)
    table = RawTable(grid, _DAY, -1, raw, rows, shifted_rows(grid, header)).take(np.flatnonzero(traded))
    table = replace(without_asides(table)[0], spec=SHEETS["Prices"])
    if not len(table):
        raise AliquotError(tr("{file} holds no prices. Download it again.", file=grid.file))
    return typed_sheet(table, Conventions([table], hints))
