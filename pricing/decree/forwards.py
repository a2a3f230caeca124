"""Forwards on securities (Annex 8), and futures, which fall back on it."""

import numpy as np

from pricing.arrays import Bools, Dates, at
from pricing.book.sheet import Sheet
from pricing.conventions import day_counts
from pricing.decree.contracts import Model, Side, derivative, two_sides, warn_finished, workings_for
from pricing.decree.discounting import discount
from pricing.decree.equities import duration_effect
from pricing.decree.securities import Securities
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.market.market import Market
from pricing.problems import Findings, Problem
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, choose, entry


def value_forwards(market: Market, securities: Securities) -> Model:
    sheet = market.book["Forwards"]
    table, findings = workings_for(mark("Forward values"), sheet), Findings(len(sheet))
    underlying = securities.underlying(sheet.labels("underlying"))
    spot = table.input("S₀", mark("Value of the underlying"), underlying.price)
    agreed = table.input("F_deal", mark("Agreed price"), entry(sheet, "price"))
    quantity = table.input("n", mark("Quantity"), entry(sheet, "quantity"))
    size = choose((underlying.is_debt, quantity / 100), default=quantity)
    buys, delivery, currency = sheet.labels("side").among("buy"), sheet.dates("date"), underlying.currency
    findings.inherit(underlying.findings, where=delivery > market.date)
    receivable, liability, value = _annex_8(
        market, securities, sheet, table, findings, size * spot, size * agreed, buys, delivery, currency
    )
    rows = np.arange(len(sheet))
    return Model(
        **derivative(market, sheet),
        table=table,
        currency=currency,
        value=value,
        rule=Labels.repeat("Annex 8", len(sheet)),
        findings=findings,
        sides=[Side(rows, currency, receivable.value), Side(rows, currency, -liability.value)],
        short=delivery <= market.one_year,
        figures={"receivable": receivable, "liability": liability},
        at_price=lambda price: price,
    )


def value_futures(market: Market, securities: Securities, shocked: bool = False) -> Model:
    """The multiplier is money for one point of the price, so a bond's price per 100 is not divided again."""
    sheet = market.book["Futures"]
    table, findings, ids = workings_for(mark("Future values"), sheet), Findings(len(sheet)), sheet.labels("id")
    underlying, currency, expiry = (
        securities.underlying(sheet.labels("underlying")),
        sheet.labels("currency"),
        sheet.dates("expiry"),
    )
    conversions = market.fx.convert(underlying.currency.otherwise(currency), currency)
    spot = table.input("S₀", mark("Value of the underlying"), underlying.price * conversions.rate)
    reference = table.input("F_deal", mark("Reference price"), entry(sheet, "reference_price"))
    contracts = table.input("n", mark("Contracts"), entry(sheet, "quantity"))
    size = contracts * table.input("m", mark("Multiplier"), entry(sheet, "multiplier"))
    buys, ahead, backed = contracts.value >= 0, expiry > market.date, sheet.has("underlying")
    amount = choose((buys, size), default=-size)

    def no_price(row: int) -> Problem:
        message = tr("The future {id} has no price dated {date}, and no underlying.", id=ids[row], date=market.date)
        return market.prices.missing(ids[row], message, tr("Add its price to Prices."))

    findings.error(ahead & ~backed, no_price)
    forward = Findings(len(sheet))
    forward.inherit(underlying.findings, where=ahead)
    forward.inherit(conversions.findings, where=ahead)
    receivable, liability, value = _annex_8(
        market, securities, sheet, table, forward, amount * spot, amount * reference, buys, expiry, currency
    )
    findings.inherit(forward, where=backed | ~ahead)
    effect = duration_effect(market, sheet.numbers("duration"), currency) if shocked else 1
    return Model(
        **derivative(market, sheet),
        table=table,
        currency=currency,
        value=value,
        rule=Labels.pick((backed, "Annex 8"), default="Art. 9(1)"),
        findings=findings,
        short=expiry <= market.one_year,
        figures={"receivable": receivable, "liability": liability},
        at_price=lambda price: (price * effect - reference) * size,
    )


def _annex_8(
    market: Market,
    securities: Securities,
    sheet: Sheet,
    table: Workings,
    findings: Findings,
    delivered: Term,
    paid: Term,
    buys: Bools,
    delivery: Dates,
    currency: Labels,
) -> tuple[Figure, Figure, Figure]:
    """A sale is worth F/grow − S0: Annex 8(2)(b) prints the sides crossed, and (3)(b) has them right."""
    finished, code = ~(delivery > market.date), day_counts.codes(sheet.labels("day_count"))
    to_today = discount(market, table, currency, delivery, code, delivery <= market.one_year)
    findings.inherit(to_today.findings, where=~finished & currency.given)
    warn_finished(findings, sheet, np.arange(len(sheet)), finished)
    _warn_of_coupons(securities, sheet, findings, delivery)
    price = paid / to_today.divisor
    gets, gives = (
        choose((finished, 0), (buys, delivered), default=price),
        choose((finished, 0), (buys, price), default=delivered),
    )
    return two_sides(table, gets, gives)


def _warn_of_coupons(securities: Securities, sheet: Sheet, findings: Findings, delivery: Dates) -> None:
    bonds = securities.bonds
    flows, bond = bonds.flows, sheet.labels("underlying").rows_in(bonds.ids)
    coming = at(flows.current, bond)
    coming = np.where(coming >= 0, np.minimum(coming + ~at(flows.counted, coming), at(flows.bounds[1:], bond) - 1), -1)
    date = at(flows.periods.paid, coming)

    def describe(row: int) -> Problem:
        id = sheet.labels("id")[row]
        message = tr(
            "The underlying of {id} pays a coupon on {date}, before delivery. Annex 8 ignores it.",
            id=id,
            date=date[row],
        )
        remedy = tr("Consider agreeing a value with the depository.")
        return Problem("warning", "coupon_before_delivery", message, remedy, sheet.place(row, "underlying"), id)

    findings.remark((date <= delivery) & (at(bonds.payments.cash.value, coming) != 0), describe)
