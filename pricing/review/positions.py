"""Positions as a reviewer sees them: the lots of one fund and id together."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from pricing.arrays import Floats, Ints, at
from pricing.decree.appraisal import Appraisal
from pricing.decree.contracts import Contracts
from pricing.decree.debt import Debt
from pricing.decree.holdings import Holdings
from pricing.decree.options import Options
from pricing.labels import Labels
from pricing.problems import Problem
from pricing.valuation import Valuation
from pricing.valuation.problems import problems_of


class Keys:
    """The distinct pairs of fund and id on any of the `sides`, in order of first appearance."""

    def __init__(self, *sides: tuple[Labels, Labels]) -> None:
        self._funds, self._ids = (Labels.join([side[part] for side in sides]) for part in (0, 1))
        self._sorted, first = np.unique(self._codes(self._funds, self._ids), return_index=True)
        self._slot = np.argsort(np.argsort(first))
        self.fund, self.ids = self._funds.take(np.sort(first)), self._ids.take(np.sort(first))

    def __len__(self) -> int:
        return len(self._slot)

    def find(self, fund: Labels, ids: Labels) -> Ints:
        """Each row's key, or -1."""
        codes = self._codes(fund, ids)
        place = np.searchsorted(self._sorted, codes)
        return at(self._slot, np.where(np.append(self._sorted, -1)[place] == codes, place, -1))

    def total(self, slots: Ints, values: Floats) -> Floats:
        """The sum for each key: NaN if any of its rows has no figure, and 0 if it has no row."""
        return np.bincount(slots + 1, values, len(self) + 1)[1:].astype(float)

    def first(self, slots: Ints) -> Ints:
        """Each key's first row, or -1."""
        first = np.full(len(self) + 1, -1)
        first[slots[::-1]] = np.arange(len(slots))[::-1]
        return first[:-1]

    def _codes(self, fund: Labels, ids: Labels) -> Ints:
        funds = fund.codes_in(self._funds, -2).astype(np.int64) + 2
        codes: Ints = funds * (len(self._ids.names) + 2) + ids.codes_in(self._ids, -2) + 2
        return codes


class Held(Keys):
    """One valuation's positions by fund and id. `lead` is each key's first row of the position table."""

    def __init__(self, valuation: Valuation) -> None:
        self.valuation, self.appraisal = valuation, valuation.appraisal
        super().__init__(identity(self.appraisal))
        self.slots = self.find(*identity(self.appraisal))
        self.lead = self.first(self.slots)
        self.value = self.total(self.slots, self.appraisal.value)

    def column(self, key: str) -> np.ndarray:
        column: np.ndarray = self.valuation.position_table[key][self.lead]
        return column

    def value_in(self, other: Appraisal) -> Floats:
        """The same positions' values in another appraisal."""
        return self.total(self.find(*identity(other)), other.value)

    @cached_property
    def per_point(self) -> Floats:
        """What one point of the price is worth in the fund's currency."""
        rate = self.appraisal.numbers(lambda part: part.conversions.rate.value)
        return self.total(self.slots, self.appraisal.numbers(units_priced) * rate)


def identity(appraisal: Appraisal) -> tuple[Labels, Labels]:
    return appraisal.fund, appraisal.labels(lambda part: part.ids)


def by_instrument(appraisal: Appraisal, *figures: tuple[object, Floats]) -> Floats:
    """For each position, its instrument's figure, given as (family, figures); NaN for the other families."""

    def column(part: Holdings) -> Floats:
        found = next((values for family, values in figures if family is part.priced), None)
        return np.full(len(part.rows), np.nan) if found is None else at(found, part.instrument)

    return appraisal.column(column)


def units_priced(part: Holdings) -> Floats:
    """How many times a position holds its quoted price; NaN for a contract that has no price per unit."""
    sheet, priced = part.sheet, part.priced
    if sheet.name not in ("Positions", "Options", "Futures"):
        return np.full(len(part.rows), np.nan)
    quantity = sheet.numbers("quantity")[part.rows]
    if isinstance(priced, Debt):
        hundreds: Floats = quantity / 100 * priced.factor.value[part.instrument]
        return hundreds
    if isinstance(priced, Contracts) and isinstance(priced.model, Options):
        size: Floats = priced.model.size.value[part.instrument]
        return size
    return quantity * sheet.numbers("multiplier")[part.rows] if sheet.name == "Futures" else quantity


def of_funds(appraisal: Appraisal, figure: Floats, fund: Labels) -> Floats:
    """A figure of the funds, for each row that names one."""
    return at(figure, fund.rows_in(appraisal.funds.names))


def share_of_nav(appraisal: Appraisal, amount: Floats, fund: Labels, scale: float = 1e4) -> Floats:
    """In basis points by default. A fund with no NAV gives no figure."""
    nav = np.abs(of_funds(appraisal, appraisal.funds.nav, fund))
    return amount / np.where(nav == 0, np.nan, nav) * scale


def errors_of(valuation: Valuation, fund: str | None = None) -> list[Problem]:
    problems = valuation.problem_list if fund is None else problems_of(valuation.appraisal, fund)
    return [problem for problem in problems if problem.severity == "error"]


Progress = Callable[[int, int], None]


def unwatched(_done: int, _total: int) -> None:
    """The progress of work that nobody watches."""
