"""Bonds: Art. 4(1) with Annex 1, else Annex 3."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from pricing.arrays import Floats, given, sum_runs
from pricing.conventions.dates import days_between
from pricing.decree.bond_flows import BondFlows, Payments, book_flows
from pricing.decree.debt import Debt, debt_findings, debt_price, route_of, shown_accrued
from pricing.decree.precedence import AGREED
from pricing.decree.premium import Premiums, implied_by_prices, premiums
from pricing.labels import Labels
from pricing.language import mark
from pricing.market.curves import CurveChoice
from pricing.market.market import Market
from pricing.problems import Findings
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, choose, grow, growth

# Payments discounted at a time: few enough to stay in the processor's cache.
_BLOCK = 65_536


@dataclass(frozen=True, kw_only=True)
class Bonds(Debt):
    """`due` is a coupon that has left the price but is not yet paid; NaN where there is none.

    `present()` gives every payment's present value, which only an explanation or an export needs.
    """

    flows: BondFlows
    payments: Payments
    present: Callable[[], Figure]
    curves: CurveChoice
    premiums: Premiums | None
    interest: Figure
    due: Figure


def price_bonds(market: Market, held: Floats | None = None) -> Bonds:
    """With `held` premiums, as under a shock, they replace Annex 16 and bonds at a market price move too."""
    flows = book_flows(market)
    sheet, route = flows.sheet, route_of(market, flows.sheet, flows.matured)
    table, ids, ordinary = Workings(mark("Bond prices"), len(sheet)), sheet.labels("id"), Findings(len(sheet))
    table.caption(mark("Id"), ids.__getitem__)
    repriced = None if held is None else route.at_market & given(held)
    payments = flows.payments(market, repriced)

    years = table.input("con(a)", mark("Years of accrual"), flows.accrual())
    annex_1 = choose((years.value == 0, 0.0), default=100 * payments.rate.at(flows.current) * years)
    interest = table.step("AI", mark("Accrued interest, per 100"), annex_1)

    chain = premiums(market, table, flows, route.quotes, route.modelled, route.factored) if held is None else None
    spread = chain.spread if chain else table.input("s", mark("Risk premium"), np.asarray(held), "rate")
    curves = market.curves.of(sheet.labels("currency"), or_zero=repriced)
    present = cache(lambda: _present_values(flows, payments, curves, spread))
    total = Term(_sums(flows, payments, curves, spread.value), lambda row: present().over("sum", flows.bounds)(row))
    theoretical = table.step("P_t", mark("Theoretical price, per 100"), total)
    price, factor = debt_price(market, table, route, interest, theoretical, repriced)
    has_due = (flows.due >= 0) & (route.first.ordinary | (route.first.step == AGREED))
    due = table.step("C_due", mark("Coupon due, per 100"), choose((has_due, payments.coupon * factor)))

    ordinary.inherit(curves.findings(days_between(market.date, flows.repaid)), where=route.modelled)
    if chain:
        ordinary.inherit(chain.findings)
    if flows.floats.any():
        ordinary.gather(payments.findings, flows.owner, route.modelled[flows.owner])
    findings = debt_findings(market, route, ordinary)
    findings.inherit(payments.findings, flows.current, route.needs_accrued & (years.value != 0))
    findings.inherit(payments.findings, flows.due, has_due)
    market.needs_calendar(findings, flows.calendar, flows.uses_calendar)

    rule = Labels.pick((route.at_market, "Art. 4(1)"), (flows.short, "Annex 3(1)"), default="Annex 3(2)")
    return Bonds(
        sheet=sheet,
        rows=flows.rows,
        ids=ids,
        currency=sheet.labels("currency"),
        price=price,
        rule=rule.where(route.first.ordinary, route.first.rule),
        findings=findings,
        precedence=route.first,
        accrued=shown_accrued(route, interest, factor),
        price_date=route.price_date,
        route=route,
        factor=factor,
        spread=np.where(route.modelled, spread.value, np.nan),
        flows=flows,
        payments=payments,
        present=present,
        curves=curves,
        premiums=chain,
        interest=interest,
        due=due,
    )


def held_premiums(market: Market, bonds: Bonds) -> Floats:
    """What stays fixed when rates move: the premium used, or the one that the market price implies."""
    at_market = bonds.route.at_market
    implied = implied_by_prices(market, bonds.route.quotes, np.flatnonzero(at_market), or_zero=True)
    return np.where(at_market, implied.premium, bonds.spread)


def _present_values(flows: BondFlows, payments: Payments, curves: CurveChoice, spread: Figure) -> Figure:
    """Annex 3: each payment over grow(r + s, con(t))."""
    table = payments.table
    required = table.step("r", mark("Required yield"), curves.take(flows.owner).rate(payments.days), "rate")
    with np.errstate(all="ignore"):
        grown = grow(required + spread.at(flows.owner), payments.years, flows.short_flow)
        return table.step("PV", mark("Present value"), payments.cash / table.step("D", mark("Divisor"), grown))


def _sums(flows: BondFlows, payments: Payments, curves: CurveChoice, spread: Floats) -> Floats:
    """Each bond's sum of those present values, block by block and without keeping them."""
    bounds, cash, sums = flows.bounds, payments.cash.value, np.zeros(len(spread))
    cuts = np.searchsorted(bounds, np.arange(_BLOCK, bounds[-1], _BLOCK)).tolist()
    for first, last in pairwise([0, *cuts, len(spread)]):
        bonds, rows = slice(first, last), slice(bounds[first], bounds[last])
        rate = curves.take(flows.owner[rows]).rates(flows.days[rows])
        rate += np.repeat(spread[bonds], flows.counts[bonds])
        grown = growth(rate, flows.years[rows], np.flatnonzero(flows.short_flow[rows]))
        sums[bonds] = sum_runs(np.divide(cash[rows], grown, out=grown), bounds[first : last + 1] - bounds[first])
    return sums
