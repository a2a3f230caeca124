"""Interest rate (Annex 10), basis (Annex 12) and cross-currency swaps (Annex 13)."""

from dataclasses import dataclass

import numpy as np

from pricing.arrays import NO_DATE, Bools, Ints
from pricing.book.sheet import Sheet
from pricing.conventions import day_counts
from pricing.conventions.dates import is_month_end
from pricing.conventions.schedules import Grid, Periods, Terms, remaining_periods
from pricing.decree import contracts
from pricing.decree.contracts import Model, Side, workings_for
from pricing.decree.discounting import Exchanges, exchange, exchanges, present_value
from pricing.decree.floating import FloatingPeriods, floating_rates
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.market.market import Market
from pricing.problems import Findings
from pricing.workings import time
from pricing.workings.table import Figure
from pricing.workings.term import choose, entry, fraction, grow

_LEGS = {"receive_": mark("Receiving leg"), "pay_": mark("Paying leg")}


@dataclass(frozen=True)
class Leg:
    """`interest` is in the leg's currency and `present` in the swap's. `simple` periods pay r·t."""

    prefix: str
    periods: Periods
    length: Figure
    simple: Bools
    interest: Figure
    present: Figure
    discount: np.ndarray


@dataclass(frozen=True, kw_only=True)
class Swaps(Model):
    legs: tuple[Leg, Leg]
    two_currencies: Bools


def value_swaps(market: Market, model: str | None = None) -> Swaps:
    sheet = market.book["Swaps"]
    rows, findings, roll = np.arange(len(sheet)), Findings(len(sheet)), sheet.labels("roll")
    received, paid = sheet.labels("receive_currency"), sheet.labels("pay_currency")
    two_currencies = ~received.same_as(paid)
    home = received.where(~two_currencies, contracts.fund_currency(market, sheet.labels("fund")))
    start, end = (market.calendars.roll(sheet.dates(name), roll) for name in ("start", "end"))
    market.needs_calendar(findings, Labels.repeat(None, len(sheet)), ~roll.among("none"))
    short, agreed_model = end <= market.one_year, contracts.by_market_model(market, sheet, findings, model)
    gets, gives = (_leg(market, sheet, prefix, home, short, agreed_model, findings) for prefix in _LEGS)

    how = sheet.labels("exchange")
    opening = np.where(two_currencies & how.among("both"), start, NO_DATE)
    closing = np.where(two_currencies & ~how.among("none"), end, NO_DATE)
    notionals = _notionals(market, sheet, opening, closing, home, short, findings)
    table = workings_for(mark("Swap values"), sheet)
    interest_in, interest_out = (leg.present.total(leg.periods.bounds) for leg in (gets, gives))
    receivable, liability, value = contracts.two_sides(
        table, interest_in + notionals.receivable, interest_out + notionals.liability
    )
    contracts.warn_finished(findings, sheet, rows, end <= market.date)
    basis = sheet.has("receive_index") & sheet.has("pay_index")
    return Swaps(
        **contracts.derivative(market, sheet),
        table=table,
        currency=home,
        value=value,
        rule=Labels.pick(
            (agreed_model, "Art. 9(5)"), (two_currencies, "Annex 13"), (basis, "Annex 12"), default="Annex 10"
        ),
        findings=findings,
        sides=[Side(rows, received, interest_in.value), Side(rows, paid, -interest_out.value), notionals.side],
        short=short,
        figures={"receivable": receivable, "liability": liability},
        at_price=lambda price: price,
        legs=(gets, gives),
        two_currencies=two_currencies,
    )


def par_rate(swaps: Swaps, row: int, leg: Leg) -> float:
    """The fixed rate on `leg` at which the swap would be worth nothing."""
    flows = slice(*leg.periods.bounds[row : row + 2])
    weight = swaps.sheet.numbers(leg.prefix + "notional")[row] * leg.discount[flows]
    length, simple = leg.length.value[flows], leg.simple[flows]
    target = leg.present.value[flows].sum() - swaps.value.value[row] * (1 if leg is swaps.legs[0] else -1)
    rate = 0.0
    with np.errstate(all="ignore"):
        for _ in range(50):
            interest = np.where(simple, rate * length, (1 + rate) ** length - 1)
            slope = np.where(simple, length, length * (1 + rate) ** (length - 1))
            rate = max(rate - (weight @ interest - target) / (weight @ slope), (rate - 1) / 2)
    return float(rate)


def _schedule(market: Market, sheet: Sheet, prefix: str) -> Periods:
    valid, end, size = ~market.invalid[sheet.name].failed, sheet.dates("end"), len(sheet)

    def build() -> Periods:
        grid = Grid.back_from(end, np.where(valid, sheet.numbers(prefix + "frequency"), 1), is_month_end(end))
        roll, calendar = sheet.labels("roll"), Labels.repeat(None, size)
        terms = Terms(grid, sheet.dates("start"), np.full(size, NO_DATE), end, roll, calendar, valid, start_rolls=True)
        return remaining_periods(terms, np.full(size, market.date), valid, market.calendars)

    inputs = (sheet, market.date, market.calendars, tuple(np.flatnonzero(~valid).tolist()))
    return market.book.memo.get(("swap schedule", prefix), inputs, build)


def _leg(
    market: Market, sheet: Sheet, prefix: str, home: Labels, short: Bools, agreed_model: Bools, findings: Findings
) -> Leg:
    periods = _schedule(market, sheet, prefix)
    owner, start, end = periods.owner, periods.start, periods.end
    code, currency = (
        day_counts.codes(sheet.labels(prefix + "day_count"))[owner],
        sheet.labels(prefix + "currency").take(owner),
    )
    years = time.con(code, start, end)

    floats = np.flatnonzero(sheet.has(prefix + "index")[owner])
    today, slot = np.full(len(floats), market.date), np.full(len(owner), -1)
    slot[floats] = np.arange(len(floats))
    to_start, to_end = (time.con(code[floats], today, dates[floats]) for dates in (start, end))
    floating = floating_rates(
        market,
        FloatingPeriods(
            sheet, prefix, owner[floats], currency.take(floats), Labels.repeat(None, len(floats)),
            today, start[floats], end[floats], to_start, to_end, years.at(floats),
        ),
    )  # fmt: skip
    findings.gather(floating.findings, owner[floats])

    table = workings_for(_LEGS[prefix], sheet, owner)
    table.caption(mark("From"), start.__getitem__)
    table.caption(mark("Paid on"), end.__getitem__)
    table.caption(mark("Rate from"), lambda row: floating.source(slot[row]) if slot[row] >= 0 else tr("fixed"))
    notional = table.input("N", mark("Notional"), entry(sheet, prefix + "notional", owner), "money")
    source = choose((slot >= 0, floating.rate.at(slot)), default=fraction(sheet, prefix + "rate_pct", owner))
    rate = table.step("c", mark("Rate of the period"), source, "rate")
    length, simple = table.input("con(p)", mark("Years in the period"), years), (short | agreed_model)[owner]
    earned = choose((simple, notional * rate * length), default=notional * (grow(rate, length, simple) - 1))
    interest = table.step("F", mark("Interest"), earned, "money")
    present, worth_of_one, of_flows = present_value(
        market, table, interest, currency, home.take(owner), end, code, short[owner]
    )
    findings.gather(of_flows, owner)
    return Leg(prefix, periods, length, simple, interest, present, worth_of_one)


def _notionals(
    market: Market,
    sheet: Sheet,
    opening: np.ndarray,
    closing: np.ndarray,
    home: Labels,
    short: Bools,
    findings: Findings,
) -> Exchanges:
    """The receiving leg pays its notional at the start and gets it back at the end."""
    amounts = []
    for prefix, receives in (("receive_", True), ("pay_", False)):
        code: Ints = day_counts.codes(sheet.labels(prefix + "day_count"))
        for received, dates in ((not receives, opening), (receives, closing)):
            amounts.append(exchange(sheet, received, prefix + "notional", prefix + "currency", dates, code))
    return exchanges(market, mark("Exchanges of notionals"), sheet, amounts, home, short, findings)
