"""Bills and certificates of deposit: Art. 6(1), else Annex 4."""

from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools, Floats, given
from pricing.conventions import day_counts
from pricing.conventions.dates import add_months, days_between
from pricing.decree.debt import Debt, debt_findings, debt_price, route_of, shown_accrued
from pricing.decree.solving import implied_premium
from pricing.labels import Labels
from pricing.language import mark
from pricing.market.curves import CurveChoice
from pricing.market.market import Market
from pricing.problems import Findings
from pricing.workings import time
from pricing.workings.table import Workings
from pricing.workings.term import choose, fraction, grow


@dataclass(frozen=True, kw_only=True)
class Paper(Debt):
    """`repaid` is what 100 nominal pays at maturity, `years` from now."""

    repaid: Floats
    years: Floats
    short: Bools
    curves: CurveChoice

    def premium_over(self, rates: Floats) -> Floats:
        price = self.price.value / self.factor.value
        return implied_premium(price, np.arange(len(price) + 1), self.repaid, self.years, rates, self.short)


def price_paper(market: Market, held: Floats | None = None) -> Paper:
    sheet = market.book["MoneyMarket"]
    ids, issued, maturity = sheet.labels("id"), sheet.dates("issue_date"), sheet.dates("maturity")
    route, today = route_of(market, sheet, maturity <= market.date), np.full(len(sheet), market.date)
    certificate, code = sheet.labels("kind").among("certificate"), day_counts.codes(sheet.labels("day_count"))
    short = ~certificate | (maturity <= add_months(issued, 12))
    repriced = None if held is None else route.at_market & given(held)
    curves = market.curves.of(sheet.labels("currency"), or_zero=repriced)

    table = Workings(mark("Money market prices"), len(sheet))
    table.caption(mark("Id"), ids.__getitem__)
    rate = table.input("r_vl", mark("Interest rate"), fraction(sheet, "rate_pct"), "rate")
    gone = table.input("con(a)", mark("Years of accrual"), time.con(code, np.minimum(issued, today), today))
    accrued = table.step("AI", mark("Accrued interest, per 100"), 100 * rate * gone)
    interest = choose((certificate, accrued), default=0)
    term = table.input("con(T)", mark("Whole term in years"), time.con(code, issued, maturity))
    repaid = table.step("C", mark("Due at maturity"), choose((certificate, 100 * grow(rate, term, short)), default=100))
    days = table.input("t", mark("Days"), days_between(today, maturity), "count")
    years = table.input("con(t)", mark("Years"), time.con(code, today, maturity))
    required = table.step("r", mark("Required yield"), curves.rate(days), "rate")
    discounted = repaid / grow(required if held is None else required + held, years, short)
    theoretical = table.step("P_t", mark("Theoretical price, per 100"), discounted)
    price, factor = debt_price(market, table, route, interest, theoretical, repriced)

    ordinary = Findings(len(sheet))
    ordinary.inherit(curves.findings(days.value), where=route.modelled)
    rule = Labels.pick((route.at_market, "Art. 6(1)"), (certificate, "Annex 4(2)"), default="Annex 4(1)")
    return Paper(
        sheet=sheet,
        rows=np.arange(len(sheet)),
        ids=ids,
        currency=sheet.labels("currency"),
        price=price,
        rule=rule.where(route.first.ordinary, route.first.rule),
        findings=debt_findings(market, route, ordinary),
        precedence=route.first,
        accrued=np.where(certificate, shown_accrued(route, interest, factor), np.nan),
        price_date=route.price_date,
        route=route,
        factor=factor,
        spread=np.full(len(sheet), np.nan),
        repaid=repaid.value,
        years=years.value,
        short=short,
        curves=curves,
    )


def held_premiums(market: Market, paper: Paper) -> Floats:
    """Annex 4 has no premium, but a market price implies one."""
    curves = market.curves.of(paper.currency, or_zero=paper.route.at_market)
    rates = curves.rates(days_between(market.date, paper.sheet.dates("maturity")))
    return np.where(paper.route.at_market, paper.premium_over(rates), 0.0)
