"""Workings: a pricer's named columns. An explanation and an Excel formula are both read from them."""

from collections.abc import Callable
from typing import Any, Literal, TypeAlias

import numpy as np

from pricing.arrays import Ints, sum_runs
from pricing.workings.formula import Cell, Constant, Formula, Span
from pricing.workings.term import Operand, Term, term

# A rate is a fraction that is shown in percent; a count is a whole number.
Unit: TypeAlias = Literal["number", "money", "rate", "count", "date"]


class Figure(Term):
    """A named column. In other formulas it stands as its symbol; `definition(row)` is its own formula.

    An input is a fact that an explanation lists without deriving it. `label` is English: show `tr(label)`.
    """

    def __init__(self, table: "Workings", symbol: str, label: str, source: Term, unit: Unit, is_input: bool) -> None:
        # No stored closure over self: a cycle would keep large arrays alive until the next collection.
        self.value = np.broadcast_to(source.value, table.size)
        self.definition = source.formula
        self.heading = table.heading
        self.symbol, self.label, self.unit, self.is_input = symbol, label, unit, is_input
        self.order = table.next_place()

    @property
    def formula(self) -> Callable[[int], Formula]:  # type: ignore[override]
        return lambda row: Cell(self, row)

    def total(self, bounds: Ints) -> Term:
        """For each owner, the sum of its run of rows."""
        return Term(sum_runs(self.value, bounds), self.over("sum", bounds))

    def over(self, function: str, bounds: Ints) -> Callable[[int], Formula]:
        def formula(row: int) -> Formula:
            start, stop = int(bounds[row]), int(bounds[row + 1])
            return Span(function, self, start, stop) if stop > start else Constant(0)

        return formula


class Heading:
    """What the figures of one table share: its English `title`, and the captions that say what each row is.

    Tables with the same title have the same kind of rows, and may be stacked on one sheet.
    """

    def __init__(self, title: str) -> None:
        self.title = title
        self.captions: dict[str, Callable[[int], Any]] = {}


class Workings:
    """Makes the figures of one table, in the order in which they are worked out."""

    def __init__(self, title: str, size: int) -> None:
        self.heading = Heading(title)
        self.size = size
        self._count = 0

    def caption(self, label: str, cell: Callable[[int], Any]) -> None:
        """A column of text or datetime64 days that no formula uses."""
        self.heading.captions[label] = cell

    def input(self, symbol: str, label: str, source: Operand, unit: Unit = "number") -> Figure:
        return Figure(self, symbol, label, term(source), unit, is_input=True)

    def step(self, symbol: str, label: str, source: Operand, unit: Unit = "number") -> Figure:
        return Figure(self, symbol, label, term(source), unit, is_input=False)

    def next_place(self) -> int:
        self._count += 1
        return self._count
