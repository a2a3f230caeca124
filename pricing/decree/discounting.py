"""The present value of dated amounts (Annexes 5 and 9), converted at forward rates (Annexes 7, 11 and 13)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools, Dates, Floats, Ints, bounds_of, given
from pricing.book.sheet import Sheet
from pricing.conventions.dates import days_between
from pricing.decree.contracts import Side, workings_for
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.market.market import Market
from pricing.problems import Findings
from pricing.workings import time
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, choose, entry, grow, term


@dataclass(frozen=True)
class Discount:
    days: Figure
    years: Figure
    divisor: Figure
    findings: Findings


@dataclass(frozen=True)
class Exchange:
    """One amount that every contract of a sheet may exchange. `code` is its day count."""

    received: bool
    amount: Term
    currency: Labels
    paid: Dates
    code: Ints


@dataclass(frozen=True)
class Exchanges:
    receivable: Term
    liability: Term
    side: Side
    remaining: Bools


def discount(
    market: Market, table: Workings, currency: Labels, paid: Dates, code: Ints, short: Bools, spread: Term | float = 0
) -> Discount:
    today, curves = np.full(len(paid), market.date), market.curves.of(currency)
    days = table.input("t", mark("Days"), days_between(today, paid), "count")
    years = table.input("con(t)", mark("Years"), time.con(code, today, paid))
    required = table.step("r", mark("Required yield"), curves.rate(days), "rate")
    divisor = table.step("D", mark("Divisor"), grow(required + spread, years, short))
    return Discount(days, years, divisor, curves.findings(days.value))


def present_value(
    market: Market, table: Workings, amount: Term, currency: Labels, home: Labels, paid: Dates, code: Ints, short: Bools
) -> tuple[Figure, Floats, Findings]:
    """In `home`, at the forward rate quoted for the day, else at the one that interest parity gives.

    The second result is what one unit paid on each day is worth.
    """
    at_home = discount(market, table, home, paid, code, short)
    findings, foreign = at_home.findings, ~currency.same_as(home)
    rate = term(1)
    if foreign.any():
        outright, doubts = market.fx.forward(currency, home, paid)
        quoted, conversions = given(outright.value), market.fx.convert(currency, home)
        curves = market.curves.of(currency)
        spot = table.input("SR", mark("Spot rate"), conversions.rate)
        own = table.step("r_c", mark("Required yield of its currency"), curves.rate(at_home.days), "rate")
        parity = spot * at_home.divisor / grow(own, at_home.years, short)
        forward = table.step("FR", mark("Forward FX rate"), choose((~foreign, 1), (quoted, outright), default=parity))
        table.caption(
            mark("FX rate from"), lambda row: tr("quote") if quoted[row] else tr("parity") if foreign[row] else ""
        )
        rate = choose((foreign, forward), default=1)
        findings.inherit(doubts)
        findings.inherit(conversions.findings, where=foreign & ~quoted)
        findings.inherit(curves.findings(at_home.days.value), where=foreign & ~quoted)
    present = table.step("PV", mark("Present value"), amount * rate / at_home.divisor, "money")
    return present, rate.value / at_home.divisor.value, findings


def exchanges(
    market: Market,
    title: str,
    sheet: Sheet,
    amounts: Sequence[Exchange],
    home: Labels,
    short: Bools,
    findings: Findings,
) -> Exchanges:
    """Those still to come, as one table ordered by contract and side."""
    size, amounts = len(sheet), sorted(amounts, key=lambda one: not one.received)
    ahead = np.stack([one.paid > market.date for one in amounts], axis=1) & ~market.invalid[sheet.name].failed[:, None]
    owner, kind = np.nonzero(ahead)
    flat = kind * size + owner
    paid, code = (np.concatenate([getattr(one, name) for one in amounts])[flat] for name in ("paid", "code"))
    currency = Labels.join([one.currency for one in amounts]).take(flat)
    received = np.array([one.received for one in amounts])[kind]

    table = workings_for(title, sheet, owner)
    table.caption(mark("Side"), lambda row: tr("received") if received[row] else tr("paid"))
    table.caption(mark("Paid on"), paid.__getitem__)
    table.caption(mark("Currency"), currency.__getitem__)
    entered = choose(*((kind == place, one.amount.at(owner)) for place, one in enumerate(amounts)))
    amount = table.input("N", mark("Amount"), entered, "money")
    present, _, of_flows = present_value(market, table, amount, currency, home.take(owner), paid, code, short[owner])
    findings.gather(of_flows, owner)
    totals = present.total(bounds_of(np.bincount(2 * owner + ~received, minlength=2 * size)))
    side = Side(owner, currency, np.where(received, present.value, -present.value))
    return Exchanges(
        totals.at(np.arange(size) * 2), totals.at(np.arange(size) * 2 + 1), side, np.bincount(owner, minlength=size) > 0
    )


def exchange(sheet: Sheet, received: bool, amount: str | Term, currency: str, paid: Dates, code: Ints) -> Exchange:
    return Exchange(
        received, entry(sheet, amount) if isinstance(amount, str) else amount, sheet.labels(currency), paid, code
    )
