"""The prices that count for each instrument (Art. 4(2))."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from pricing.arrays import Bools, Dates, Day, Ints, at, given
from pricing.book.book import Book
from pricing.book.sheet import Sheet
from pricing.book.sheets import SECURITIES
from pricing.labels import Labels
from pricing.language import tr
from pricing.market.series import Series
from pricing.problems import Findings, Problem
from pricing.workings.term import Term, entry

# The price types that each use takes. Of two on one day, the earlier here is taken.
Use = Literal["market", "nav", "announced"]
_TYPES = {"market": ("clean", "dirty"), "nav": ("nav",), "announced": ("nav", "clean", "dirty")}
LONG_AGO = np.datetime64("1900-01-01")
# Calendar days that hold ten business days, after which a lone price no longer counts for debt or a derivative.
_RECENT_DAYS = 21


@dataclass(frozen=True)
class Quotes:
    """A row of Prices for each row of a table, or -1. Where `doubtful`, an unreadable row may be a later price."""

    row: Ints
    date: Dates
    price: Term
    findings: Findings
    doubtful: Bools

    @property
    def found(self) -> Bools:
        return self.row >= 0


class Prices:
    def __init__(self, book: Book, invalid: Findings, date: Day) -> None:
        self.sheet, self.date = book["Prices"], date
        self._book, self._invalid = book, invalid

    def last(self, ids: Labels, use: Use = "market", as_of: Dates | None = None) -> Quotes:
        """The latest price on or before the valuation date, or each row's own `as_of`."""
        until = self.date if as_of is None else as_of
        rows = self._series(use).last(ids, until)
        dates = at(self.sheet.dates("date"), rows)
        findings, doubts = self.findings(rows, use), Findings(len(rows))
        self._doubt(doubts, ids, dates, until)
        findings.inherit(doubts)
        return Quotes(rows, dates, entry(self.sheet, "price", rows), findings, doubts.failed)

    def either(self, where: Bools, first: Quotes, second: Quotes) -> Quotes:
        rows, findings = np.where(where, first.row, second.row), Findings(len(where))
        findings.inherit(first.findings, where=where)
        findings.inherit(second.findings, where=~where)
        dates, doubtful = np.where(where, first.date, second.date), np.where(where, first.doubtful, second.doubtful)
        return Quotes(rows, dates, entry(self.sheet, "price", rows), findings, doubtful)

    def history(
        self, ids: Labels, since: Day = LONG_AGO, most: int | None = None, use: Use = "market"
    ) -> tuple[Ints, Ints]:
        """Each id's rows up to the valuation date, one a day, and the bounds of each id's run."""
        return self._series(use).between(ids, since, self.date, most)

    def findings(self, rows: Ints, use: Use = "market") -> Findings:
        """What is wrong with these rows, or with another that counts for the same day."""
        sheet, series, findings = self.sheet, self._series(use), Findings(len(rows))
        findings.inherit(self._invalid, rows)
        later, first, price = series.later, series.first, sheet.numbers("price")
        if not len(later):
            return findings
        kind, currency = sheet.labels("price_type").codes, sheet.labels("currency").codes
        factors = [np.nan_to_num(sheet.numbers("factor")[side], nan=1) for side in (later, first)]
        clash = (currency[later] != currency[first]) & (currency[later] >= 0) & (currency[first] >= 0)
        clash = (kind[later] == kind[first]) & (clash | (price[later] != price[first]) | (factors[0] != factors[1]))
        rival = np.full(len(sheet), -1)
        rival[first[clash]] = later[clash]

        def describe(row: int) -> Problem:
            ours, other = int(rows[row]), sheet.place(rival[rows[row]]).row
            id, date = sheet.labels("id")[ours], sheet.dates("date")[ours]
            message = tr(
                "{id} has two different prices for {date}: here and in row {other}.", id=id, date=date, other=other
            )
            remedy = tr("Remove the wrong one, or name the security's principal market.")
            return Problem("error", "two_prices", message, remedy, sheet.place(ours, "price"), id)

        findings.error((at(rival, rows) >= 0) & ~findings.failed, describe)
        return findings

    @cached_property
    def nameless(self) -> int:
        """The latest row with no id, which may be any instrument's; -1 when there is none."""
        failed, dates = self._failed, self.sheet.dates("date")
        rows = failed[(self.sheet.labels("id").codes[failed] < 0) & (dates[failed] <= self.date)]
        return int(rows[dates[rows].argmax()]) if len(rows) else -1

    def ever_had_factor(self, ids: Labels) -> Bools:
        if "factor" not in self.sheet.columns:
            return np.zeros(len(ids), bool)
        rows = np.flatnonzero(self.sheet.has("factor"))
        return ids.rows_in(self.sheet.labels("id").take(rows[self.sheet.dates("date")[rows] <= self.date])) >= 0

    def missing(self, id: str, message: str, remedy: str, date: Day | None = None) -> Problem:
        proposal = (("id", id), ("date", (self.date if date is None else date).item()))
        return Problem("error", "no_price", message, remedy, self.sheet.place(None, "price"), id, proposal)

    def _series(self, use: Use) -> Series:
        return self._book.memo.get(("prices", use), self._sorted_by(self.sheet), lambda: self._sort(use))

    def _sorted_by(self, sheet: Sheet) -> list[object]:
        columns: list[object] = [sheet.columns.get(name) for name in ("id", "date", "price_type", "market")]
        if "market" in sheet.columns:
            columns += [self._book[name].columns.get(column) for name in SECURITIES for column in ("id", "market")]
        return columns

    def _sort(self, use: Use) -> Series:
        sheet, before = self.sheet, self.sheet.grown_from
        ids, dates = sheet.labels("id"), sheet.dates("date")
        extended: Series | None = None
        if before and (known := self._book.memo.peek(("prices", use), self._sorted_by(before))):
            extended = known.extended(ids, dates, self._counting(use, len(before)))
        return extended or Series.of(ids, dates, self._counting(use, 0))

    def _counting(self, use: Use, start: int) -> Ints:
        """The rows from `start` on that this use takes, the preferred type first."""
        sheet = self.sheet
        ids, kind = (sheet.labels(name) for name in ("id", "price_type"))
        counts = (ids.codes[start:] >= 0) & given(sheet.dates("date")[start:]) & self._on_principal_market[start:]
        kind = Labels(kind.codes[start:], kind.names)
        return start + np.concatenate([np.flatnonzero(counts & kind.among(name)) for name in _TYPES[use]])

    @cached_property
    def _on_principal_market(self) -> Bools:
        counts = np.ones(len(self.sheet), bool)
        rows = np.flatnonzero(self.sheet.has("market"))
        if len(rows):
            ids, market = self.sheet.labels("id").take(rows), self.sheet.labels("market").take(rows).rename(str.upper)
            for securities in (self._book[name] for name in SECURITIES):
                principal = securities.labels("market").rename(str.upper).take(ids.rows_in(securities.labels("id")))
                counts[rows] &= ~principal.given | principal.same_as(market)
        return counts

    @cached_property
    def _failed(self) -> Ints:
        failed = np.flatnonzero(self._invalid.failed)
        return failed[self._on_principal_market[failed]] if len(failed) else failed

    def _doubt(self, findings: Findings, ids: Labels, found: Dates, until: Dates | Day) -> None:
        """An unreadable row may be the very price that is wanted, so it stops the older ones from being used."""
        if not len(self._failed):
            return
        sheet, failed = self.sheet, self._failed
        names, dates = sheet.labels("id"), sheet.dates("date")
        undated = failed[~given(dates[failed])]
        findings.inherit(self._invalid, at(undated, ids.rows_in(names.take(undated))))
        dated = failed[given(dates[failed]) & names.given[failed]]
        latest = Series.of(names, dates, dated).last(ids, until)
        findings.inherit(self._invalid, latest, ~(at(dates, latest) < found))
        if (row := self.nameless) >= 0:
            unpriced = ids.given & ~given(found) & (dates[row] >= self.date - _RECENT_DAYS)
            findings.inherit(self._invalid, np.full(len(ids), row), (found < dates[row]) | unpriced)
