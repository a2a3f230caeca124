"""The European option of Annex 14. With a yield q it is Merton's, or Garman and Kohlhagen's."""

from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools, Floats
from pricing.language import mark
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, call, choose, term


@dataclass(frozen=True)
class Inputs:
    """Rates are continuous. `has_yield` says where the formula shows q; elsewhere it is zero."""

    is_call: Bools
    spot: Term
    strike: Term
    years: Term
    rate: Term
    dividend: Term
    has_yield: Bools
    volatility: Term


def option_price(table: Workings, given: Inputs) -> tuple[Figure, Figure]:
    """The price of one unit, and d1."""
    spot, strike, years, rate, sigma = given.spot, given.strike, given.years, given.rate, given.volatility
    dividend, spread = choose((given.has_yield, given.dividend), default=0), sigma * call("sqrt", years)
    d1 = table.step(
        "d₁", mark("First argument"), ((rate - dividend + sigma**2 / 2) * years + call("ln", spot / strike)) / spread
    )
    d2 = table.step("d₂", mark("Second argument"), d1 - spread)
    asset = choose((given.has_yield, spot * call("exp", -(given.dividend * years))), default=spot)
    cash = strike * call("exp", -(rate * years))
    # A worthless underlying has no logarithm, and its option no doubt about how it ends.
    worthless = spot.value == 0
    price = choose(
        (worthless & given.is_call, 0),
        (worthless, cash),
        (given.is_call, asset * call("N", d1) - cash * call("N", d2)),
        default=cash * call("N", -d2) - asset * call("N", -d1),
    )
    return table.step("P_u", mark("Theoretical price of one unit"), price), d1


def delta(given: Inputs, d1: Floats) -> Floats:
    sign = np.where(given.is_call, 1, -1)
    slope: Floats = sign * _carry(given) * call("N", sign * d1).value
    return slope


@dataclass(frozen=True)
class Option:
    """One option, to be repriced at other spots, times or volatilities."""

    is_call: bool
    spot: float
    strike: float
    years: float
    rate: float
    dividend: float
    volatility: float

    @staticmethod
    def of(given: Inputs, row: int) -> "Option":
        terms = (given.spot, given.strike, given.years, given.rate, given.dividend, given.volatility)
        return Option(bool(given.is_call[row]), *(float(one.value[row]) for one in terms))

    def price(self, **changes: Floats) -> Floats:
        return self._solve(**changes)[1]

    def payoff(self, spot: Floats) -> Floats:
        return np.maximum((spot - self.strike) * (1 if self.is_call else -1), 0)

    def greeks(self) -> dict[str, float]:
        """Of one unit. Vega and rho are for one percentage point, theta for one calendar day."""
        given, _, d1 = self._solve()
        sign, root = (1 if self.is_call else -1), np.sqrt(self.years)
        density = float(_carry(given)[0] * np.exp(-(d1[0] ** 2) / 2) / np.sqrt(2 * np.pi))
        slope = float(delta(given, d1)[0])
        cash = (
            sign
            * self.strike
            * np.exp(-self.rate * self.years)
            * call("N", sign * (d1 - self.volatility * root)).value[0]
        )
        theta = (
            -self.spot * density * self.volatility / (2 * root) - self.rate * cash + self.dividend * self.spot * slope
        )
        return {
            "delta": slope,
            "gamma": density / (self.spot * self.volatility * root),
            "vega": self.spot * density * root / 100,
            "theta": float(theta / 365),
            "rho": float(self.years * cash / 100),
        }

    def implied_volatility(self, price: float) -> float:
        """NaN when no volatility from 0.01 % to 1000 % gives the price."""
        low, high = 1e-4, 10.0
        for _ in range(9):
            grid = np.linspace(low, high, 33)
            above = int(np.searchsorted(np.maximum.accumulate(self.price(volatility=grid)), price))
            if above in (0, len(grid)):
                return np.nan
            low, high = grid[above - 1], grid[above]
        return (low + high) / 2

    def _solve(self, **changes: Floats) -> tuple[Inputs, Floats, Floats]:
        size = max(map(len, changes.values()), default=1)
        names = ("spot", "strike", "years", "rate", "dividend", "volatility")
        terms = {name: term(changes.get(name, np.full(size, getattr(self, name)))) for name in names}
        given = Inputs(is_call=np.full(size, self.is_call), has_yield=np.ones(size, bool), **terms)
        with np.errstate(all="ignore"):
            price, d1 = option_price(Workings("", size), given)
        return given, price.value, d1.value


def _carry(given: Inputs) -> Floats:
    return np.where(given.has_yield, np.exp(-given.dividend.value * given.years.value), 1)
