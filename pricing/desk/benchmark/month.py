"""A month's rate, and whether its bonds are the ones that the ECB's principles ask for."""

import datetime as dt
import math
import re
from functools import cached_property

import numpy as np

from pricing.arrays import Dates, Day, Floats, Ints, at, sum_runs
from pricing.book.book import Book
from pricing.conventions.dates import EARLIEST, LATEST, add_months, days_between
from pricing.desk.benchmark.daily import DailyYields
from pricing.desk.issuers import country_of, is_government
from pricing.desk.problems import gathered
from pricing.language import tr
from pricing.market.market import Market
from pricing.problems import AliquotError, Problem

SHORTEST_MONTHS, LONGEST_MONTHS = 114, 126
HISTORY_MONTHS = 24
_NOTICE_MONTHS = 3
_DAYS_IN_YEAR = 365.25


def read_month(text: str) -> dt.date:
    """The first day of 2026-11, 11/2026 or 11.2026."""
    match = re.fullmatch(r"(?P<y>\d{4})[-/.](?P<m>\d\d?)|(?P<n>\d\d?)[-/.] ?(?P<z>\d{4})", text.strip())
    year, month = (int(match["y"] or match["z"]), int(match["m"] or match["n"])) if match else (0, 0)
    if not (EARLIEST.year <= year <= LATEST.year and 1 <= month <= 12):
        raise AliquotError(tr("“{text}” is not a month such as 2026-11.", text=text))
    return dt.date(year, month, 1)


def residual_years(maturity: Dates, day: Dates | Day) -> Floats:
    return np.where(np.isnat(maturity), np.nan, days_between(day, maturity) / _DAYS_IN_YEAR)


def band(maturity: Dates) -> tuple[Dates, Dates]:
    """The first and the last day with 9.5 to 10.5 years left."""
    enters, leaves = (
        np.where(np.isnat(maturity), maturity, add_months(maturity, -one)) for one in (LONGEST_MONTHS, SHORTEST_MONTHS)
    )
    return enters, leaves


class Benchmark:
    """The month that holds the day `month`, by default the valuation date's. `last` is its last day that counts.

    `rows` are the rows of Benchmarks that cover any of its days, and `bond` their rows on Bonds.
    """

    def __init__(self, book: Book, date: dt.date, month: dt.date | None = None) -> None:
        self.book, self.date, self.market = book, date, Market(book, date)
        self.month = np.datetime64(month or date, "M")
        self.first: Day = self.month.astype("M8[D]")
        self.last: Day = min((self.month + 1).astype("M8[D]") - 1, self.market.date)
        self.daily = DailyYields(self.market, self.first, self.last)
        sheet = book["Benchmarks"]
        self.rows: Ints = np.flatnonzero((sheet.dates("from") <= self.last) & ~(sheet.dates("to") < self.first))
        self.ids = sheet.labels("id").take(self.rows)
        self.bond: Ints = self.ids.rows_in(book["Bonds"].labels("id"))
        self.maturity: Dates = at(book["Bonds"].dates("maturity"), self.bond)
        self.since: Dates = np.maximum(sheet.dates("from")[self.rows], self.first)
        self.until: Dates = np.fmin(sheet.dates("to")[self.rows], self.last)

    @property
    def average_pct(self) -> float:
        """NaN while an error keeps a day out: the mean of the others would pass for the month's."""
        daily = self.daily
        return (
            math.fsum(daily.rate) / len(daily.rate) if len(daily.rate) and not daily.findings.failed.any() else math.nan
        )

    @cached_property
    def history(self) -> DailyYields:
        """The two years up to the valuation date."""
        first = (np.datetime64(self.date, "M") - HISTORY_MONTHS + 1).astype("M8[D]")
        return DailyYields(self.market, first, self.market.date)

    @cached_property
    def candidates(self) -> Ints:
        """Rows of Bonds that could take over, the nearest to ten years first.

        They are fixed-rate government bonds of the selected bonds' country and currency.
        """
        bonds, book, known = self.book["Bonds"], self.book, self.bond[self.bond >= 0]
        issuer, currency, ids = bonds.labels("issuer"), bonds.labels("currency"), bonds.labels("id")
        fits = is_government(book, issuer)
        if len(known):
            country = country_of(book, issuer)
            fits &= country.among(*country.take(known).distinct()) | ~country.take(known).given.any()
            fits |= issuer.among(*issuer.take(known).distinct()) & ~fits.any()
            fits &= currency.among(*currency.take(known).distinct())
        fits &= ~bonds.has("index") & ~self.market.prices.ever_had_factor(ids) & ~self.market.invalid["Bonds"].failed
        fits &= ~(bonds.dates("issue_date") > self.last) & (bonds.dates("maturity") > self.last)
        fits[self.bond[(self.bond >= 0) & (self.until == self.last)]] = False
        rows = np.flatnonzero(fits)
        distance = np.abs(days_between(add_months(self.last, 120), bonds.dates("maturity")[rows]))
        return rows[np.lexsort((-np.nan_to_num(self.turnover(rows)), distance))]

    def turnover(self, bonds: Ints) -> Floats:
        """Over the month; NaN for a bond whose prices carry none."""
        prices = self.market.prices
        rows, bounds = prices.history(self.book["Bonds"].labels("id").take(bonds), self.first)
        values = np.where(prices.sheet.dates("date")[rows] <= self.last, prices.sheet.numbers("turnover")[rows], np.nan)
        return np.where(
            sum_runs(np.isfinite(values) * 1.0, bounds) > 0, sum_runs(np.nan_to_num(values), bounds), np.nan
        )

    @cached_property
    def problems(self) -> list[Problem]:
        sheet, found = self.book["Benchmarks"], [*self.daily.problems(), *self._unreadable_prices()]
        for at_row in np.flatnonzero(self.bond >= 0).tolist():
            found += self._principles(at_row)
        if not len(sheet):
            message, remedy = tr("No bond is selected as the benchmark."), tr("Add one to Benchmarks.")
            found.append(Problem("error", "empty", message, remedy, sheet.place()))
        elif not len(self.daily.days) and not self.daily.findings.failed.any():
            message = tr("No day of {month} up to {date} has a rate.", month=self.month, date=self.date)
            remedy = tr("Check the month, the bonds selected for it, and their prices.")
            found.append(Problem("error", "no_days", message, remedy, sheet.place()))
        return gathered(self.market, ("Benchmarks",), found)

    def _unreadable_prices(self) -> list[Problem]:
        """A price whose date cannot be read may be the one that a day lacks."""
        sheet = self.book["Prices"]
        undated = ~sheet.has("date") & sheet.labels("id").among(*self.ids.distinct())
        return [
            *self.market.validation.notes(("Prices", "Bonds")),
            *(one for _, one in self.market.invalid["Prices"].each(undated)),
        ]

    def _principles(self, at_row: int) -> list[Problem]:
        id, place = self.ids[at_row], self.book["Benchmarks"].place(self.rows[at_row], "id")
        issuer = self.book["Bonds"].labels("issuer").take(self.bond[at_row : at_row + 1])
        maturity, since, until = self.maturity[at_row : at_row + 1], self.since[at_row], self.until[at_row]
        (enters,), (leaves,) = band(maturity)
        replace, found = tr("Select a bond that is nearer to ten years."), []
        if not is_government(self.book, issuer)[0]:
            message = tr("The issuer of {id} is not known to be a central government.", id=id)
            remedy = tr("Select a government bond, or give its issuer the sector government.")
            found.append(Problem("warning", "not_government", message, remedy, place, id))
        if since < enters:
            message = tr("{id} has more than 10.5 years left until {date}.", id=id, date=enters)
            found.append(Problem("warning", "outside_band", message, replace, place, id))
        if until > leaves:
            message = tr("{id} has less than 9.5 years left after {date}.", id=id, date=leaves)
            found.append(Problem("warning", "outside_band", message, replace, place, id))
        elif leaves <= add_months(self.last, _NOTICE_MONTHS) and not self._ends_by(at_row, leaves):
            message = tr("{id} leaves the band of 9.5 to 10.5 years after {date}.", id=id, date=leaves)
            found.append(Problem("notice", "leaving_band", message, tr("Plan its replacement."), place, id))
        return found

    def _ends_by(self, at_row: int, day: Day) -> bool:
        return bool(self.book["Benchmarks"].dates("to")[self.rows[at_row]] <= day)


def with_selection(book: Book, id: str, start: dt.date, replace: bool) -> Book:
    """With a bond selected from `start`: in place of those selected then, or beside them in a basket."""
    sheet, day = book["Benchmarks"], np.datetime64(start, "D")
    running = np.flatnonzero((sheet.dates("from") < day) & ~(sheet.dates("to") < day)).tolist()
    record: dict[str, object] = {"id": id, "from": start}
    if running and sheet.has("settlement_days")[running[-1]]:
        record["settlement_days"] = sheet.cell(running[-1], "settlement_days")
    if replace:
        sheet = sheet.with_cells({(row, "to"): start - dt.timedelta(1) for row in running})
        sheet = sheet.without_rows(np.flatnonzero(sheet.dates("from") == day))
    return book.with_sheets(sheet.with_rows([record]))
