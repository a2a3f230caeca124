"""Books for the tests of files, and a way to compare two."""

import datetime as dt

import numpy as np

from pricing.book.book import Book
from pricing.book.sheet import Sheet
from pricing.book.sheets import SHEETS
from pricing.labels import Labels

REFERENCE_BOOKS = ("securities", "gaps", "derivatives", "desk")


def contents(book):
    """Every cell, with the order of the columns."""
    sheets = {name: [(key, sheet.cells(key)) for key in sheet.columns] for name, sheet in book.sheets.items()}
    return sheets, {name: [list(row) for row in rows] for name, rows in book.extras.items()}


def small_book():
    return Book.from_records(
        Settings=[{"setting": "valuation_date", "value": "2026-11-20"}],
        Funds=[{"fund": "F", "name": "Dlhopisový fond", "units": 1000}],
        Equities=[{"currency": "EUR", "id": "007", "name": "=1+1", "desk": "north"}],
        Positions=[{"fund": "F", "id": "007", "quantity": 10}],
        Prices=[{"id": "007", "date": dt.date(2026, 11, 20), "price": 12.5}],
    )


def price_history(securities, days, first_day=0, level=100.0):
    """Sorted by security, so that a new day's rows land all over the sheet."""
    day = np.tile(np.arange(first_day, first_day + days), securities)
    code = np.repeat(np.arange(securities, dtype=np.int32), days)
    columns = {
        "id": Labels(code, [f"S{number}" for number in range(securities)]),
        "date": np.datetime64("2026-01-01") + day,
        "price": level + np.sin(day * 1009.0 + code * 0.37),
    }
    return Book({"Prices": Sheet(SHEETS["Prices"], len(day), columns)})
