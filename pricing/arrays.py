"""Array types, and the few operations on ragged tables that every layer needs."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.signedinteger[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Dates: TypeAlias = NDArray[np.datetime64]
Objects: TypeAlias = NDArray[np.object_]
Day: TypeAlias = np.datetime64
Array = TypeVar("Array", bound=NDArray[Any])

NO_DATE = np.datetime64("NaT", "D")
_BLANKS: dict[str, Any] = {"f": np.nan, "M": NO_DATE, "i": -1, "b": False, "O": None}


def at(values: Array, rows: Ints, blank: Any = None) -> Array:
    """`values[rows]`, where row -1 means "none" and gives a blank."""
    fill = _BLANKS[values.dtype.kind] if blank is None else blank
    picked: Any = values[rows] if len(values) else np.full(len(rows), fill, values.dtype)
    if len(values) and rows.min(initial=0) < 0:
        picked[rows < 0] = fill
    result: Array = picked
    return result


def given(values: NDArray[Any]) -> Bools:
    """Where a column of numbers or dates is not blank."""
    blank: Bools = np.isnat(values) if values.dtype.kind == "M" else np.isnan(values)
    return ~blank


def first_given(values: Array, fallback: Any) -> Array:
    """`values`, with `fallback` where they are blank."""
    chosen: Any = np.where(given(values), values, fallback)
    result: Array = chosen
    return result


def distinct(keys: Ints) -> tuple[Ints, Ints]:
    """The different values among small keys that are not negative, and each key's place among them."""
    if len(keys) and keys.min() == keys.max():
        return keys[:1], np.zeros(len(keys), np.int64)
    used = np.bincount(keys) > 0
    return np.flatnonzero(used), (np.cumsum(used) - 1)[keys]


def bounds_of(counts: Ints) -> Ints:
    """Where each owner's run of rows starts, followed by the end of the last."""
    bounds = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=bounds[1:])
    return bounds


def runs(starts: Ints, counts: Ints) -> Ints:
    """The ranges start, start + 1, ... of the given lengths, one after another."""
    bounds = bounds_of(counts)
    rows = np.repeat(starts - bounds[:-1], counts)
    rows += np.arange(bounds[-1])
    return rows


def sum_runs(values: Floats, bounds: Ints) -> Floats:
    """The sum of each run of rows; 0 for an empty run."""
    filled = bounds[1:] > bounds[:-1]
    if len(values) and filled.all():
        return np.add.reduceat(values, bounds[:-1])
    sums = np.zeros(len(filled))
    if len(values):
        sums[filled] = np.add.reduceat(values, bounds[:-1][filled])
    return sums


def round_half_away(values: Floats, decimals: int = 2) -> Floats:
    """Commercial rounding. The nudge keeps 1.005, which is stored just below its half, from going down."""
    scaled = np.abs(values) * 10.0**decimals
    rounded: Floats = np.copysign(np.floor(scaled * (1 + 4e-16) + 0.5), values) / 10.0**decimals + 0.0
    return rounded
