"""Annex 15(3): zero rates from deposit, zero and par swap quotes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from pricing.arrays import Day, Floats, Ints
from pricing.conventions.dates import add_months, days_between, tenor_length


class Quote(NamedTuple):
    tenor: str
    kind: str
    rate: float
    frequency: int = 1


Status = Literal["pillar", "dropped", "same", "repeated", "unsolved"]


@dataclass(frozen=True)
class Bootstrapped:
    """A row for each quote. A swap is `dropped` where a deposit reaches as far; `same` repeats a pillar harmlessly."""

    days: Ints
    zero: Floats
    status: tuple[Status, ...]

    @property
    def pillars(self) -> Ints:
        """The quotes that became pillars, shortest first."""
        rows = np.flatnonzero([status == "pillar" for status in self.status])
        return rows[np.argsort(self.days[rows])]


@lru_cache(maxsize=2048)
def bootstrap(quotes: tuple[Quote, ...], as_of: Day) -> Bootstrapped:
    lengths = np.array([tenor_length(quote.tenor) for quote in quotes], np.int64).reshape(-1, 2)
    days = days_between(as_of, add_months(as_of, lengths[:, 0])) + lengths[:, 1]
    deposits_reach = max((days[row] for row, quote in enumerate(quotes) if quote.kind == "deposit"), default=0)
    zero, status = np.full(len(quotes), np.nan), list[Status](["pillar"] * len(quotes))
    pillars: dict[int, int] = {}
    for row in sorted(range(len(quotes)), key=lambda row: (quotes[row].kind == "swap", days[row], quotes[row])):
        quote, twin = quotes[row], pillars.get(int(days[row]))
        if quote.kind == "swap" and days[row] <= deposits_reach:
            status[row] = "dropped"
        elif twin is not None:
            agree = quote.rate == quotes[twin].rate and (quote.kind != "swap" or quote[1:] == quotes[twin][1:])
            status[row] = "same" if agree else "repeated"
        else:
            known = {day: float(zero[other]) for day, other in pillars.items()}
            zero[row] = _solve(quote, int(days[row]), known, as_of) if quote.kind == "swap" else quote.rate
            if np.isfinite(zero[row]):
                pillars[int(days[row])] = row
            else:
                status[row] = "unsolved"
    return Bootstrapped(days, zero, tuple(status))


def par_rate(quote: Quote, days: Sequence[int] | Ints, zero: Floats, as_of: Day) -> float:
    """The rate at which a swap of the quote's tenor and frequency is worth par on these pillars."""
    paid, years, accrual = _payments(quote, as_of)
    discount = (1 + np.interp(paid, days, zero)) ** -years
    return float((1 - discount[-1]) / (accrual @ discount))


def _payments(quote: Quote, as_of: Day) -> tuple[Ints, Floats, Floats]:
    tenor_months = (tenor_length(quote.tenor) or (0, 0))[0]
    months = np.arange(tenor_months, 0, -(12 // quote.frequency))[::-1]
    return days_between(as_of, add_months(as_of, months)), months / 12, np.diff(months, prepend=0) / 12


def _solve(quote: Quote, day: int, known: dict[int, float], as_of: Day) -> float:
    """Each payment's rate is linear in the new pillar, so Newton's method has an exact slope."""
    paid, years, accrual = _payments(quote, as_of)
    knots = sorted([*known, day])
    fixed = np.interp(paid, knots, [known.get(knot, 0.0) for knot in knots])
    weight = np.interp(paid, knots, [float(knot == day) for knot in knots])
    cash = quote.rate * accrual
    cash[-1] += 1
    zero = quote.rate
    with np.errstate(all="ignore"):
        for _ in range(60):
            base = 1 + fixed + weight * zero
            present = cash * base**-years
            step = (present.sum() - 1) / (present @ (years * weight / base))
            if abs(step) < 1e-14:
                return zero
            zero = max(zero + float(step), (zero - 1) / 2)
            if not zero < 100:
                break
    return np.nan
