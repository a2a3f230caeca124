"""Which of the figures that their file leaves out accounts for a break."""

import numpy as np

from pricing.arrays import Bools, Floats, given
from pricing.labels import Labels
from pricing.review.matching import Match

# Both values are rounded to the cent. Round figures lie so much money apart that chance hits one in about 200 breaks.
_ROUNDING, _APART = 0.011, 5.0


def inferred(found: Match, parts: dict[str, Floats]) -> tuple[Labels, Floats]:
    """The part that `other` belongs to, where that can be told, and the round figure that told it.

    It is the only figure that they left out, or else the only one that gives their value when it is a round number.
    """
    ours, theirs, left = found.ours, found.theirs, parts["other"] / 100
    explained = sum(np.abs(part) for name, part in parts.items() if name != "other") / 100
    wanted = given(found.units) & (np.abs(left) > explained)
    unknown = {
        "quantity": ~given(theirs.quantity),
        "price": ~given(theirs.price),
        "accrued": ~given(theirs.accrued) & given(ours.accrued),
        "fx": ~given(theirs.fx_rate) & (ours.fx_rate != 1),
    }
    figures = _round_figures(found, left)
    fitting = {name: unknown[name] & given(figure) & (explained == 0) for name, figure in figures.items()}
    part = _the_only(unknown, wanted).otherwise(_the_only(fitting, wanted))
    return part, np.select([part.among(name) & fitting[name] for name in figures], list(figures.values()), np.nan)


def _the_only(candidates: dict[str, Bools], wanted: Bools) -> Labels:
    alone = wanted & (np.sum(list(candidates.values()), axis=0) == 1)
    return Labels.pick(*((alone & one, name) for name, one in candidates.items()))


def _round_figures(found: Match, left: Floats) -> dict[str, Floats]:
    ours = found.ours
    ratio, per_point = 1 + left / ours.value, found.units * ours.fx_rate
    slack = _ROUNDING * np.maximum(ours.lots, found.theirs.lots) * np.maximum(ratio, 1)

    def if_round(figure: Floats, money_per_one: Floats, finest: float = 0.0) -> Floats:
        step = np.maximum(10 ** np.ceil(np.log10(_APART / np.abs(money_per_one))), finest)
        rounded = np.round(figure / step) * step
        return np.where((np.abs((figure - rounded) * money_per_one) <= slack) & (rounded > 0), rounded, np.nan)

    rate, value = ours.fx_rate * ratio, ours.value + left
    inverse = if_round(1 / rate, value * rate)
    return {
        "quantity": if_round(ours.quantity * ratio, ours.value / ours.quantity, 1.0),
        "price": if_round(ours.price + left / per_point, per_point),
        "fx": np.where(given(inverse), inverse, if_round(rate, value / rate)),
    }
