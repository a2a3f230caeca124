"""The problems that stand on a sheet's rows, from the book's checks and from its valuation."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from desktop.document import Document
from pricing.problems import Findings, Problem


@dataclass(frozen=True)
class Marks:
    checks: Findings = field(default_factory=lambda: Findings(0))
    valued: dict[int, list[Problem]] = field(default_factory=dict)

    def of(self, row: int) -> list[Problem]:
        return [*self.checks.of(row), *self.valued.get(row, ())]

    def rows(self) -> list[int]:
        remarked = (row for row, _ in self.checks.each(most=1000))
        return [*np.flatnonzero(self.checks.failed).tolist(), *remarked, *self.valued]


def marks_of(document: Document, sheet_name: str) -> Marks | None:
    """None while the valuation is behind that sheet. Nothing is computed here: valuing has checked the book."""
    valuation = document.valuation
    if valuation is None or valuation.book[sheet_name] is not document.book[sheet_name]:
        return None
    from pricing.book.validation import validate

    valued = defaultdict(list)
    for problem in valuation.problem_list:
        if problem.place.sheet == sheet_name and problem.place.index is not None:
            valued[problem.place.index].append(problem)
    return Marks(validate(valuation.book).findings[sheet_name], valued)
