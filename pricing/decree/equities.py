"""Shares, ETFs and fund units: Art. 4, 5, 7 and 8."""

from dataclasses import dataclass

import numpy as np

from pricing.arrays import NO_DATE, Bools, Dates, Ints, given
from pricing.decree.decay import GRACE, Decay, decay
from pricing.decree.precedence import in_force, precedence
from pricing.decree.priced import Priced, check_sign, combined
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.market.fx import Conversions
from pricing.market.market import Market
from pricing.market.prices import Quotes
from pricing.problems import Findings, Problem
from pricing.workings.table import Figure, Workings
from pricing.workings.term import choose, entry, fraction


@dataclass(frozen=True, kw_only=True)
class Equities(Priced):
    """A row for each security, then one more for each lot whose redemption was applied for."""

    quotes: Quotes
    conversions: Conversions
    last: Figure
    new_issue: Bools
    redemption: Dates
    age: Ints
    traded: Bools
    decay: Decay
    cut: Ints


def price_equities(market: Market, redeemed: Ints, applied_on: Dates, shocked: bool = False) -> Equities:
    sheet = market.book["Equities"]
    rows, redemption = np.r_[: len(sheet), redeemed], np.r_[np.full(len(sheet), NO_DATE), applied_on]
    ids, kind, currency, calendar = (sheet.labels(name).take(rows) for name in ("id", "kind", "currency", "calendar"))
    first, ordinary = precedence(market, ids, sheet.labels("issuer").take(rows)), Findings(len(rows))
    traded, listed = kind.among("share", "etf"), kind.among("listed_fund")
    halted = given(redemption) & (sheet.dates("halted_on")[rows] <= market.date)
    as_of = np.where(given(redemption) & ~halted, redemption, market.date)
    quotes, on_market = _quotes(market, ids, traded, listed, calendar, as_of)

    new_issue = (
        traded & ~quotes.found & sheet.has("issue_price")[rows] & (sheet.dates("issue_date")[rows] <= market.date)
    )
    date = np.where(new_issue, sheet.dates("issue_date")[rows], quotes.date)
    age, today = market.calendars.age(date, market.date, calendar), date == market.date
    conversions = market.fx.convert(
        market.prices.sheet.labels("currency").take(quotes.row).otherwise(currency), currency
    )
    table = Workings(mark("Share and unit prices"), len(rows))
    table.caption(mark("Id"), ids.__getitem__)
    table.caption(mark("Price date"), date.__getitem__)
    entered = choose((new_issue, entry(sheet, "issue_price", rows)), default=quotes.price * conversions.rate)
    last = table.input("P_m", mark("Last price"), entered)

    stale, decaying = traded & given(date) & ~today, traded & (age > GRACE)
    decayed = decay(market, table, rows, first.issuer, last, age, stale)
    clashes = Findings(len(rows))
    cut = np.where(stale, in_force(market, ids, "cut_pct", clashes), -1)
    cut_by = table.input("x", mark("Agreed cut"), fraction(market.book["Overrides"], "cut_pct", cut), "rate")
    unit = choose((decaying, decayed.value), default=last)
    unit = choose((cut >= 0, unit * (1 - cut_by)), default=unit)
    if shocked:
        unit = unit * duration_effect(market, sheet.numbers("duration")[rows], currency)
    agreed = table.input("P_a", mark("Agreed price"), first.price)
    price = table.step("P", mark("Value of one unit"), choose((first.ordinary, unit), default=agreed))

    ordinary.inherit(quotes.findings)
    ordinary.inherit(conversions.findings)
    ordinary.inherit(decayed.findings, where=decaying)
    ordinary.inherit(clashes, where=stale)
    check_sign(market, ordinary, ids, quotes, quotes.found)
    market.needs_calendar(ordinary, calendar, (traded | listed) & ~today)
    ordinary.error(~given(date) & ~ordinary.failed, lambda row: _no_price(market, ids[row], listed[row], as_of[row]))
    rule = Labels.pick(
        (cut >= 0, "Art. 4(4)(c)"),
        (traded & today, "Art. 4(1)"),
        (decaying & decayed.rated, "Art. 4(4)(a)"),
        (decaying, "Art. 4(4)(b)"),
        (traded, "Art. 4(3)(b)"),
        (halted, "Art. 7(3)"),
        (given(redemption), "Art. 7(2)"),
        (on_market, "Art. 7(4)"),
        (kind.among("property_fund"), "Art. 8"),
        default="Art. 7(1)",
    )
    return Equities(
        sheet=sheet,
        rows=rows,
        ids=ids,
        currency=currency,
        price=price,
        rule=rule.where(first.ordinary, first.rule),
        findings=combined(market, sheet, rows, first, ordinary),
        precedence=first,
        price_date=np.where(first.ordinary, date, NO_DATE),
        quotes=quotes,
        conversions=conversions,
        last=last,
        new_issue=new_issue,
        redemption=redemption,
        age=age,
        traded=traded,
        decay=decayed,
        cut=cut,
    )


def duration_effect(market: Market, duration: np.ndarray, currency: Labels) -> np.ndarray:
    """1 − duration × shift, where the shift is the curve's at a maturity equal to the duration."""
    years = np.nan_to_num(duration)
    curves = market.curves.of(currency.where(years != 0, None), or_zero=years != 0)
    effect: np.ndarray = 1 - years * curves.shift((np.abs(years) * 365).astype(np.int64))
    return effect


def _quotes(
    market: Market, ids: Labels, traded: Bools, listed: Bools, calendar: Labels, as_of: Dates
) -> tuple[Quotes, Bools]:
    """Each row's price from the series that its kind uses, and the rows where that is the market's."""
    prices = market.prices
    quotes = prices.last(ids.where(traded | listed, None))
    on_market = traded | (listed & quotes.found & (market.calendars.age(quotes.date, market.date, calendar) <= GRACE))
    if (listed & ~on_market).any():
        quotes = prices.either(on_market | quotes.doubtful, quotes, prices.last(ids, "nav"))
    if not (traded | listed).all():
        quotes = prices.either(traded | listed, quotes, prices.last(ids, "announced", as_of))
    return quotes, on_market


def _no_price(market: Market, id: str, listed: bool, as_of: np.datetime64) -> Problem:
    if listed:
        message = tr("{id} has no market price up to 10 business days old, and no price of type nav.", id=id)
    else:
        message = tr("{id} has no price on or before {date}.", id=id, date=as_of)
    return market.prices.missing(id, message, tr("Add its price to Prices."), as_of)
