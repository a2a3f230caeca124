"""What bonds and money market paper share: a market price, an agreed price, and maturity."""

from dataclasses import dataclass

import numpy as np

from pricing.arrays import NO_DATE, Bools, Dates, Floats, at
from pricing.book.sheet import Sheet
from pricing.decree.precedence import AGREED, ORDINARY, Precedence, precedence
from pricing.decree.priced import Priced, check_sign, combined
from pricing.language import mark, tr
from pricing.market.market import Market
from pricing.market.prices import Quotes
from pricing.problems import Findings, Problem
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, choose, entry


@dataclass(frozen=True)
class Route:
    """Which way each debt security is valued. `needs_accrued` rows add Annex 1 to a clean price."""

    sheet: Sheet
    first: Precedence
    quotes: Quotes
    matured: Bools
    at_market: Bools
    is_dirty: Bools
    factored: Bools
    modelled: Bools
    needs_accrued: Bools

    @property
    def price_date(self) -> Dates:
        return np.where(self.at_market, self.quotes.date, NO_DATE)


@dataclass(frozen=True, kw_only=True)
class Debt(Priced):
    """`spread` is the premium where the model gave the price; `factor` is 1 where there is none."""

    route: Route
    factor: Term
    spread: Floats


def route_of(market: Market, sheet: Sheet, matured: Bools) -> Route:
    """No curve or FX rate decides it, so it is kept while they are edited or shifted."""
    names = (sheet.name, "Prices", "Overrides", "Issuers")
    inputs = (
        market.date,
        market.calendars,
        *(one for name in names for one in (market.book[name], market.invalid[name])),
    )
    return market.book.memo.get(("route", sheet.name), inputs, lambda: _route(market, sheet, matured))


def _route(market: Market, sheet: Sheet, matured: Bools) -> Route:
    ids = sheet.labels("id")
    first, quotes = precedence(market, ids, sheet.labels("issuer")), market.prices.last(ids)
    running = ~matured & ~market.invalid[sheet.name].failed
    at_market = first.ordinary & running & (quotes.date == market.date)
    is_dirty = market.prices.sheet.labels("price_type").take(quotes.row).among("dirty")
    factored = market.prices.ever_had_factor(ids)
    modelled = first.ordinary & running & ~at_market & ~factored
    needs_accrued = (at_market & ~is_dirty) | (running & (first.step == AGREED))
    return Route(sheet, first, quotes, matured, at_market, is_dirty, factored, modelled, needs_accrued)


def debt_price(
    market: Market, table: Workings, route: Route, accrued: Term, theoretical: Term, repriced: Bools | None
) -> tuple[Figure, Term]:
    """The price with interest, and the factor in it. Under a shock, `repriced` rows leave their market price."""
    first, quotes = route.first, route.quotes
    published = table.input("P_m", mark("Market price"), quotes.price)
    entered = table.input("F", mark("Factor"), entry(market.prices.sheet, "factor", quotes.row))
    factor = choose((route.at_market & ~np.isnan(entered.value), entered), default=1)
    agreed = table.input("P_a", mark("Agreed price"), first.price)
    price = choose(
        (first.step == AGREED, agreed + accrued),
        (first.step != ORDINARY, agreed),
        (~route.at_market if repriced is None else ~route.at_market | repriced, theoretical * factor),
        (route.is_dirty, published * factor),
        default=(published + accrued) * factor,
    )
    return table.step("P", mark("Price with interest, per 100"), price), factor


def debt_findings(market: Market, route: Route, ordinary: Findings) -> Findings:
    sheet, ids, quotes, first = route.sheet, route.sheet.labels("id"), route.quotes, route.first
    # An old price matters only as a comparable's, unless an unreadable row may be today's.
    ordinary.inherit(quotes.findings, where=~route.matured & (route.at_market | quotes.doubtful))
    check_sign(market, ordinary, ids, quotes, route.at_market)

    def needs_price(row: int) -> Problem:
        message = tr(
            "{id} has had a factor, so it has no theoretical price, and it has no price dated {date}.",
            id=ids[row],
            date=market.date,
        )
        return market.prices.missing(ids[row], message, tr("Add the day's price with its factor, or an override."))

    def lacks_factor(row: int) -> Problem:
        message = tr("{id} has had a factor, but the price used has none, so it counts as 1.", id=ids[row])
        place = market.prices.sheet.place(quotes.row[row], "factor")
        return Problem("warning", "no_factor", message, tr("Fill it in."), place, ids[row])

    def matured(row: int) -> Problem:
        message = tr("{id} matured on {date} and is still held.", id=ids[row], date=sheet.dates("maturity")[row])
        remedy = tr("Remove the position, and put its proceeds on Accounts or Claims.")
        return Problem("error", "matured", message, remedy, sheet.place(row, "maturity"), ids[row])

    ordinary.error(route.factored & ~route.at_market & ~route.matured, needs_price)
    if route.factored.any():
        ordinary.remark(
            route.factored & route.at_market & np.isnan(at(market.prices.sheet.numbers("factor"), quotes.row)),
            lacks_factor,
        )
    findings = combined(market, sheet, None, first, ordinary)
    findings.error(
        route.matured & (first.ordinary | (first.step == AGREED)) & ~market.invalid[sheet.name].failed, matured
    )
    return findings


def shown_accrued(route: Route, accrued: Term, factor: Term) -> Floats:
    """An estimate or a guarantee includes interest, so none is shown beside it."""
    separate = route.first.ordinary | (route.first.step == AGREED)
    return np.where(separate, accrued.value * factor.value, np.nan)
