"""The premium or yield at which flows are worth a price, for many instruments at once."""

import numpy as np

from pricing.arrays import Bools, Floats, Ints, sum_runs
from pricing.workings.term import growth

_TOLERANCE = 1e-13


def implied_premium(price: Floats, bounds: Ints, cash: Floats, years: Floats, rates: Floats, short: Bools) -> Floats:
    """The s at which Σ cash / grow(rate + s, years) is the price; NaN where there is none.

    Newton's method on the logarithm of the price, which is nearly straight even for distressed debt.
    """
    counts, filled = np.diff(bounds), np.diff(bounds) > 0
    simple = np.flatnonzero(np.repeat(short, counts))
    lowest, longest = np.zeros(len(price)), np.ones(len(price))
    if len(cash):
        lowest[filled] = np.minimum.reduceat(rates, bounds[:-1][filled])
        longest[filled] = np.maximum.reduceat(years, bounds[:-1][filled])
    premium = np.zeros(len(price))
    with np.errstate(all="ignore"):
        floor = np.where(short, -1 / longest, -1) - lowest
        for _ in range(100):
            total = rates + np.repeat(premium, counts)
            grown = growth(total, years, simple)
            present = cash / grown
            total += 1
            total[simple] = grown[simple]
            worth = sum_runs(present, bounds)
            step = np.log(worth / price) * worth / sum_runs(present * years / total, bounds)
            premium = np.maximum(premium + step, (premium + floor) / 2)
            moving = np.abs(step) > _TOLERANCE * (1 + np.abs(premium)) / np.minimum(longest, 1)
            if not moving.any():
                break
    return np.where(moving | ~np.isfinite(premium), np.nan, premium)


def annual_yield(price: Floats, bounds: Ints, cash: Floats, years: Floats) -> Floats:
    """ISMA 6.3: the y at which Σ cash / (1 + y)^years is the price. Solved for ln(1 + y), which has no bounds."""
    counts, weighted = np.diff(bounds), cash * years
    with np.errstate(all="ignore"):
        total = sum_runs(cash, bounds)
        force = np.log(total / price) * total / sum_runs(weighted, bounds)
        for _ in range(100):
            discount = np.repeat(-force, counts)
            discount *= years
            np.exp(discount, out=discount)
            worth = sum_runs(discount * cash, bounds)
            discount *= weighted
            step = np.log(worth / price) * worth / sum_runs(discount, bounds)
            force += step
            # Convergence is quadratic, so after a step this small the error is below 1e-13.
            moving = np.abs(step) > 5e-8
            if not moving.any():
                break
        yields = np.expm1(force)
    return np.where(moving | ~np.isfinite(yields), np.nan, yields)
