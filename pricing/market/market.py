"""A book's market data as of one date. Nothing dated later is ever seen through it."""

import datetime as dt
from functools import cached_property

import numpy as np

from pricing.arrays import Bools, Day
from pricing.book.book import Book
from pricing.book.validation import validate
from pricing.conventions.calendars import Calendars
from pricing.conventions.dates import add_months, day
from pricing.labels import Labels
from pricing.market.curves import Curves, RateShift
from pricing.market.fixings import Fixings
from pricing.market.fx import FxRates
from pricing.market.prices import Prices
from pricing.problems import Findings


class Market:
    """`invalid[sheet]` are the findings of validation. `shift` moves the zero rates of every curve."""

    def __init__(self, book: Book, date: dt.date | Day, shift: RateShift | None = None) -> None:
        self.book, self.date = book, day(date)
        self.one_year: Day = add_months(self.date, 12)
        self.validation = validate(book)
        self.invalid = self.validation.findings
        default = str(book.setting("calendar"))
        self.calendars = book.memo.get("calendars", (book["Holidays"], default), lambda: _calendars(book, default))
        self.curves = Curves(book["Curves"], self.invalid["Curves"], self.calendars, self.date, shift)
        self.fx = FxRates(book["FxRates"], self.invalid["FxRates"], self.calendars, self.date)
        self.prices = Prices(book, self.invalid["Prices"], self.date)

    @cached_property
    def fixings(self) -> Fixings:
        sheet = self.book["Fixings"]
        return self.book.memo.get("fixings", (sheet,), lambda: Fixings(sheet))

    def needs_setting(self, findings: Findings, name: str, where: Bools) -> None:
        """Rows that depend on a setting get no value while it is unreadable, or may be a row with no name."""
        row, nameless = self.book.setting_row(name), np.flatnonzero(~self.book["Settings"].has("setting"))
        if row is None and len(nameless):
            row = int(nameless[0])
        if row is not None:
            findings.inherit(self.invalid["Settings"], np.broadcast_to(row, findings.size), where)

    def needs_calendar(self, findings: Findings, names: Labels, where: Bools) -> None:
        """Likewise for rows that count business days."""
        self.needs_setting(findings, "calendar", where & ~names.given)
        failed = np.flatnonzero(self.invalid["Holidays"].failed)
        if len(failed):
            broken = self.book["Holidays"].labels("calendar").take(failed).rename(str.upper)
            found = names.otherwise(self.calendars.default).rename(str.upper).rows_in(broken)
            nameless = failed[~broken.given].max(initial=-1)
            findings.inherit(self.invalid["Holidays"], np.where(found >= 0, failed[found], nameless), where)


def _calendars(book: Book, default: str) -> Calendars:
    sheet = book["Holidays"]
    names, dates = sheet.labels("calendar").rename(str.upper), sheet.dates("date")
    return Calendars(default, {name: dates[names.among(name) & sheet.has("date")] for name in names.distinct()})
