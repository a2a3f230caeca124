"""Annex 14(4): historical volatility."""

from dataclasses import dataclass

import numpy as np

from pricing.arrays import Ints, at, bounds_of, runs
from pricing.conventions import currencies
from pricing.decree.decay import FEWEST_PRICES, deviation, price_history
from pricing.labels import Labels
from pricing.language import mark
from pricing.market.market import Market
from pricing.problems import Findings
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, call, choose, entry

FEWEST = 3
ENOUGH = FEWEST_PRICES
DAYS_IN_YEAR = 250


@dataclass(frozen=True)
class Volatility:
    """For each row of a table: the daily deviation of its underlying, and how many prices gave it."""

    daily: Term
    prices: Ints
    findings: Findings


def historical(market: Market, underlying: Labels, currency: Labels) -> Volatility:
    """Worked out once for each distinct underlying; blank rows get none."""
    names, setting = Labels.of(underlying.distinct()), market.book.setting("volatility_days")
    slot, most = underlying.rows_in(names), max(int(setting), 0) if isinstance(setting, float) else None
    is_pair = names.map(lambda name: currencies.pair(name) is not None, False, bool)
    found = _price_rows(market, names.where(~is_pair, None), most)
    shares = price_history(market, mark("Price histories"), *found, currency.take(names.rows_in(underlying)))
    rates, rate_bounds = _rate_history(market, names, most, shares.findings)
    daily = choose(
        (is_pair, _daily(mark("Daily changes of FX rates"), rates, rate_bounds)),
        default=_daily(mark("Daily returns"), shares.price, shares.bounds),
    )
    findings = Findings(len(underlying))
    findings.inherit(shares.findings, slot)
    market.needs_setting(findings, "volatility_days", slot >= 0)
    return Volatility(daily.at(slot), at(shares.counts + np.diff(rate_bounds), slot, 0), findings)


def _price_rows(market: Market, ids: Labels, most: int | None) -> tuple[Ints, Ints]:
    """A fund unit's history is its announced prices, and any other security's its market prices."""
    equities = market.book["Equities"]
    units = equities.labels("kind").take(ids.rows_in(equities.labels("id"))).among("fund_unit", "property_fund")
    traded, bounds = market.prices.history(ids.where(~units, None), most=most)
    if not units.any():
        return traded, bounds
    announced, unit_bounds = market.prices.history(ids.where(units, None), most=most, use="announced")
    starts = np.where(units, len(traded) + unit_bounds[:-1], bounds[:-1])
    return np.r_[traded, announced][runs(starts, np.diff(bounds + unit_bounds))], bounds + unit_bounds


def _daily(title: str, prices: Figure, bounds: Ints) -> Term:
    counts = (np.diff(bounds) - 1).clip(0)
    later = runs(bounds[:-1] + 1, counts)
    table = Workings(title, len(later))
    captions = prices.heading.captions
    table.caption(mark("Id"), lambda row: captions["Id"](later[row]))
    table.caption(mark("Date"), lambda row: captions["Date"](later[row]))
    change = table.step("X", mark("Logarithmic return"), call("ln", prices.at(later) / prices.at(later - 1)))
    return deviation(change, bounds_of(counts))


def _rate_history(market: Market, names: Labels, most: int | None, findings: Findings) -> tuple[Figure, Ints]:
    pairs, none = [currencies.pair(names[row]) for row in range(len(names))], np.zeros(0, np.int64)
    histories = [market.fx.history(*pair)[-(most or 0) :] if pair else none for pair in pairs]
    rows, counts = np.concatenate([none, *histories]), np.array([len(rows) for rows in histories], np.int64)
    owner, of_rows = np.repeat(np.arange(len(names)), counts), Findings(len(rows))
    of_rows.inherit(market.invalid["FxRates"], rows)
    findings.gather(of_rows, owner)
    table = Workings(mark("FX rate histories"), len(rows))
    table.caption(mark("Id"), names.take(owner).__getitem__)
    table.caption(mark("Date"), market.fx.sheet.dates("date")[rows].__getitem__)
    return table.input("S", mark("FX rate"), entry(market.fx.sheet, "rate", rows)), bounds_of(counts)
