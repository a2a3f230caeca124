"""A difference in value, split into quantity, price, accrued interest and FX, in that order."""

import numpy as np

from pricing.arrays import Floats, first_given, given
from pricing.review.matching import Match

PARTS = ("quantity", "price", "accrued", "fx", "other")
# An unusual reading of their figures is believed only if it leaves less than this share of the difference open.
_CONVINCING = 0.01


def quantity_ratio(found: Match) -> Floats:
    """Their quantity over ours; 1 where either is not known."""
    ratio = found.theirs.quantity / found.ours.quantity
    return np.where(np.isfinite(ratio), ratio, 1.0)


def split(found: Match) -> dict[str, Floats]:
    """Theirs less ours, in whole cents. A figure that they do not give counts as ours; `other` is what is left."""
    ours, theirs = found.ours, found.theirs
    usual, inverted = _rates(found)
    pounds = np.where(found.hundredths, theirs.price * 100, theirs.price)
    likely = np.where(np.abs(pounds - ours.price) < np.abs(theirs.price - ours.price), pounds, theirs.price)
    accrued = _accrued(found, usual)
    parts = _parts(found, likely, accrued, usual)
    size = np.abs(theirs.value - ours.value) * 100
    # They may have misread their own figure, or have printed it shorter than they used it.
    readings = ((theirs.price, usual), (likely, inverted), (likely, ours.fx_rate), (ours.price, usual))
    for price, rate in (*readings, (ours.price, ours.fx_rate)):
        other = _parts(found, price, accrued, rate)
        better = (np.abs(other["other"]) < np.abs(parts["other"])) & (np.abs(other["other"]) < _CONVINCING * size)
        parts = {name: np.where(better, other[name], parts[name]) for name in PARTS}
    return parts


def _parts(found: Match, price: Floats, accrued: Floats, rate: Floats) -> dict[str, Floats]:
    ours, ratio = found.ours, quantity_ratio(found)
    of_price = np.nan_to_num((price - ours.price) * found.units * ratio * ours.fx_rate)
    of_interest = np.nan_to_num((accrued - np.nan_to_num(ours.accrued) * ratio) * ours.fx_rate)
    of_rate = np.nan_to_num((ours.value * ratio + of_price + of_interest) * (rate / ours.fx_rate - 1))
    amounts = (np.nan_to_num(ours.value * (ratio - 1)), of_price, of_interest, of_rate)
    parts = {name: np.rint(amount * 100) for name, amount in zip(PARTS, amounts, strict=False)}
    return parts | {"other": np.rint((found.theirs.value - ours.value) * 100) - sum(parts.values())}


def _rates(found: Match) -> tuple[Floats, Floats]:
    """Their rate the way round that is nearer to ours, and the other way. For pence it may be the pound's."""
    ours, rate = found.ours.fx_rate, np.where(found.theirs.fx_rate > 0, found.theirs.fx_rate, np.nan)
    scale = np.where(found.hundredths, 100.0, 1.0)
    readings = np.array([rate, 1 / rate, rate / scale, 1 / rate / scale])
    nearest = np.nan_to_num(np.abs(np.log(readings / ours))).argmin(axis=0)
    rows = np.arange(len(rate))
    return readings[nearest, rows], readings[nearest ^ 1, rows]


def _accrued(found: Match, rate: Floats) -> Floats:
    """Their interest in the instrument's currency. A file gives it so, in the fund's currency, or per 100.

    The reading under which most rows agree with ours holds for the whole file.
    """
    ours, theirs, ratio = found.ours, found.theirs.accrued, quantity_ratio(found)
    per_100 = np.where(given(found.units), theirs * ours.quantity * ratio / 100, theirs)
    readings = (theirs, theirs / first_given(rate, ours.fx_rate), per_100)
    expected = ours.accrued * ratio
    return max(readings, key=lambda one: int((np.abs(one - expected) < 0.02 * np.abs(expected)).sum()))
