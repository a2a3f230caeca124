"""Bonds' terms resolved into one flat table of payments, and Annex 1's accrued interest."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pricing.arrays import NO_DATE, Bools, Dates, Floats, Ints, at, first_given
from pricing.book.sheet import Sheet
from pricing.conventions import day_counts
from pricing.conventions.calendars import Calendars
from pricing.conventions.dates import add_months, is_month_end
from pricing.conventions.schedules import Grid, Periods, Terms, remaining_periods
from pricing.decree.floating import Floating, FloatingPeriods, floating_rates
from pricing.language import mark, tr
from pricing.market.market import Market
from pricing.problems import Findings
from pricing.workings import time
from pricing.workings.formula import Constant, Formula, apply
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, choose, entry, fraction


@dataclass(frozen=True)
class Payments:
    """What each period pays for 100 nominal, once the floating rates are known."""

    table: Workings
    rate: Figure
    coupon: Term
    cash: Figure
    days: Figure
    years: Figure
    findings: Findings


class BondFlows:
    """The remaining periods of the bonds in `rows`, each as of its own day. It depends on no rate or price.

    `current` is the period in which interest accrues, and `due` one whose coupon has left the price but is
    not yet paid; a lot gets that coupon if it was acquired before `due_from`.
    """

    def __init__(self, sheet: Sheet, rows: Ints, as_of: Dates, valid: Bools, calendars: Calendars) -> None:
        self.sheet, self.rows, self.as_of = sheet, rows, as_of
        self.calendar, self.floats = sheet.labels("calendar").take(rows), sheet.has("index")[rows]
        self.code = day_counts.codes(sheet.labels("day_count"))[rows]
        maturity, roll = sheet.dates("maturity")[rows], sheet.labels("roll").take(rows).where(valid, "none")
        anchor, month_end = (
            first_given(sheet.dates("last_coupon")[rows], maturity),
            sheet.labels("month_end").take(rows),
        )
        ends_months = np.where(month_end.given, month_end.among("yes"), is_month_end(anchor))
        self.grid = Grid.back_from(anchor, np.where(valid, sheet.numbers("frequency")[rows], 1), ends_months)
        self.repaid = calendars.roll(maturity, roll, self.calendar)
        self.matured: Bools = np.minimum(maturity, self.repaid) <= as_of
        self.short: Bools = self.repaid <= add_months(as_of, 12)
        self.live = valid & ~self.matured
        issued, first = sheet.dates("issue_date")[rows], sheet.dates("first_coupon")[rows]
        terms = Terms(self.grid, issued, first, maturity, roll, self.calendar, self.floats)
        self.periods: Periods = remaining_periods(terms, as_of, self.live, calendars)
        self.owner, self.bounds = self.periods.owner, self.periods.bounds
        self.counts = np.diff(self.bounds)
        self.length, self.years = self._fractions()
        self.days = self.periods.paid.view(np.int64) - np.repeat(as_of.view(np.int64), self.counts)
        self.short_flow: Bools = np.repeat(self.short, self.counts)
        self._place_coupons(calendars)
        self.uses_calendar: Bools = ~roll.among("none") | (sheet.numbers("ex_coupon_days")[rows] > 0)

    def con(self, bonds: Ints, start: Dates, end: Dates) -> Floats:
        """The year fraction by each bond's own day count."""
        code, years = self.code[bonds], np.empty(len(bonds))
        icma, other = np.flatnonzero(code == day_counts.ACT_ACT), np.flatnonzero(code != day_counts.ACT_ACT)
        years[other] = day_counts.year_fraction(code[other], start[other], end[other])
        grid = self.grid.take(bonds[icma])
        years[icma] = grid.years(end[icma]) - grid.years(start[icma])
        return years

    def payments(self, market: Market, or_zero: Bools | None = None) -> Payments:
        return self._payments(self._floating(market, or_zero)) if len(self._floating_rows) else self._fixed_payments

    def accrual(self) -> Term:
        """con(t) of Annex 1; negative once the coupon has left the price."""
        fractions = time.as_days(self.code, self._accrued_years)

        def formula(bond: int) -> Formula:
            row = self.current[bond]
            if self.code[bond] == day_counts.ACT_ACT and row >= 0:
                # Within one regular period, ICMA is plain enough to show: days / days of the period / frequency.
                grid, years = self.grid.take(np.array([bond])), float(self._accrued_years[bond])
                length, frequency = int(grid.period(self.as_of[bond : bond + 1])[2][0]), 12 // int(grid.step[0])
                days = years * frequency * length
                if abs(days - round(days)) < 1e-7:
                    return apply("/", apply("/", Constant(round(days)), Constant(length)), Constant(frequency))
            return fractions.formula(bond)

        return Term(self._accrued_years, formula)

    def _fractions(self) -> tuple[Floats, Floats]:
        """con() across each period and up to its payment. Regular ICMA periods need no dates at all."""
        periods, owner = self.periods, self.owner
        length = np.repeat(self.grid.step / 12, self.counts)
        years = periods.number * length
        years -= np.repeat(self.grid.years(self.as_of), self.counts)
        odd = periods.odd | np.roll(periods.odd, 1)
        rows = np.flatnonzero(odd | np.repeat(self.code != day_counts.ACT_ACT, self.counts))
        bonds = owner[rows]
        length[rows] = self.con(bonds, periods.start[rows], periods.end[rows])
        years[rows] = self.con(bonds, self.as_of[bonds], periods.paid[rows])
        return length, years

    def _place_coupons(self, calendars: Calendars) -> None:
        """Each coupon that the holder will get is in the value exactly once."""
        periods, size = self.periods, len(self.rows)
        bonds = np.flatnonzero(self.live)
        head, as_of = self.bounds[bonds], self.as_of[bonds]
        delayed = periods.end[head] <= as_of
        current = np.minimum(head + delayed, self.bounds[bonds + 1] - 1)
        ex_days = np.nan_to_num(self.sheet.numbers("ex_coupon_days")[self.rows[bonds]]).astype(np.int64)
        ex_date = calendars.shift(periods.end[head], -ex_days, self.calendar.take(bonds))
        early = periods.paid[current] <= as_of
        ex = ~delayed & ~early & (as_of >= ex_date)
        start, end = periods.start[current], periods.end[current]
        accrued = np.where(start < as_of, self.con(bonds, start, as_of), 0) - early * self.length[current]
        accrued[ex] = -self.con(bonds[ex], as_of[ex], end[ex])

        self.current, self.due, self.due_from = np.full(size, -1), np.full(size, -1), np.full(size, NO_DATE)
        self.current[bonds], self.due[bonds] = current, np.where(delayed | ex, head, -1)
        self.due_from[bonds] = ex_date
        self._accrued_years = np.full(size, np.nan)
        self._accrued_years[bonds] = accrued
        self.counted = np.ones(len(self.owner), bool)
        self.counted[head[delayed | ex]] = self.counted[current[early]] = False

    @cached_property
    def _floating_rows(self) -> Ints:
        return np.flatnonzero(np.repeat(self.floats, self.counts))

    @cached_property
    def _fixed_payments(self) -> Payments:
        return self._payments(None)

    def _floating(self, market: Market, or_zero: Bools | None) -> Floating:
        flows = self._floating_rows
        bonds, start, end = self.owner[flows], self.periods.start[flows], self.periods.end[flows]
        as_of, code, rows = self.as_of[bonds], self.code[bonds], self.rows[bonds]
        years = (self.con(bonds, as_of, start), self.years[flows], self.length[flows])
        currency, calendar = self.sheet.labels("currency").take(rows), self.calendar.take(bonds)
        to_start, to_end, length = (time.as_days(code, one) for one in years)
        periods = FloatingPeriods(self.sheet, "", rows, currency, calendar, as_of, start, end, to_start, to_end, length)
        return floating_rates(market, periods, None if or_zero is None else or_zero[bonds])

    def _payments(self, floating: Floating | None) -> Payments:
        sheet, owner, periods, size = self.sheet, self.owner, self.periods, len(self.owner)
        table, ids, findings = (
            Workings(mark("Bond cash flows"), size),
            sheet.labels("id").take(self.rows),
            Findings(size),
        )
        table.caption(mark("Id"), lambda row: ids[owner[row]])
        table.caption(mark("From"), periods.start.__getitem__)
        table.caption(mark("To"), periods.end.__getitem__)
        table.caption(mark("Paid on"), periods.paid.__getitem__)
        rate = fraction(sheet, "coupon_pct", self.rows).repeated(self.counts, owner)
        if floating:
            slot = np.full(size, -1)
            slot[self._floating_rows] = np.arange(len(self._floating_rows))
            rate = choose((slot >= 0, floating.rate.at(slot)), default=rate)
            findings.inherit(floating.findings, slot)
            table.caption(mark("Rate from"), lambda row: floating.source(slot[row]) if slot[row] >= 0 else tr("fixed"))
        code = np.repeat(self.code, self.counts)
        coupon_rate = table.step("c", mark("Coupon rate"), rate, "rate")
        length = table.input("con(p)", mark("Years in the period"), time.as_days(code, self.length))
        coupon, last = 100 * coupon_rate * length, self.bounds[1:][self.live] - 1
        # All but these few rows pay their coupon and nothing else.
        special = ~self.counted
        special[last] = True
        rows = np.flatnonzero(special)
        repaid = np.where(self.bounds[owner[rows] + 1] == rows + 1, self.rows[owner[rows]], -1)
        paid = choose((self.counted[rows], coupon.at(rows)), default=0) + entry(sheet, "redemption_pct").at(repaid, 0.0)
        cash = table.step("C", mark("Payment"), coupon.except_at(rows, paid))
        days = table.input("t", mark("Days"), self.days, "count")
        years = table.input("con(t)", mark("Years"), time.as_days(code, self.years))
        return Payments(table, coupon_rate, coupon.at(self.due), cash, days, years, findings)


def book_flows(market: Market) -> BondFlows:
    """Of every bond, as of the valuation date. Kept until the terms or the date change."""
    sheet, invalid = market.book["Bonds"], market.invalid["Bonds"].failed
    inputs = (sheet, market.date, market.calendars, tuple(np.flatnonzero(invalid).tolist()))
    return market.book.memo.get("bond flows", inputs, lambda: flows_of(market, np.arange(len(sheet))))


def flows_of(market: Market, rows: Ints, as_of: Dates | None = None) -> BondFlows:
    days = np.full(len(rows), market.date) if as_of is None else as_of
    return BondFlows(
        market.book["Bonds"], rows, days, ~at(market.invalid["Bonds"].failed, rows, True), market.calendars
    )


def accrued_interest(flows: BondFlows, payments: Payments) -> Floats:
    """Annex 1 for 100 nominal, without workings."""
    years = flows.accrual().value
    return np.where(years == 0, 0.0, 100 * at(payments.rate.value, flows.current) * years)
