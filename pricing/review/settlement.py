"""What forwards, futures and FRAs that have ended settled for, by one book's market data."""

import numpy as np

from pricing.arrays import Bools, Dates, Floats, first_given
from pricing.decree.appraisal import Appraisal
from pricing.decree.contracts import Contracts
from pricing.decree.securities import Securities
from pricing.labels import Labels
from pricing.market.market import Market


def settlements(appraisal: Appraisal, wanted: Labels) -> Floats:
    """For each id, in its contract's currency; NaN where the book lacks the price or the rate of its last day."""
    found = np.full(len(wanted), np.nan)
    for name, settle in (("Forwards", _forwards), ("Futures", _futures), ("FRAs", _fras)):
        if contracts := appraisal.contracts.get(name):
            rows = wanted.rows_in(contracts.ids)
            if (mine := rows >= 0).any():
                with np.errstate(all="ignore"):
                    found[mine] = settle(appraisal.market, contracts, contracts.ids.rows_in(wanted) >= 0)[rows[mine]]
    return found


def _forwards(market: Market, contracts: Contracts, wanted: Bools) -> Floats:
    sheet = contracts.sheet
    spot, is_debt = _underlying(market, contracts, sheet.dates("date"), wanted)
    size = sheet.numbers("quantity") / np.where(is_debt, 100, 1) * np.where(sheet.labels("side").among("buy"), 1, -1)
    gain: Floats = (spot - sheet.numbers("price")) * size
    return gain


def _futures(market: Market, contracts: Contracts, wanted: Bools) -> Floats:
    sheet, expiry = contracts.sheet, contracts.sheet.dates("expiry")
    quotes = market.prices.last(contracts.ids, as_of=expiry)
    quoted_in = market.prices.sheet.labels("currency").take(quotes.row).otherwise(contracts.currency)
    price = quotes.price.value * market.fx.convert(quoted_in, contracts.currency).rate.value
    quoted = (quotes.date == expiry) & ~quotes.findings.failed
    spot, _ = _underlying(market, contracts, expiry, wanted & ~quoted & sheet.has("underlying"))
    final = first_given(np.where(quoted, price, np.nan), spot)
    gain: Floats = (final - sheet.numbers("reference_price")) * sheet.numbers("quantity") * sheet.numbers("multiplier")
    return gain


def _fras(_market: Market, contracts: Contracts, _wanted: Bools) -> Floats:
    figures = contracts.model.figures
    net: Floats = figures["gets"].value - figures["gives"].value
    return net


def _underlying(market: Market, contracts: Contracts, days: Dates, wanted: Bools) -> tuple[Floats, Bools]:
    """Its value on each contract's own last day, in the contract's currency, and whether it is debt."""
    spot, is_debt = np.full(len(days), np.nan), np.zeros(len(days), bool)
    for day in np.unique(days[wanted & (days <= market.date)]):
        then = Market(market.book, day)
        found = Securities(then).underlying(contracts.sheet.labels("underlying"))
        rate = then.fx.convert(found.currency.otherwise(contracts.currency), contracts.currency).rate.value
        spot, is_debt = np.where((days == day) & ~found.findings.failed, found.price.value * rate, spot), found.is_debt
    return spot, is_debt
