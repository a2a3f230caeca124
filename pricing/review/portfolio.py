"""One day's holdings, kept as they are while the date moves."""

import datetime as dt
from dataclasses import replace

import numpy as np

from pricing.arrays import Bools, Day
from pricing.book.book import Book
from pricing.book.memo import Memo
from pricing.book.sheet import Sheet
from pricing.book.sheets import CONTRACTS
from pricing.conventions.dates import as_date, day
from pricing.decree.appraisal import Appraisal
from pricing.decree.contracts import in_portfolio
from pricing.decree.financing import is_open
from pricing.market.market import Market

# The column that says from when a row is in the portfolio, where `trade_date` alone does not.
_BEGINS = {"Accounts": "date", "Claims": "date", "Repos": "start", "Collateral": "date"}


def scratch(book: Book) -> Book:
    """The same book with a memo of its own, so that variants of it do not evict what the window reuses."""
    return replace(book, memo=Memo())


def rows_where(sheet: Sheet, keep: Bools) -> Sheet:
    return sheet if keep.all() else sheet.take(np.flatnonzero(keep))


def without_columns(sheet: Sheet, *names: str) -> Sheet:
    return replace(sheet, columns={name: column for name, column in sheet.columns.items() if name not in names})


def frozen(market: Market) -> Book:
    """The book with only what is held on the market's date, and with nothing booked in or out on any other."""
    book = market.book
    kept = {name: in_portfolio(market, book[name], from_date=name in _BEGINS) for name in CONTRACTS}
    kept["Repos"] = is_open(market, book["Repos"]) | market.invalid["Repos"].failed
    kept["Collateral"] = ~(book["Collateral"].dates("date") > market.date)
    sheets = (rows_where(book[name], keep) for name, keep in kept.items() if len(keep))
    return scratch(book).with_sheets(*(without_columns(sheet, "trade_date", "settled") for sheet in sheets))


def appraised_on(holdings: Book, on: Day | dt.date) -> Appraisal:
    """`frozen` holdings on another day. Money that came later is there already, and has earned nothing yet."""
    date = day(on)
    later = ((holdings[name], column) for name, column in _BEGINS.items())
    moved = (
        sheet.with_column(column, np.minimum(sheet.dates(column), date))
        for sheet, column in later
        if (sheet.dates(column) > date).any()
    )
    return Appraisal(holdings.with_sheets(*moved), date)


def business_day_before(market: Market) -> dt.date:
    return as_date(market.calendars.shift(np.array([market.date]), -1)[0])
