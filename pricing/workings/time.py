"""Days and year fractions as terms."""

import numpy as np

from pricing.arrays import Dates, Floats, Ints
from pricing.conventions import day_counts
from pricing.conventions.dates import days_between
from pricing.workings.formula import Constant, Formula, apply
from pricing.workings.term import Term, term


def days(start: Term | Dates, end: Term | Dates) -> Term:
    first, last = term(start), term(end)
    write_first, write_last = first.formula, last.formula
    return Term(days_between(first.value, last.value), lambda row: apply("-", write_last(row), write_first(row)))


def con(code: Ints, start: Dates, end: Dates) -> Term:
    return as_days(code, day_counts.year_fraction(code, start, end))


def as_days(code: Ints, fractions: Floats) -> Term:
    """A year fraction written as days over the year's days, where the day count has a fixed year."""

    def formula(row: int) -> Formula:
        year = day_counts.days_in_year(int(code[row]))
        if year is None or not np.isfinite(fractions[row]):
            return Constant(float(fractions[row]))
        return apply("/", Constant(round(fractions[row] * year)), Constant(year))

    return Term(fractions, formula)
