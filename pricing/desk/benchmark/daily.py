"""Each selected bond's yield on each day of a span, and the days' rates."""

import numpy as np

from pricing.arrays import Bools, Dates, Day, Floats, Ints, at, first_given, runs
from pricing.conventions.dates import days_between
from pricing.decree.yields import isma_yields
from pricing.labels import Labels
from pricing.language import tr
from pricing.market.market import Market
from pricing.problems import Findings, Problem

_MOST_DATES_NAMED = 6


class DailyYields:
    """A quote is one selected bond on one day that is a business day, or on which a selected bond has a price.

    Quotes stand in order of date. `rate` has a row for each of `days`: those on which every quote has a yield.
    """

    def __init__(self, market: Market, first: Day, last: Day) -> None:
        self.market, bonds, prices = market, market.book["Bonds"], market.prices.sheet
        self.selection, self.date = _selected(market, first, min(last, market.date))
        self.ids = market.book["Benchmarks"].labels("id").take(self.selection)
        self.bond = self.ids.rows_in(bonds.labels("id"))
        self._keep_quoted_days()
        quotes = market.prices.last(self.ids, as_of=self.date)
        self.priced: Bools = quotes.date == self.date
        self.price_row: Ints = np.where(self.priced, quotes.row, -1)
        self.price: Floats = at(prices.numbers("price"), self.price_row)
        self.is_dirty = prices.labels("price_type").take(self.price_row).among("dirty")
        self.findings = Findings(len(self.date))
        self.findings.inherit(market.invalid["Benchmarks"], self.selection)
        self.findings.inherit(market.invalid["Bonds"], self.bond)
        self.findings.error((self.bond < 0) & ~self.findings.failed, self._no_bond)
        self.findings.inherit(quotes.findings, where=self.priced)
        market.needs_calendar(self.findings, bonds.labels("calendar").take(self.bond), self.priced)
        self._solve()
        days, self.day_of = np.unique(self.date, return_inverse=True)
        counts = np.bincount(self.day_of, minlength=len(days))
        rates = np.bincount(self.day_of, self.yield_pct, len(days)) / np.maximum(counts, 1)
        known = np.isfinite(rates)
        self.days: Dates = days[known]
        self.rate: Floats = rates[known]
        self.bonds_in_day: Ints = counts[known]

    def problems(self) -> list[Problem]:
        found = [problem for _, problem in self.findings.each()]
        missing = ~self.priced & ~self.findings.failed
        for id in self.ids.take(np.flatnonzero(missing)).distinct():
            dates = self.date[missing & self.ids.among(id)].tolist()
            named = ", ".join(map(str, dates[:_MOST_DATES_NAMED])) + ", …" * (len(dates) > _MOST_DATES_NAMED)
            message = tr("{id} has no price for {dates}. Days left out: {count}.", id=id, dates=named, count=len(dates))
            place, proposal = self.market.prices.sheet.place(None, "price"), (("id", id), ("date", dates[0]))
            found.append(Problem("warning", "day_left_out", message, tr("Add it to Prices."), place, id, proposal))
        return found

    def _keep_quoted_days(self) -> None:
        market = self.market
        calendar = market.book["Bonds"].labels("calendar").take(self.bond)
        priced = market.prices.last(self.ids, as_of=self.date).date == self.date
        kept = np.flatnonzero(
            np.isin(self.date, self.date[priced | market.calendars.is_business_day(self.date, calendar)])
        )
        self.selection, self.date, self.bond = self.selection[kept], self.date[kept], self.bond[kept]
        self.ids = self.ids.take(kept)

    def _solve(self) -> None:
        """`settled` has a row for each of the `solved` quotes."""
        market = self.market
        self.solved: Ints = np.flatnonzero(self.priced & ~self.findings.failed)
        rows, bond = self.solved, self.bond[self.solved]
        lag = market.book["Benchmarks"].numbers("settlement_days")[self.selection[rows]].astype(np.int64)
        settlement = market.calendars.shift(self.date[rows], lag, market.book["Bonds"].labels("calendar").take(bond))
        self.settled = isma_yields(market, bond, settlement, self.price[rows], self.is_dirty[rows])
        self.slot: Ints = np.full(len(self.date), -1)
        self.slot[rows] = np.arange(len(rows))
        self.findings.inherit(self.settled.findings, self.slot)
        self.settlement: Dates = at(settlement, self.slot)
        rate = np.where(self.price > 0, at(self.settled.rate, self.slot), np.nan)
        self.findings.error((self.slot >= 0) & np.isnan(rate) & ~self.findings.failed, self._no_yield)
        self.yield_pct: Floats = np.where(self.findings.failed, np.nan, rate * 100)

    def _no_bond(self, quote: int) -> Problem:
        id, place = self.ids[quote], self.market.book["Benchmarks"].place(self.selection[quote], "id")
        return Problem("error", "not_a_bond", tr("{id} is not on Bonds.", id=id), tr("Select a bond."), place, id)

    def _no_yield(self, quote: int) -> Problem:
        id, place = self.ids[quote], self.market.prices.sheet.place(self.price_row[quote], "price")
        message = tr("No yield gives the price of {id} on {date}.", id=id, date=self.date[quote])
        return Problem("error", "no_yield", message, tr("Check the price and the bond's maturity."), place, id)


def _selected(market: Market, first: Day, last: Day) -> tuple[Ints, Dates]:
    """Rows of Benchmarks with each calendar day that they cover. A bond that is selected twice counts once."""
    sheet = market.book["Benchmarks"]
    start, end = first_given(sheet.dates("from"), first), first_given(sheet.dates("to"), last)
    # Crossed dates are an error of the row, which must reach the days that may have been meant.
    crossed = sheet.dates("to") < sheet.dates("from")
    start, end = np.maximum(np.where(crossed, end, start), first), np.minimum(np.where(crossed, start, end), last)
    counts = (days_between(start, end) + 1).clip(0)
    rows, dates = np.repeat(np.arange(len(sheet)), counts), runs(start.view(np.int64), counts)
    ids: Labels = sheet.labels("id").take(rows)
    valid = ~market.invalid["Benchmarks"].failed[rows]
    order = np.lexsort((valid, ids.codes, dates))
    _, once = np.unique(np.stack([dates[order], ids.codes[order]]), axis=1, return_index=True)
    return rows[order[once]], dates[order[once]].view("M8[D]")
