"""The problems that stand on a sheet's rows, from the book's checks and from its valuation."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from desktop.document import Document
from pricing.book.validation import validate
from pricing.problems import Findings, Problem

if TYPE_CHECKING:
    from pricing.valuation import Valuation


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
    return _by_sheet(valuation)[sheet_name]


@lru_cache(maxsize=1)
def _by_sheet(valuation: "Valuation") -> dict[str, Marks]:
    marks = {name: Marks(findings) for name, findings in validate(valuation.book).findings.items()}
    for problem in valuation.problem_list:
        if problem.place.sheet in marks and problem.place.index is not None:
            marks[problem.place.sheet].valued.setdefault(problem.place.index, []).append(problem)
    return marks
