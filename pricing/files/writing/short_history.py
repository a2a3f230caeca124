"""A year of daily prices for every security is more than Excel holds, and more than one valuation needs."""

import numpy as np

from pricing.valuation import Valuation, value

LONGEST_HISTORY = 100_000


def with_short_history(valuation: Valuation) -> Valuation:
    """The same valuation from a book with fewer prices; the given one if it has few, or if any figure would change."""
    book, date = valuation.book, np.datetime64(valuation.date)
    prices = book["Prices"]
    if len(prices) <= LONGEST_HISTORY:
        return valuation
    ids, dates = prices.labels("id"), prices.dates("date")
    series = ids.codes.astype(np.int64)
    for name in ("price_type", "market", "currency"):
        series = series * (len(prices.labels(name).names) + 1) + prices.labels(name).codes + 1
    _, series = np.unique(series, return_inverse=True)
    days = np.where(dates <= date, dates, np.datetime64("NaT", "D")).view(np.int64)
    latest = np.full(len(prices), np.iinfo(np.int64).min)
    np.maximum.at(latest, series, days)
    equities = valuation.appraisal.securities.equities
    stale = equities.ids.take(np.flatnonzero(~equities.rule.among("Art. 4(1)")))
    whole = ids.among(*stale.distinct(), *book["Options"].labels("underlying").distinct())
    keep = ((days == latest[series]) | whole | prices.has("factor") | np.isnat(dates)) & ~(dates > date)
    keep[[row for row, _ in prices.bad]] = True
    shorter = value(book.with_sheets(prices.take(np.flatnonzero(keep))), valuation.date)
    before, after = valuation.position_table, shorter.position_table
    return shorter if all(before.cells(key) == after.cells(key) for key in ("value", "rule")) else valuation
