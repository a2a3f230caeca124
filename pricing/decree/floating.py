"""The floating rate of a period: as agreed for the running one, as fixed, or forward (Annexes 6(3), 10(3))."""

from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools, Dates, Ints, given
from pricing.book.sheet import Sheet
from pricing.conventions.dates import days_between
from pricing.decree.priced import everywhere
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.market.curves import CurveChoice
from pricing.market.market import Market
from pricing.problems import Findings, Problem
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, call, choose, fraction


@dataclass(frozen=True)
class FloatingPeriods:
    """Periods of the instruments in `rows` of a sheet, with con() from `as_of` to each end and across."""

    sheet: Sheet
    prefix: str
    rows: Ints
    currency: Labels
    calendar: Labels
    as_of: Dates
    start: Dates
    end: Dates
    to_start: Term
    to_end: Term
    length: Term


@dataclass(frozen=True)
class Floating:
    rate: Figure
    findings: Findings
    index: Labels
    is_current: Bools
    is_fixed: Bools
    fixed_on: Dates
    curves: CurveChoice

    def source(self, row: int) -> str:
        """Where a period's rate came from, in words."""
        if self.is_current[row]:
            return tr("current rate as entered")
        if self.is_fixed[row]:
            return tr("{index} fixed on {date}", index=self.index[row], date=self.fixed_on[row])
        return tr("forward rate, curve {curve}", curve=self.curves[row].name)


def floating_rates(market: Market, periods: FloatingPeriods, or_zero: Bools | None = None) -> Floating:
    sheet, prefix, rows, as_of = periods.sheet, periods.prefix, periods.rows, periods.as_of
    index, findings = sheet.labels(prefix + "index").take(rows), Findings(len(rows))
    has_margin = prefix + "margin_bp" in sheet.spec
    is_current = _current(market, periods, findings) if has_margin else np.zeros(len(rows), bool)

    market.needs_calendar(findings, periods.calendar, everywhere(len(rows)))
    lag = sheet.numbers(prefix + "fixing_lag")[rows].astype(np.int64)
    fixed_on = market.calendars.shift(periods.start, -lag, periods.calendar)
    due = np.flatnonzero((fixed_on <= np.minimum(as_of, market.date)) & ~is_current)
    fixing = np.full(len(rows), -1)
    fixing[due] = market.fixings.on(index.take(due), fixed_on[due])
    is_fixed = ~is_current & ((fixed_on < as_of) | (fixing >= 0))
    findings.inherit(market.invalid["Fixings"], fixing)
    if (unplaced := market.fixings.unplaced(market.date)) is not None:
        # It may be the day's fixing, for which the forward rate would stand in unseen.
        wanted = (fixed_on == market.date) & ~is_fixed & ~is_current
        findings.inherit(market.invalid["Fixings"], np.where(wanted, unplaced, -1))
    findings.error(is_fixed & (fixing < 0), lambda row: _no_fixing(market, periods, index[row], fixed_on[row], row))

    own_curve = index.map(market.curves.has, False, bool)
    curves = market.curves.of(index.where(own_curve, periods.currency), as_of, or_zero)
    findings.inherit(curves.findings(days_between(as_of, periods.end)), where=~is_fixed & ~is_current)

    table, ids = Workings(mark("Floating rates"), len(rows)), sheet.labels("id").take(rows)
    table.caption(mark("Id"), ids.__getitem__)
    table.caption(mark("From"), periods.start.__getitem__)
    table.caption(mark("To"), periods.end.__getitem__)
    forward = _forward(table, periods, curves)
    published = table.input("L", mark("Fixing"), fraction(market.fixings.sheet, "rate_pct", fixing), "rate")
    rate = choose((is_fixed, published), default=forward)
    if has_margin:
        margin = table.input("m", mark("Margin"), fraction(sheet, prefix + "margin_bp", rows), "rate")
        floor = table.input("c_min", mark("Floor"), fraction(sheet, prefix + "floor_pct", rows), "rate")
        current = fraction(sheet, prefix + "current_rate_pct", rows)
        rate = rate + choose((given(margin.value), margin), default=0)
        rate = choose(
            (is_current, table.input("c₀", mark("Current rate"), current, "rate")),
            (given(floor.value), call("max", rate, floor)),
            default=rate,
        )
    figure = table.step("c", mark("Rate of the period"), rate, "rate")
    return Floating(figure, findings, index, is_current, is_fixed, fixed_on, curves)


def _forward(table: Workings, periods: FloatingPeriods, curves: CurveChoice) -> Figure:
    t1 = table.input("t₁", mark("Days to the start"), days_between(periods.as_of, periods.start), "count")
    t2 = table.input("t₂", mark("Days to the end"), days_between(periods.as_of, periods.end), "count")
    con1 = table.input("con(t₁)", mark("Years to the start"), periods.to_start)
    con2 = table.input("con(t₂)", mark("Years to the end"), periods.to_end)
    length = table.input("con(t₂−t₁)", mark("Years in the period"), periods.length)
    r1 = table.step("r₁", mark("Required yield to the start"), curves.rate(t1), "rate")
    r2 = table.step("r₂", mark("Required yield to the end"), curves.rate(t2), "rate")
    # A roll or a 30-day month can leave a first period no length. It pays nothing, whatever its rate.
    forward = choose((length.value == 0, r2), default=((1 + r2) ** con2 / (1 + r1) ** con1 - 1) / length)
    return table.step("f", mark("Forward rate"), forward, "rate")


def _current(market: Market, periods: FloatingPeriods, findings: Findings) -> Bools:
    """An undated current rate belongs to the period that runs on the valuation date."""
    sheet, rows, column = periods.sheet, periods.rows, periods.prefix + "current_rate_date"
    running = sheet.has(periods.prefix + "current_rate_pct")[rows]
    running &= (periods.start <= periods.as_of) & (periods.as_of < periods.end)
    dated = sheet.has(column)[rows]
    date = np.where(dated, sheet.dates(column)[rows], market.date)
    inside: Bools = (periods.start <= date) & (date < periods.end)

    def describe(row: int) -> Problem:
        id, place = sheet.labels("id")[rows[row]], sheet.place(rows[row], column)
        if dated[row]:
            message = tr(
                "The current rate of {id} is not used: it is dated outside the period from {start} to {end}.",
                id=id, start=periods.start[row], end=periods.end[row],
            )  # fmt: skip
            return Problem("notice", "old_current_rate", message, tr("Enter the running period's rate."), place, id)
        message = tr("The current rate of {id} has no date, so it can go out of date unseen.", id=id)
        return Problem("notice", "undated_current_rate", message, tr("Fill it in."), place, id)

    findings.remark(running & (dated != inside) & (periods.as_of == market.date), describe)
    return running & inside


def _no_fixing(market: Market, periods: FloatingPeriods, index: str, date: np.datetime64, row: int) -> Problem:
    if index:
        return market.fixings.missing(index, date)
    message = tr("The rate was fixed on {date}, and the contract names no index.", date=date)
    remedy = tr("Name the index and add its fixing, or enter market_rate_pct.")
    return Problem("error", "no_index", message, remedy, periods.sheet.place(periods.rows[row], "index"))
