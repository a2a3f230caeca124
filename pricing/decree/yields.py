"""Yields to maturity, and one bond's price, yield and premium from any one of the three."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools, Dates, Floats, Ints
from pricing.book.book import Book
from pricing.decree.bond_flows import BondFlows, Payments, accrued_interest, flows_of
from pricing.decree.bonds import Bonds
from pricing.decree.money_market import Paper
from pricing.decree.priced import Priced
from pricing.decree.solving import annual_yield, implied_premium
from pricing.language import tr
from pricing.market.market import Market
from pricing.problems import AliquotError, Findings
from pricing.workings.term import growth


def yields_of(priced: Priced) -> Floats:
    """At the price used: yearly compounded for a bond, as Annex 4 discounts for paper; NaN for the rest."""
    with np.errstate(all="ignore"):
        if isinstance(priced, Bonds):
            price, flows = priced.price.value / priced.factor.value, priced.flows
            found = annual_yield(price, flows.bounds, priced.payments.cash.value, flows.years)
        elif isinstance(priced, Paper):
            found = priced.premium_over(np.zeros(len(priced.rows)))
        else:
            return np.full(len(priced.rows), np.nan)
    return np.where(priced.precedence.insolvent | priced.route.matured, np.nan, found)


@dataclass(frozen=True)
class Settled:
    """Bonds bought at a price for settlement on a day; figures are per 100, and `rate` is a fraction."""

    flows: BondFlows
    payments: Payments
    accrued: Floats
    dirty: Floats
    rate: Floats
    findings: Findings


def isma_yields(market: Market, bonds: Ints, settlement: Dates, price: Floats, is_dirty: Bools) -> Settled:
    """ISMA 6.3 for rows of Bonds, which may repeat, each with its own settlement day."""
    with np.errstate(all="ignore"):
        flows, findings = flows_of(market, bonds, settlement), Findings(len(bonds))
        payments = flows.payments(market)
        accrued = accrued_interest(flows, payments)
    findings.inherit(market.invalid["Bonds"], bonds)
    findings.gather(payments.findings, flows.owner)
    dirty = np.where(is_dirty, price, price + accrued)
    return Settled(
        flows, payments, accrued, dirty, annual_yield(dirty, flows.bounds, payments.cash.value, flows.years), findings
    )


@dataclass(frozen=True)
class BondQuote:
    """Per 100 nominal. `spread_bp` is NaN where the bond's currency has no curve."""

    clean: float
    accrued: float
    dirty: float
    yield_pct: float
    spread_bp: float


class BondCalculator:
    """Raises AliquotError, with the reason, for a bond whose payments are not known."""

    def __init__(self, book: Book, date: dt.date, id: str) -> None:
        market, sheet = Market(book, date), book["Bonds"]
        rows = np.flatnonzero(sheet.labels("id").among(id))[:1]
        if not len(rows):
            raise AliquotError(tr("There is no bond {id}.", id=id))
        settled = isma_yields(market, rows, np.array([market.date]), np.array([100.0]), np.array([False]))
        if errors := [problem for problem in settled.findings.of(0) if problem.severity == "error"]:
            raise AliquotError(str(errors[0]))
        if settled.flows.matured[0]:
            raise AliquotError(tr("{id} has matured.", id=id))
        self._flows, self._cash, self._accrued = settled.flows, settled.payments.cash.value, float(settled.accrued[0])
        self._rates = market.curves.get(sheet.labels("currency")[rows[0]]).rate(self._flows.days)

    def from_price(self, clean: float) -> BondQuote:
        flows, dirty = self._flows, np.array([clean + self._accrued])
        rate = annual_yield(dirty, flows.bounds, self._cash, flows.years)[0]
        premium = implied_premium(dirty, flows.bounds, self._cash, flows.years, self._rates, flows.short)[0]
        return BondQuote(clean, self._accrued, float(dirty[0]), float(rate) * 100, float(premium) * 1e4)

    def from_yield(self, yield_pct: float) -> BondQuote:
        return self._at(np.full(len(self._cash), yield_pct / 100), np.zeros(len(self._cash), bool))

    def from_premium(self, spread_bp: float) -> BondQuote:
        return self._at(self._rates + spread_bp / 1e4, self._flows.short_flow)

    def _at(self, rates: Floats, short: Bools) -> BondQuote:
        with np.errstate(all="ignore"):
            return self.from_price(float((self._cash / growth(rates, self._flows.years, short)).sum()) - self._accrued)
