"""Numbers and dates as they stand in running text."""

import math
from typing import Any

import numpy as np

from pricing import language
from pricing.arrays import round_half_away
from pricing.reports.table import Field

MISSING = "–"


def figure(value: float, decimals: int | None = None, marks: tuple[str, str] | None = None) -> str:
    """With `decimals`, or else with as many as it needs, up to ten significant digits.

    `marks` set off the thousands and the decimals; by default they are those of running text.
    """
    if not math.isfinite(value):
        return MISSING
    if decimals is None:
        whole_digits = math.floor(math.log10(abs(value))) + 1 if value else 1
        text = f"{value:,.{min(max(10 - whole_digits, 2), 12)}f}".rstrip("0").rstrip(".")
    else:
        text = f"{float(round_half_away(np.asarray(value), decimals)):,.{decimals}f}"
    text = "0" if text == "-0" else text
    thousands, point = marks or language.number_marks()
    return text.translate({ord(","): thousands, ord("."): point})


def cash(value: float, currency: str = "") -> str:
    return f"{figure(value, 2)} {currency}".strip()


def cell(field: Field, value: Any) -> str:
    """One cell of a table; empty when it is missing."""
    if value is None or value != value:
        return ""
    if field.kind == "number":
        return figure(value, field.decimals)
    if field.kind == "flag":
        return language.tr("yes") if value else language.tr("no")
    return str(value)
