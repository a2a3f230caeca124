"""The latest prices of each instrument, for the checks and for "yesterday's price"."""

from dataclasses import dataclass

import numpy as np

from pricing.arrays import Floats, Ints, at
from pricing.decree.decay import price_history
from pricing.labels import Labels
from pricing.market.market import Market


@dataclass(frozen=True)
class Recent:
    """For each id: the rows of Prices of its `last` price and the one `before` (-1: none), those prices in the
    instrument's currency, and for how many prices in a row the figure has been the same."""

    last: Ints
    before: Ints
    price: Floats
    earlier: Floats
    equal: Ints


def recent_prices(market: Market, ids: Labels, currency: Labels, most: int = 2) -> Recent:
    """Fund units count by the prices that are announced, all else by market prices."""
    equities = market.book["Equities"]
    announced = at(equities.labels("kind").among("fund_unit", "property_fund"), ids.rows_in(equities.labels("id")))
    last, before, equal = np.full(len(ids), -1), np.full(len(ids), -1), np.zeros(len(ids), np.int64)
    price, earlier = np.full(len(ids), np.nan), np.full(len(ids), np.nan)
    for mine, by_manager in ((~announced, False), (announced, True)):
        if not mine.any():
            continue
        found = market.prices.history(ids.where(mine, None), most=most, use="announced" if by_manager else "market")
        history = price_history(market, "", *found, currency)
        figures, end, counts = history.price.value, history.bounds[1:], history.counts
        latest, second = np.where(counts > 0, end - 1, -1), np.where(counts > 1, end - 2, -1)
        last[mine], before[mine] = at(history.rows, latest)[mine], at(history.rows, second)[mine]
        price[mine], earlier[mine] = at(figures, latest)[mine], at(figures, second)[mine]
        changes = np.r_[True, figures[1:] != figures[:-1]][: len(figures)]
        since = np.maximum.accumulate(np.where(changes, np.arange(len(figures)), 0))
        equal[mine] = np.minimum(end - at(since, latest), counts)[mine]
    return Recent(last, before, price, earlier, equal)
