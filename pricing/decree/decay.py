"""Art. 4(4): the decay of a share's or an ETF's stale price."""

from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools, Floats, Ints, sum_runs
from pricing.conventions import ratings
from pricing.labels import Labels
from pricing.language import mark
from pricing.market.market import Market
from pricing.problems import Findings
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, call, choose, entry

GRACE = 10
STEPS = 100
FEWEST_PRICES = 30


@dataclass(frozen=True)
class History:
    """Prices in each instrument's currency; rows bounds[i] to bounds[i + 1] - 1 are instrument i's."""

    table: Workings
    rows: Ints
    bounds: Ints
    price: Figure
    findings: Findings

    @property
    def counts(self) -> Ints:
        return np.diff(self.bounds)


@dataclass(frozen=True)
class Decay:
    rating: Labels
    rated: Bools
    prices_used: Ints
    floor: Figure
    value: Figure
    findings: Findings


def price_history(market: Market, title: str, rows: Ints, bounds: Ints, currency: Labels) -> History:
    sheet, owner = market.prices.sheet, np.repeat(np.arange(len(currency)), np.diff(bounds))
    table, wanted = Workings(title, len(rows)), currency.take(owner)
    table.caption(mark("Id"), sheet.labels("id").take(rows).__getitem__)
    table.caption(mark("Date"), sheet.dates("date")[rows].__getitem__)
    conversions = market.fx.convert(sheet.labels("currency").take(rows).otherwise(wanted), wanted)
    findings = Findings(len(currency))
    findings.gather(market.prices.findings(rows), owner)
    findings.gather(conversions.findings, owner)
    findings.inherit(market.invalid["Prices"], np.where(np.diff(bounds) > 0, market.prices.nameless, -1))
    price = table.input("S", mark("Price"), entry(sheet, "price", rows) * conversions.rate)
    return History(table, rows, bounds, price, findings)


def deviation(values: Figure, bounds: Ints) -> Term:
    """The sample standard deviation of each run of rows."""
    counts = np.diff(bounds)
    gaps = values.value - np.repeat(sum_runs(values.value, bounds) / counts, counts)
    return Term(np.sqrt(sum_runs(gaps * gaps, bounds) / (counts - 1)), values.over("stdev", bounds))


def decay(market: Market, table: Workings, rows: Ints, issuer: Ints, price: Term, age: Ints, stale: Bools) -> Decay:
    """Floors are worked out for the `stale` rows, which include those still in their days of grace."""
    sheet, book = market.book["Equities"], market.book
    rating = sheet.labels("rating").take(rows)
    rating = rating.where(
        rating.given & ~rating.among(ratings.NOT_RATED), book["Issuers"].labels("rating").take(issuer)
    )
    required = ratings.NOTCHES.get(str(book.setting("required_rating")), len(ratings.NOTCHES))
    notch = rating.map(lambda name: ratings.NOTCHES.get(name, 99), 99, int)
    rated = sheet.labels("kind").among("share")[rows] & (notch <= required)
    percent = rating.map(lambda name: max(85 - 10 * ratings.grade(name), 0) if name in ratings.NOTCHES else 0, 0, float)
    share = table.input("g", mark("Floor for the rating"), percent / 100, "rate")

    ids = sheet.labels("id").take(np.where(stale & ~rated, rows, -1))
    found = market.prices.history(ids, market.date - 364)
    history = price_history(market, mark("Prices of the last year"), *found, sheet.labels("currency").take(rows))
    sigma = table.step("σ", mark("Standard deviation of the price"), deviation(history.price, history.bounds))
    lowest = choose((rated, price * share), (history.counts >= FEWEST_PRICES, call("max", price - sigma, 0)), default=0)
    floor = table.step("P_min", mark("Floor price"), lowest)

    days = table.input("age", mark("Age of the price in business days"), age, "count")
    steps = table.step("k", mark("Days of decay"), call("min", days - GRACE, STEPS), "count")
    value = table.step("P_k", mark("Decayed price"), decayed(market, price, floor, steps))
    findings = history.findings
    for setting in ("required_rating", "decay_step"):
        market.needs_setting(findings, setting, stale)
    return Decay(rating, rated, history.counts, floor, value, findings)


def decayed(market: Market, price: Term, floor: Term, steps: Term | Floats) -> Term:
    if market.book.setting("decay_step") == "one_percent":
        return call("max", floor, price * (1 - call("/", steps, STEPS)))
    # Dividing first makes the last step exact, so that a floor of zero is not passed by a rounding error.
    return price - (price - floor) * call("/", steps, STEPS)
