"""European options: Annex 14, or Art. 9(5) with a dividend yield or on a currency pair."""

from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools, Ints
from pricing.book.sheet import Sheet
from pricing.conventions import currencies
from pricing.conventions.dates import days_between
from pricing.decree import volatility
from pricing.decree.black_scholes import Inputs, delta, option_price
from pricing.decree.contracts import Model, Side, derivative, workings_for
from pricing.decree.securities import Securities, Underlying
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.market.market import Market
from pricing.problems import Findings, Problem
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, call, choose, entry, fraction


@dataclass(frozen=True, kw_only=True)
class Options(Model):
    """`size` is units of the underlying (for debt, hundreds of nominal); `prices_used` gave the volatility."""

    inputs: Inputs
    size: Term
    expired: Bools
    is_pair: Bools
    prices_used: Ints


def value_options(market: Market, securities: Securities) -> Options:
    sheet = market.book["Options"]
    rows, names, expiry = np.arange(len(sheet)), sheet.labels("underlying"), sheet.dates("expiry")
    table, findings = workings_for(mark("Option values"), sheet), Findings(len(sheet))
    base = names.rename(lambda name: (currencies.pair(name) or ("", ""))[0])
    quote = names.rename(lambda name: (currencies.pair(name) or ("", ""))[1])
    underlying, expired = _underlying(securities, names, base, quote), expiry <= market.date
    currency, price = underlying.currency, underlying.price
    findings.inherit(underlying.findings, where=~(expiry < market.date))
    for day in np.unique(expiry[expiry < market.date]):
        then = _underlying(Securities(Market(market.book, day)), names, base, quote)
        price = choose((expiry == day, then.price), default=price)
        findings.inherit(then.findings, where=expiry == day)

    spot = table.input("S₀", mark("Value of the underlying"), price)
    strike = table.input("E", mark("Strike"), entry(sheet, "strike"))
    days = table.input("t", mark("Days"), days_between(market.date, expiry), "count")
    years, running = table.step("T", mark("Years to expiry"), days / 365), Findings(len(sheet))
    rate = _continuous(market, table, sheet, "rate_pct", currency, days, running)
    foreign = _continuous(market, table, sheet, "dividend_yield_pct", base, days, running)
    has_yield = base.given | (np.nan_to_num(sheet.numbers("dividend_yield_pct")) != 0)
    dividend = choose((has_yield, foreign), default=0.0)
    sigma, prices_used = _volatility(market, table, sheet, currency, ~expired, running)
    findings.inherit(running, where=~expired)

    is_call = sheet.labels("type").among("call")
    inputs = Inputs(is_call, spot, strike, years, rate, dividend, has_yield, sigma)
    theoretical, d1 = option_price(table, inputs)
    gain = choose((is_call, spot - strike), default=strike - spot)
    payoff = table.step("P_e", mark("Payoff of one unit"), call("max", gain, 0))
    contracts = table.input("n", mark("Contracts"), entry(sheet, "quantity"))
    size = contracts * table.input("m", mark("Multiplier"), entry(sheet, "multiplier"))
    size = choose((underlying.is_debt, size / 100), default=size)
    value = table.step("P_t", mark("Theoretical value"), size * choose((expired, payoff), default=theoretical), "money")

    def has_expired(row: int) -> Problem:
        id = sheet.labels("id")[row]
        message = tr("{id} expired on {date}, and is worth its payoff on that day.", id=id, date=expiry[row])
        return Problem(
            "warning", "expired", message, tr("Enter the day on which it was settled."), sheet.place(row, "settled"), id
        )

    findings.remark(expired, has_expired)
    # An FX option is its delta in the base currency and the rest in the quote currency.
    slope = np.where(
        expired, (expiry == market.date) * (gain.value > 0) * np.where(is_call, 1, -1), delta(inputs, d1.value)
    )
    in_base, pairs = np.where(base.given, slope * spot.value * size.value, 0), np.flatnonzero(base.given)
    return Options(
        **derivative(market, sheet),
        table=table,
        currency=currency,
        value=value,
        rule=Labels.pick((has_yield, "Art. 9(5)"), default="Annex 14"),
        findings=findings,
        sides=[Side(rows, currency, value.value - in_base), Side(pairs, base.take(pairs), in_base[pairs])],
        at_price=lambda published: size * published,
        inputs=inputs,
        size=size,
        expired=expired,
        is_pair=base.given,
        prices_used=prices_used,
    )


def _underlying(securities: Securities, names: Labels, base: Labels, quote: Labels) -> Underlying:
    security, conversions = securities.underlying(names), securities.market.fx.convert(base, quote)
    security.findings.inherit(conversions.findings)
    price = choose((base.given, conversions.rate), default=security.price)
    return Underlying(price, quote.otherwise(security.currency), security.is_debt, security.rule, security.findings)


def _continuous(
    market: Market, table: Workings, sheet: Sheet, column: str, currency: Labels, days: Figure, findings: Findings
) -> Figure:
    """As entered, else Annex 14(3): ln(1 + r) of the currency's curve."""
    names = (
        ("r_d", mark("Required yield"), "r", mark("Continuous rate"))
        if column == "rate_pct"
        else ("r_f", mark("Required yield of the base currency"), "q", mark("Continuous yield of the underlying"))
    )
    curves = market.curves.of(currency)
    findings.inherit(curves.findings(days.value), where=~sheet.has(column) & currency.given)
    required = table.step(names[0], names[1], curves.rate(days), "rate")
    return table.step(
        names[2],
        names[3],
        choose((sheet.has(column), fraction(sheet, column)), default=call("ln", 1 + required)),
        "rate",
    )


def _volatility(
    market: Market, table: Workings, sheet: Sheet, currency: Labels, running: Bools, findings: Findings
) -> tuple[Figure, Ints]:
    entered, names = sheet.has("volatility_pct"), sheet.labels("underlying")
    history = volatility.historical(market, names.where(running & ~entered, None), currency)
    daily = table.step("σ_d", mark("Daily volatility"), history.daily, "rate")
    yearly = choose((entered, fraction(sheet, "volatility_pct")), default=daily * call("sqrt", volatility.DAYS_IN_YEAR))
    findings.inherit(history.findings)
    too_few, few = ~entered & (history.prices < volatility.FEWEST), ~entered & (history.prices < volatility.ENOUGH)
    flat = ~entered & ~too_few & ~(daily.value > 0) & ~findings.failed

    def describe(row: int) -> Problem:
        id, place = sheet.labels("id")[row], sheet.place(row, "volatility_pct")
        fields = {"id": id, "underlying": names[row], "count": history.prices[row]}
        remedy = tr("Enter volatility_pct, or add more prices of {underlying}.", **fields)
        if too_few[row]:
            message = tr(
                "{id} has no volatility: it takes 3 prices of {underlying}, and the book has {count}.", **fields
            )
        elif flat[row]:
            message = tr(
                "{id} has no volatility: the prices of {underlying} never move, or are not all positive.", **fields
            )
        else:
            message = tr("The volatility of {id} rests on fewer than 30 prices of {underlying}: {count}.", **fields)
            return Problem("warning", "few_prices", message, remedy, place, id)
        return Problem("error", "no_volatility", message, remedy, place, id)

    findings.error(too_few | flat, describe)
    findings.remark(few & ~too_few & ~flat, describe)
    return table.step("σ", mark("Volatility"), yearly, "rate"), history.prices
